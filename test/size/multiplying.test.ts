// Short statements that stand for something huge. Nothing is timed: a failure here does not finish.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { list, nest } from '../../bench/size/family.ts';
import { environment, errorOf, rowsOf } from '../helpers/environment.ts';

const env = await environment('CREATE TABLE t (a INT)');

const stacked = (first: string, items: string) =>
  `WITH v0 AS (${first}), ${list(40, (i) => `v${i + 1} AS (SELECT ${items} FROM v${i})`)} SELECT * FROM v40`;

const LETTERS = `'${'a'.repeat(200)}'`;

const REFUSED: Record<string, readonly [string, RegExp]> = {
  'doubled rows': [stacked('SELECT a FROM t', 'ROW(a, a) AS a'), /more than 50000 fields/],
  'doubled stars': [
    stacked('SELECT a FROM t', '*, *, *, *, *, *, *, *, *, *, *, *, *, *, *'),
    /more than 50000 columns/,
  ],
  'a long ROLLUP': [`SELECT 1 FROM t GROUP BY ROLLUP (${list(800, (i) => `a + ${i}`)})`, /250000 keys/],
  'nested operands': [
    `SELECT ${nest(60, 'a', (x) => `CASE ${x} WHEN 1 THEN 2 WHEN 2 THEN 1 END`)} FROM t`,
    /too large/,
  ],
  'a slip in a huge name': [`SELECT ${'x'.repeat(1e6)}y FROM (SELECT a AS ${'x'.repeat(1e6)} FROM t)`, /no column/],
  'a slip deep in parentheses': [`SELECT ${nest(60, '1 +', (x) => `((SELECT ${x}) + 1)`)}`, /expected an expression/],
};

for (const [name, [sql, reason]] of Object.entries(REFUSED)) {
  test(`refuses ${name}`, async () => assert.match((await errorOf(() => env.planSql(sql))).reason, reason));
}

const LEFT_FOR_THE_RUN = {
  '||': stacked("SELECT 'ab' AS a", 'a || a AS a'),
  REPLACE: `SELECT ${nest(12, "'aaaa'", (x) => `REPLACE(${x}, 'a', 'aaaaaaaaaa')`)}`,
  CAST: "SELECT CAST('abc' AS CHAR(2000000000))",
  REGEXP: `SELECT REGEXP(${LETTERS}, '(a+)+b')`,
  'SIMILAR TO': `SELECT ${LETTERS} SIMILAR TO '${'%a'.repeat(30)}%b'`,
};

for (const [name, sql] of Object.entries(LEFT_FOR_THE_RUN)) {
  test(`does not fold a runaway ${name}`, () => {
    const [{ inputs }] = env.planSql(sql).normalized;
    assert.ok(inputs[0].kind === 'Project' && inputs[0].items[0].expr.kind === 'Call');
  });
}

test('a pattern that is not tried while planning still runs', async () => {
  assert.equal(await rowsOf(env, `SELECT REGEXP(${LETTERS}, '^(a+)+$')`), [[true]]);
});

test.run();
