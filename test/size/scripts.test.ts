// Nothing is timed. With so much text around them, findings that each cost a pass over it would take many minutes.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { list, SOURCE } from '../../bench/size/family.ts';
import { reportOn } from '../../src/browser/playground/report.ts';
import { environment } from '../helpers/environment.ts';

const [COUNT, LINES] = [1000, 3_000_000];
const PREAMBLE = `CREATE TABLE t (a INT) WITH ('connector' = 'datagen');${'\n'.repeat(LINES)}`;

const FINDINGS = {
  NOT_FOUND: ["SELECT '🌋', b FROM t;", 13],
  SYNTAX: ['SELECT a FORM t;', 10],
  'unbounded-state': ['SELECT DISTINCT a FROM t;', 1],
} as const;

for (const [code, [statement, column]] of Object.entries(FINDINGS)) {
  const lastOf = async (separator: string) => {
    const script = PREAMBLE + list(COUNT, () => statement, separator);
    const found = (await environment('', 'streaming')).checkScript(script).filter((each) => each.code === code);
    assert.is(found.length, COUNT);
    return [found[COUNT - 1].line, found[COUNT - 1].column];
  };
  test(`checks a long script with ${code} on every line, or all on one`, async () => {
    assert.equal(await lastOf('\n'), [LINES + COUNT, column]);
    assert.equal(await lastOf(' '.repeat(999)), [LINES + 1, (COUNT - 1) * ([...statement].length + 999) + column]);
  });
}

test('so does the playground', async () => {
  const sql = PREAMBLE + list(COUNT, () => FINDINGS.NOT_FOUND[0], ' ');
  const { problems } = await reportOn({ sql, statistics: '', mode: 'streaming' });
  assert.is(problems.map(({ from, to }) => sql.slice(from, to)).join(''), 'b'.repeat(COUNT));
});

test('many slips among many tables are all reported, and the first get suggestions', async () => {
  const tables = list(2000, (i) => `CREATE TABLE orders_${i} (a INT) ${SOURCE};`, '\n');
  const env = await environment(tables);
  const found = env.checkScript(list(2000, (i) => `SELECT a FROM order_${i};`, '\n'));
  assert.equal([found.length, found[7].hint, found[1999].hint], [2000, "did you mean 'orders_7'?", undefined]);
  assert.is(env.checkScript('SELECT a FROM order_1999')[0].hint, "did you mean 'orders_1999'?");
});

test.run();
