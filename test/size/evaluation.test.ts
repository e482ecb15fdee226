// One budget holds all evaluation while planning. Nothing is timed: a failure here is a wrong count, or does not finish.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { list } from '../../bench/size/family.ts';
import { scalarFunction } from '../../src/index.ts';
import type { Expr } from '../../src/rel/expr/expr.ts';
import { environment, errorOf, rowsOf } from '../helpers/environment.ts';

const ROWS = 300;
/** One line in ten is an error, and the last few are short. */
const lineOf = (i: number) =>
  `${i} ${list(i < 290 ? 100 : 1, (j) => `w${(i + j) % 9}`, ' ')} ${i % 10 ? 'INFO' : 'ERROR'}`;

const env = await environment(`
  CREATE TABLE log (id INT, line STRING, kind STRING);
  INSERT INTO log VALUES ${list(ROWS, (i) => `(${i}, '${lineOf(i)}', '${'a'.repeat(50 + (i % 3))}')`)};
  ANALYZE TABLE log COMPUTE STATISTICS FOR ALL COLUMNS`);

function itemsOf(items: string): Expr[] {
  const [{ inputs }] = env.planSql(`SELECT ${items} FROM log`).normalized;
  return inputs[0].kind === 'Project' ? inputs[0].items.map(({ expr }) => expr) : (assert.unreachable() ?? []);
}

const foldedValue = (expr: Expr) => (expr.kind === 'Literal' ? expr.value : undefined);
const rowsWhere = (condition: string) => Math.round(env.planSql(`SELECT id FROM log WHERE ${condition}`).rowCount);

const LONG = "REPEAT('ab', 200000)";
const LETTERS = `'${'a'.repeat(60)}'`;

const LEFT_FOR_THE_RUN = [
  "REPEAT('abc', 20000)",
  "CHAR_LENGTH(REPEAT('abc', 20000000))",
  "CHAR_LENGTH(LPAD('a', 60000000, 'b'))",
  `REPLACE(${LONG}, 'a', ${LONG})`,
  `REGEXP_REPLACE(${LONG}, 'a', ${LONG})`,
  `TRANSLATE(${LONG}, REPEAT('c', 200000), 'd')`,
  `BTRIM(${LONG}, REPEAT('c', 200000) || 'ab')`,
  `INSTR(${LONG}, REPEAT('ab', 100000))`,
  `${LONG} LIKE '%' || REPEAT('a_', 5000) || 'c%'`,
  `CONCAT_WS(${LONG}, ${list(2000, () => "'a'")})`,
  `ARRAY_JOIN(SPLIT(REPEAT('a', 9000), ''), ${LONG})`,
  `CARDINALITY(ARRAY_EXCEPT(SPLIT(REPEAT('a', 90000), ''), SPLIT(REPEAT('b', 90000), '')))`,
  "PRINTF(REPEAT('%1$999999s', 2000), 'a')",
  "CAST(REPEAT('7', 900000) AS DECIMAL(10, 2))",
  "CARDINALITY(CAST(SPLIT(REPEAT('a', 9000), '') AS ARRAY<CHAR(100000)>))",
  `REGEXP_EXTRACT(${LETTERS}, '(a|a)+' || 'b')`,
  `CARDINALITY(STR_TO_MAP('b,' || ${LETTERS}, ',', '^(a+)+b'))`,
  `TO_DATE(${LETTERS}, REPEAT('Ea', 10) || 'y')`,
];

for (const sql of LEFT_FOR_THE_RUN)
  test(`does not fold ${sql.slice(0, 60)}`, () => assert.is(itemsOf(sql)[0].kind, 'Call'));

test('folds what is large but affordable, and patterns that only look slow', () => {
  const items = `CHAR_LENGTH(REPEAT('a', 1000000)), REGEXP(${LETTERS}, '^(aa)+$'), ${LETTERS} SIMILAR TO '(a|b)+'`;
  assert.equal(itemsOf(items).map(foldedValue), [1_000_000, true, true]);
});

test('the constants of a statement share the budget, small ones need none, and the next statement has its own', () => {
  const items = `${list(1000, (i) => `REPEAT('${i % 10}', ${30_000 + i})`)}, 1 + 2, UPPER('a')`;
  const [first, second] = [itemsOf(items), itemsOf(items)].map((all) => all.map(foldedValue));
  const kept = first.reduce((length: number, value) => length + String(value ?? '').length, 0);
  assert.ok(kept > 5e6 && kept < 17e6, `${kept} characters`);
  assert.equal(first.slice(-3), [undefined, 3, 'A']);
  assert.equal(second, first);
});

test('what is not folded still gives its value', async () => {
  const lengths = list(40, (i) => `CHAR_LENGTH(REPEAT('a', ${400_000 + i}))`, ' + ');
  assert.is(itemsOf(lengths)[0].kind, 'Call');
  assert.equal(await rowsOf(env, `SELECT ${lengths}`), [[40 * 400_000 + 780]]);
});

test('a constant that cannot wait for the run is refused at its place', async () => {
  const sql = "SELECT SUM(id) OVER (ORDER BY id ROWS (CHAR_LENGTH(REPEAT('a', 50000000))) PRECEDING) FROM log";
  const { code, column } = await errorOf(() => env.planSql(sql));
  assert.equal([code, sql.slice(Number(column) - 1).includes('CHAR_LENGTH')], ['LIMIT_EXCEEDED', true]);
  assert.is(env.planSql(sql.replace('50000000', '5')).rowCount, ROWS);
});

test('patterns are tried on samples where that is affordable', () => {
  assert.is(rowsWhere("REGEXP(line, '^\\d+( w\\d)+ ERROR$')"), ROWS / 10);
  assert.is(rowsWhere("line SIMILAR TO '%ERROR'"), ROWS / 10);
});

test('an estimate falls back where it is not, and the other conditions are still tried', () => {
  for (const slow of ["REGEXP(line, '.* .* .* .*ERROR')", "REGEXP(kind, '(a+)+b')", "REGEXP(kind, '(a+)+' || line)"]) {
    assert.ok(rowsWhere(slow) > ROWS / 30 && rowsWhere(slow) < ROWS / 3, `${slow}: ${rowsWhere(slow)}`);
    assert.ok(rowsWhere(`${slow} AND line LIKE '%ERROR'`) <= ROWS / 10, slow);
  }
  const groups = env.planSql("SELECT DISTINCT REGEXP_EXTRACT(line, '.* .* .* (.*)X', 1) FROM log").rowCount;
  assert.ok(groups > ROWS / 2);
});

test('a function is called no more often for many conditions than the budget pays for', () => {
  const counted = env.fork();
  let calls = 0;
  counted.registerFunction(
    scalarFunction({ name: 'TALLY', arguments: ['STRING', 'INT'], returns: 'BOOLEAN', evaluate: () => ++calls < 0 }),
  );
  const callsFor = (conditions: number) => {
    calls = 0;
    counted.planSql(`SELECT id FROM log WHERE ${list(conditions, (i) => `TALLY(line, ${i})`, ' OR ')}`);
    return calls;
  };
  assert.ok(callsFor(2) >= 2 * ROWS);
  assert.ok(callsFor(1000) < 1.05 * callsFor(500));
});

test.run();
