import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { chosenAnalyzers } from '../../src/advice/analyze.ts';
import { ADVICE_CODES } from '../../src/options/advice-codes.ts';
import { Options } from '../../src/options/option.ts';
import { errorOf, physicalSection } from '../helpers/environment.ts';
import { streams } from './schema.ts';

async function withOption(key: string, text: string) {
  const env = (await streams).fork();
  await env.executeSql(`SET '${key}' = '${text}'`);
  return env;
}

const choosing = (text: string) => withOption('scoria.advice.analyzers', text);
const COUNT = 'SELECT COUNT(DISTINCT page) FROM clicks';

test("the option adds analyzers to Flink's, and takes them away", async () => {
  const codes = async (text: string) => (await choosing(text)).planSql(COUNT).advice.map(({ code }) => code);
  assert.equal(await codes(''), ['two-phase-aggregation']);
  assert.equal(await codes('Single-Task, split-distinct'), ['two-phase-aggregation', 'single-task', 'split-distinct']);
  assert.equal(await codes('all, -two-phase-aggregation, -single-task'), ['unbounded-state', 'split-distinct']);
});

test('an unknown code is refused when it is set', async () => {
  const slip = await errorOf(() => choosing('single-task, -unbounded_state'));
  assert.equal([slip.code, slip.hint, slip.line], ['INVALID_OPTION', "did you mean 'unbounded-state'?", 1]);
  assert.match((await errorOf(() => choosing('speed'))).hint ?? '', 'choose from all, two-phase-aggregation');
});

test('every code has one analyzer and an entry in the manual', () => {
  const codes = chosenAnalyzers(Options.DEFAULTS.set('scoria.advice.analyzers', 'all')).map(({ code }) => code);
  assert.equal(codes, [...ADVICE_CODES]);
  assert.equal(
    [...readFileSync('docs/advice.md', 'utf8').matchAll(/^### `(.*)`/gm)].map(([, code]) => code),
    codes,
  );
});

test("EXPLAIN adds the code, the place and the fix to all advice but Flink's", async () => {
  const lines = physicalSection((await choosing('split-distinct')).explainSql(`\n ${COUNT}`, 'PLAN_ADVICE')).split(
    '\n',
  );
  assert.match(lines[0], 'GroupAggregate(advice=[1, 2], ');
  assert.match(lines.at(-3) ?? '', /^advice\[1\]: \[ADVICE\] You might want .*long value\)\.$/);
  assert.match(lines.at(-2) ?? '', /^advice\[2\]: \[ADVICE\] COUNT\(DISTINCT page\)/);
  assert.is(lines.at(-1), "  split-distinct at 2:2, fix: SET 'table.optimizer.distinct-agg.split.enabled' = 'true'");
});

const RANDOM = `INSERT INTO printed SELECT RAND_INTEGER(9),
  UUID() FROM cities
  WHERE city > UNIX_TIMESTAMP()`;

test('by default each sink has one non-deterministic update, and on request all of them', async () => {
  const lines = async (text: string, sql: string) => (await choosing(text)).planSql(sql).advice.map(({ line }) => line);
  assert.equal(await lines('', RANDOM), [3]);
  assert.equal(await lines('all', RANDOM), [3, 1, 2]);
  const other = RANDOM.replace('cities', 'customers').replace(
    'printed',
    "printed /*+ OPTIONS('print-identifier' = 'b') */",
  );
  assert.equal(await lines('', `STATEMENT SET BEGIN ${RANDOM};\n${other}; END`), [3, 6]);
});

test('TRY_RESOLVE gives state to the lookup joins that need it, and refuses the rest', async () => {
  const env = await withOption('table.optimizer.non-deterministic-update.strategy', 'TRY_RESOLVE');
  const lookUp = (table: string) =>
    env.explainSql(
      `INSERT INTO printed SELECT customer, i.name FROM ${table} c JOIN items FOR SYSTEM_TIME AS OF c.pt AS i ON c.customer = i.item`,
    );
  assert.match(lookUp('customers'), /LookupJoin.*upsertMaterialize=\[true\]/);
  assert.not.match(lookUp('orders'), 'upsertMaterialize');
  const { code, reason, line } = await errorOf(() => env.planSql(RANDOM));
  assert.equal([code, line, reason.includes('UNIX_TIMESTAMP')], ['INVALID', 3, true]);
  assert.equal(env.planSql('INSERT INTO printed SELECT customer, UUID() FROM clicks').advice, []);
});

test.run();
