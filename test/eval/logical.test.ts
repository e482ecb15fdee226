// What the comparison with DuckDB in test/verify does not reach.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { evaluate } from '../../src/eval/index.ts';
import type { Row } from '../../src/rel/values/value.ts';
import { environment, errorOf, rowsOf } from '../helpers/environment.ts';

const env = await environment('CREATE TABLE t (a INT, b INT)');

function run(sql: string, rows: readonly Row[]) {
  let draws = 0;
  const runtime = { now: 0, timeZone: 'UTC', random: () => ++draws / 100 };
  return evaluate(env.planSql(sql).logical[0], { rowsOf: () => rows, runtime });
}

test('a WITH query is computed once however often it is read', () => {
  const sql = 'WITH w AS (SELECT RAND() AS r FROM t) SELECT x.r, y.r FROM w x, w y';
  assert.equal(run(sql, [[1, 1]]), [[0.01, 0.01]]);
});

test('a conjunct is not tried once an earlier one has rejected the row', () => {
  assert.equal(
    run('SELECT a FROM t WHERE b <> 0 AND a / b = 2', [
      [1, 0],
      [4, 2],
    ]),
    [[4]],
  );
});

test('a scalar subquery with two rows is a run-time error', async () => {
  const error = await errorOf(() =>
    run('SELECT (SELECT b FROM t u WHERE u.a = t.a) FROM t', [
      [1, 1],
      [1, 2],
    ]),
  );
  assert.is(error.code, 'RUNTIME');
});

test('a random operand of IN is not drawn again for each row of the query', async () => {
  await env.executeSql('CREATE TEMPORARY VIEW bits (b) AS VALUES 0, 1');
  const drawn = 'SELECT RAND_INTEGER(2) AS r FROM bits u, bits v, bits w, bits x, bits y';
  assert.equal(await rowsOf(env, `SELECT COUNT(*) FROM (${drawn}) WHERE r IN (SELECT b FROM bits)`), [[32n]]);
  const error = await errorOf(() => env.planSql('SELECT RAND_INTEGER(2) IN (SELECT b FROM bits) FROM t'));
  assert.is(error.code, 'UNSUPPORTED');
});

test('joins and running totals take large inputs in their stride', () => {
  const rows = Array.from({ length: 50_000 }, (_, i) => [i, 1]);
  const sql = 'SELECT MAX(s) FROM (SELECT SUM(x.b) OVER (ORDER BY x.a) AS s FROM t x JOIN t y ON x.a = y.a)';
  assert.equal(run(sql, rows), [[50_000]]);
});

test('RANGE frames measure times, decimals and doubles, in either direction', async () => {
  const counts = async (values: string, frame: string) =>
    (
      await rowsOf(env, `SELECT COUNT(*) OVER (ORDER BY ${frame} PRECEDING) FROM (VALUES ${values}) v (x) ORDER BY x`)
    )?.flat();
  const times = "TIMESTAMP '2024-01-01 00:00:00', TIMESTAMP '2024-01-01 00:01:00', TIMESTAMP '2024-01-01 00:02:01'";
  assert.equal(await counts(times, "x RANGE INTERVAL '1' MINUTE"), [1n, 2n, 1n]);
  assert.equal(await counts('1.00, 2.00, 3.01', 'x DESC RANGE 1'), [2n, 1n, 1n]);
  assert.equal(await counts('0.5e0, 1.5e0, 2.75e0', 'x RANGE 1'), [1n, 2n, 1n]);
});

test.run();
