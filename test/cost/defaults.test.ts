import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment, errorOf } from '../helpers/environment.ts';
import { assertWithin } from '../helpers/statistics.ts';
import { SCHEMA } from './shop.ts';

const JOIN = 'SELECT 1 FROM customers c JOIN orders o ON c.id = o.customer';
const rowsOf = (env, sql) => Math.round(env.planSql(sql).rowCount);

test("a stream without statistics has Flink's figures", async () => {
  const source = "WITH ('connector' = 'datagen')";
  const env = await environment(
    `CREATE TABLE a (k BIGINT, s STRING) ${source}; CREATE TABLE b (k BIGINT) ${source}`,
    'streaming',
  );
  for (const [sql, rows] of [
    ['SELECT * FROM a WHERE k = 1', 1.5e7],
    ["SELECT * FROM a WHERE s LIKE 'x%' AND k > 1", 2.5e6],
    ['SELECT s, COUNT(*) FROM a GROUP BY s', 1e8],
    ['SELECT * FROM a JOIN b ON a.k = b.k', 3e7],
    ['SELECT * FROM a FULL JOIN b ON a.k = b.k', 1.7e8],
  ] as const) {
    assert.is(env.planSql(sql).rowCount, rows, sql);
  }
  assert.match(env.explainSql('SELECT * FROM a', 'ESTIMATED_COST'), '2.0E9 io');
});

test('a batch without statistics uses declared keys', async () => {
  const env = await environment(SCHEMA);
  assert.is(rowsOf(env, 'SELECT * FROM customers WHERE id = 5'), 1);
  assert.is(rowsOf(env, JOIN), 1e8);
  assert.is(rowsOf(env, `${JOIN} WHERE city = 1`), 1.5e7);
});

test('each figure that is given improves the estimate', async () => {
  const env = await environment(SCHEMA);
  env.setStatistics('customers', { rowCount: 1000 });
  env.setStatistics('orders', { rowCount: 50_000 });
  assert.is(rowsOf(env, JOIN), 50_000);
  assert.is(rowsOf(env, `${JOIN} WHERE city = 1`), 7500);
  env.setStatistics('customers', {
    rowCount: 1000,
    columns: { city: { ndv: 20 }, points: { min: 1, max: 100, nullCount: 500 } },
  });
  assert.is(rowsOf(env, `${JOIN} WHERE city IN (1, 2)`), 5000);
  assert.is(rowsOf(env, 'SELECT * FROM customers WHERE points > 90'), 50);
  assert.is(rowsOf(env, 'SELECT city FROM customers GROUP BY city'), 20);
});

test('an injected count holds for its tables, and corrects what is built on them', async () => {
  const env = await environment(SCHEMA);
  const three = `${JOIN} JOIN calendar d ON d.id = o.sold WHERE dow > 1`;
  const before = rowsOf(env, three);
  const other = env.fork();
  env.extend({ rowCounts: [{ tables: ['orders', 'default_database.customers'], rowCount: 1000 }] });
  assert.is(rowsOf(env, JOIN), 1000);
  assertWithin(1.001, rowsOf(env, three), (before * 1000) / 1e8);
  assert.is(rowsOf(env, 'SELECT * FROM orders'), 1e8);
  other.extend({ rowCounts: [{ tables: ['orders'], rowCount: 70 }] });
  assert.is(rowsOf(other, 'SELECT * FROM orders WHERE sold > 1'), 70);
  assert.is(rowsOf(other, 'SELECT sold, COUNT(*) FROM orders GROUP BY sold'), 70);
  assert.is((await errorOf(() => env.extend({ rowCounts: [{ tables: ['orders'], rowCount: -1 }] }))).code, 'USAGE');
});

test('two hundred tables neither overflow nor underflow', async () => {
  const env = await environment(SCHEMA);
  const joins = Array.from({ length: 200 }, (_, i) => `JOIN customers c${i} ON c${i}.id = o.customer`);
  assertWithin(1.001, rowsOf(env, `SELECT 1 FROM orders o ${joins.join(' ')}`), 1e8);
});

test.run();
