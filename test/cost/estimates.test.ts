import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { groupBy, sum } from '../../src/support/lists.ts';
import { environment } from '../helpers/environment.ts';
import { analyze, assertWithin, rowsFrom } from '../helpers/statistics.ts';
import { customers, days, orders, reviews, shop } from './shop.ts';

const check = (factor, sql, truth, env = shop) => assertWithin(factor, env.planSql(sql).rowCount, truth, sql);
const count = (rows, holds) => rows.filter(holds).length;
const [ordersBy, reviewsBy] = [orders, reviews].map((rows) => groupBy(rows, (row) => row.customer));
const ordersOf = ({ id }) => ordersBy.get(id)?.length ?? 0;

for (const [condition, holds, factor] of [
  ['city = 7', (c) => c.city === 7, 1],
  ['city = 700', () => false, 1],
  ['city NOT IN (1, 2, 3)', (c) => c.city < 1 || c.city > 3, 1],
  ['city < 10 OR city >= 95', (c) => c.city < 10 || c.city >= 95, 1],
  ['MOD(city, 4) = 1', (c) => c.city % 4 === 1, 1],
  ['id BETWEEN 100 AND 349', (c) => c.id >= 100 && c.id <= 349, 1.01],
  ['points > 3000', (c) => c.points > 3000, 1.1],
  ['email IS NULL', (c) => c.email === null, 1],
  ["email LIKE 'user1%'", (c) => c.email?.startsWith('user1'), 1.15],
  ["email LIKE '%@corp%'", (c) => c.email?.includes('@corp'), 1.4],
  ['city = 7 AND country = 0', (c) => c.city === 7, 1.05],
  ['city < 50 AND country >= 4', (c) => c.city < 50 && c.country >= 4, 1.15],
  ['city = 7 OR points > 100', (c) => c.city === 7 || c.points > 100, 1.1],
  ['city < country + 5', (c) => c.city < c.country + 5, 1.4],
] as const) {
  test(`filter: ${condition}`, () =>
    check(factor + 1e-9, `SELECT * FROM customers WHERE ${condition}`, count(customers, holds)));
}

test('when no sampled row passes, the estimate is small', () => {
  assert.ok(shop.planSql("SELECT * FROM customers WHERE email LIKE '%nobody%'").rowCount < 10);
  assert.ok(shop.planSql('SELECT * FROM customers WHERE city < 20 AND country = 9').rowCount < 5);
});

test('a condition that fails on sampled rows does not fail the plan', () => {
  assert.ok(shop.planSql('SELECT * FROM customers WHERE CAST(email AS INT) = 1 AND 10 / city > 1').rowCount >= 1);
});

test('with samples off, columns are independent', async () => {
  const env = shop.fork();
  await env.executeSql("SET 'scoria.statistics.samples-enabled' = 'false'");
  check(1.3, 'SELECT * FROM customers WHERE city = 7 AND country = 0', 10, env);
});

test('a filter on the one side selects the frequent keys of the other', () => {
  const join = 'SELECT 1 FROM customers c JOIN orders o ON c.id = o.customer';
  check(1.01, join, sum(customers, ordersOf));
  check(
    1.1,
    `${join} WHERE c.points > 1000`,
    sum(
      customers.filter((c) => c.points > 1000),
      ordersOf,
    ),
  );
  check(
    1.3,
    `${join} WHERE c.points < 20`,
    sum(
      customers.filter((c) => c.points < 20),
      ordersOf,
    ),
  );
});

test('keys that are skewed on both sides multiply', () => {
  const truth = sum(customers, (c) => ordersOf(c) * (reviewsBy.get(c.id)?.length ?? 0));
  check(1.05, 'SELECT 1 FROM orders o, reviews r WHERE o.customer = r.customer', truth);
  const three = 'SELECT 1 FROM customers c, orders o, reviews r WHERE c.id = o.customer AND c.id = r.customer';
  check(1.05, three, truth);
  check(1.05, `${three} AND o.customer = r.customer`, truth);
});

test('a calendar is wider than the facts that refer to it', () => {
  const join = 'FROM orders o JOIN calendar d ON o.sold = d.id';
  check(
    1.15,
    `SELECT 1 ${join} WHERE yr = 51`,
    count(orders, (o) => days[o.sold].yr === 51),
  );
  check(
    1.3,
    `SELECT 1 ${join} WHERE dow = 2`,
    count(orders, (o) => days[o.sold].dow === 2),
  );
  assert.ok(shop.planSql(`SELECT 1 ${join} WHERE yr = 20`).rowCount < 1000);
  check(1.01, `SELECT yr ${join} GROUP BY yr`, 3);
});

test('a composite key counts as one, though it is not declared', () => {
  check(1.3, 'SELECT 1 FROM orders o JOIN offers f ON o.part = f.part AND o.maker = f.maker', orders.length);
});

test('outer, semi and anti joins', () => {
  const reviewed = count(customers, (c) => reviewsBy.has(c.id));
  const exists = 'EXISTS (SELECT 1 FROM reviews r WHERE r.customer = c.id)';
  const on = 'JOIN reviews r ON r.customer = c.id';
  check(1.05, `SELECT 1 FROM customers c WHERE ${exists}`, reviewed);
  check(1.05, `SELECT 1 FROM customers c WHERE NOT ${exists}`, customers.length - reviewed);
  check(1.05, `SELECT r.id FROM customers c LEFT ${on}`, reviews.length + customers.length - reviewed);
  check(1.05, `SELECT r.id FROM customers c FULL ${on}`, reviews.length + customers.length - reviewed);
  check(1.05, `SELECT 1 FROM customers c LEFT ${on} WHERE r.id IS NULL`, customers.length - reviewed);
});

test('grouping sees declared and sampled dependencies', () => {
  check(1.01, 'SELECT city, country FROM customers GROUP BY city, country', 100);
  check(1.01, 'SELECT customer FROM orders GROUP BY customer', ordersBy.size);
  check(
    1.1,
    'SELECT c.id, city, COUNT(*) FROM customers c JOIN reviews r ON c.id = r.customer GROUP BY c.id, city',
    reviewsBy.size,
  );
  check(1.1, 'SELECT city FROM customers WHERE country = 3 GROUP BY city', 10);
  check(1.01, 'SELECT DISTINCT MOD(id, 7) FROM customers', 7);
  check(1.02, 'SELECT country, dow FROM customers, calendar GROUP BY ROLLUP (country, dow)', 81);
});

test('estimates use the partitions that remain, and count their filter once', async () => {
  const env = await environment(`CREATE TABLE events (x INT, p INT) PARTITIONED BY (p)
    WITH ('connector' = 'filesystem', 'path' = 'events', 'format' = 'csv')`);
  analyze(
    env,
    'events',
    rowsFrom(6000, (i) => [i, i < 1000 ? 0 : i < 3000 ? 1 : 2]),
  );
  check(1, 'SELECT * FROM events', 6000, env);
  check(1, 'SELECT * FROM events WHERE p = 1', 2000, env);
  check(1, 'SELECT * FROM events WHERE p = 1 AND x < 1000', 0, env);
  check(1.02, 'SELECT * FROM events WHERE p > 0 AND x < 1500', 500, env);
  check(1.05, 'SELECT DISTINCT x FROM events WHERE MOD(p, 2) = 0', 4000, env);
  env.setStatistics('events', { partitions: [1, 2, 3].map((p) => ({ values: { p }, rowCount: 100 * p })) });
  check(1, 'SELECT * FROM events WHERE p <> 2', 400, env);
  check(1, 'SELECT DISTINCT p FROM events', 3, env);
});

test.run();
