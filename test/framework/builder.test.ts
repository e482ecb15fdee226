import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { col, exists, fn, from, fromRows, lit, param, scalar, sqlTerm, when } from '../../src/framework/index.ts';
import { errorOf } from '../helpers/environment.ts';
import { bag, bagOf, shop } from './shop.ts';

const [orders, customers] = [from('orders', 'o'), from('customers', 'c')];
const theirs = col('o.customer').eq(col('c.id'));
const amount = col('amount');

const TWINS = {
  'SELECT * FROM orders WHERE amount > 10 AND NOT (item = 3 OR item IN (1, 2))': orders.filter(
    amount.gt(10).and(
      col('item')
        .eq(3)
        .or(col('item').in([1, 2]))
        .not(),
    ),
  ),
  "SELECT id * 2 - 1 AS n, UPPER(name), CAST(id / 2 AS STRING) AS s, CASE WHEN city IS NULL THEN 'none' ELSE city END AS c FROM customers WHERE name LIKE 'c1%'":
    customers
      .filter(col('name').like('c1%'))
      .select(
        col('id').times(2).minus(1).as('n'),
        fn('UPPER', col('name')),
        col('id').dividedBy(2).cast('STRING').as('s'),
        when(col('city').isNull(), 'none', col('city')).as('c'),
      ),
  'SELECT * FROM orders o JOIN customers c ON o.customer = c.id': orders.join(customers, theirs),
  'SELECT o.id, c.id FROM (SELECT * FROM orders WHERE amount < 9) o LEFT JOIN customers c ON o.customer = c.id': orders
    .filter(amount.lt(9))
    .join(customers, theirs, 'left')
    .select('o.id', 'c.id'),
  'SELECT c.id, amount FROM orders o FULL JOIN customers c ON o.customer = c.id': orders
    .join(customers, theirs, 'full')
    .select('c.id', 'amount'),
  'SELECT * FROM customers c WHERE EXISTS (SELECT 1 FROM orders o WHERE o.customer = c.id)': customers.join(
    orders,
    theirs,
    'semi',
  ),
  'SELECT * FROM customers c WHERE NOT EXISTS (SELECT 1 FROM orders o WHERE o.customer = c.id)': customers.join(
    orders,
    theirs,
    'anti',
  ),
  'SELECT name FROM customers c WHERE EXISTS (SELECT * FROM orders o WHERE o.customer = c.id)': customers
    .filter(exists(orders.filter(theirs)))
    .select('name'),
  'SELECT name FROM customers WHERE id IN (SELECT item FROM orders)': customers
    .filter(col('id').in(orders.select('item')))
    .select('name'),
  'SELECT (SELECT MAX(amount) FROM orders o WHERE o.customer = c.id) AS most FROM customers c': customers.select(
    scalar(orders.filter(theirs).aggregate([], fn('MAX', amount))).as('most'),
  ),
  'SELECT a.id, b.id FROM orders a JOIN orders b ON a.amount = b.id': orders
    .as('a')
    .join(orders.as('b'), col('a.amount').eq(col('b.id')))
    .select('a.id', 'b.id'),
  'SELECT item + 1 AS k, SUM(amount) + 1 AS total, COUNT(DISTINCT customer) AS n FROM orders GROUP BY item + 1 HAVING SUM(amount) + 1 >= 200':
    orders
      .aggregate(
        [col('item').plus(1).as('k')],
        fn('SUM', amount).plus(1).as('total'),
        fn('COUNT', col('customer')).distinct().as('n'),
      )
      .filter(col('total').ge(200)),
  'SELECT COUNT(*), SUM(amount) FROM orders WHERE FALSE': orders
    .filter(col('id').in([]))
    .aggregate([], fn('COUNT'), fn('SUM', amount)),
  'SELECT DISTINCT city FROM customers': customers.select('city').distinct(),
  'SELECT id, RANK() OVER (PARTITION BY item ORDER BY amount DESC) AS r FROM orders': orders.select(
    'id',
    fn('RANK')
      .over({ partitionBy: ['item'], orderBy: [amount.desc()] })
      .as('r'),
  ),
  'SELECT item FROM orders UNION ALL SELECT id FROM customers': orders
    .select('item')
    .union(customers.select('id'), { all: true }),
  'SELECT id FROM customers EXCEPT SELECT item FROM orders': customers.select('id').except(orders.select('item')),
  'SELECT id FROM customers INTERSECT SELECT item FROM orders': customers.select('id').intersect(orders.select('item')),
  "SELECT * FROM (VALUES (1.5, 'it''s', CAST(2 AS BIGINT), TRUE), (-2, 'b', CAST(3 AS BIGINT), FALSE)) t (a, b, c, d)":
    fromRows(
      ['a', 'b', 'c', 'd'],
      [
        [1.5, "it's", 2n, true],
        [-2, 'b', 3n, false],
      ],
    ),
  "SELECT CAST('2024-02-28' AS DATE) + INTERVAL '2' DAY AS d FROM items": from('items').select(
    lit('2024-02-28').cast('DATE').plus(sqlTerm("INTERVAL '2' DAY")).as('d'),
  ),
};

for (const [sql, built] of Object.entries(TWINS)) {
  test(`builds what SQL says: ${sql}`, async () => {
    const [ours, expected] = [await shop().execute(built), await shop().executeSql(sql)];
    assert.equal(ours.columns, expected.columns);
    assert.equal(bag(ours.rows), bag(expected.rows));
  });
}

test('an order lasts through limit, filter and a select that drops its key', async () => {
  const built = orders.orderBy(amount.times(-1), col('id').desc()).limit(8, 2).filter(col('item').ne(3)).select('id');
  const sql =
    'SELECT id FROM (SELECT * FROM orders ORDER BY amount DESC, id DESC LIMIT 8 OFFSET 2) WHERE item <> 3 ORDER BY amount DESC, id DESC';
  assert.equal((await shop().execute(built)).rows, (await shop().executeSql(sql)).rows);
});

test('inserts, takes parameters, and plans as a stream', async () => {
  const env = shop();
  await env.executeSql('CREATE TABLE big (id INT)');
  const insert = orders
    .filter(amount.gt(param(0)))
    .select('id')
    .insertInto('big');
  assert.equal(env.plan(insert).parameters, ['INT']);
  await env.execute(insert, { parameters: [45] });
  assert.equal(await bagOf(env, 'SELECT * FROM big'), await bagOf(env, 'SELECT id FROM orders WHERE amount > 45'));
  env.extend({ options: { 'execution.runtime-mode': 'streaming' } });
  assert.match(
    env.plan(orders.aggregate(['item'], fn('COUNT'))).explain('CHANGELOG_MODE'),
    /GroupAggregate.*changelogMode=\[I,U/,
  );
});

test('names stay names', async () => {
  const odd = "a.b` FROM 'x";
  const { columns, rows } = await shop().execute(fromRows([odd], [[1]]).select(col([odd])));
  assert.equal([columns[0].name, rows], [odd, [[1]]]);
});

test('mistakes are errors that show the part that is wrong', async () => {
  const mistakes = [
    [() => orders.filter(col('amont').gt(1)), 'NOT_FOUND', "did you mean 'amount'"],
    [() => from('order'), 'NOT_FOUND', "did you mean 'orders'"],
    [() => orders.filter(amount.plus(1)), 'TYPE_MISMATCH', '(amount + 1)'],
    [() => orders.join(customers, theirs).select('id'), 'AMBIGUOUS', 'o.id or c.id'],
    [() => orders.join(orders, true), 'AMBIGUOUS', 'another alias'],
    [() => orders.aggregate(['item'], 'amount'), 'INVALID', 'amount'],
    [() => orders.select(fn('SUM', amount)), 'INVALID', 'select()'],
    [() => orders.orderBy('id').select('item').distinct(), 'INVALID', 'sort after it'],
    [() => orders.filter(amount.gt(param(1))), 'USAGE', 'parameter 0'],
    [() => orders.limit(-1), 'USAGE', 'whole numbers'],
    [() => orders.select(), 'USAGE', 'at least one'],
    [() => orders.filter(amount.eq(undefined)), 'USAGE', 'cannot be a literal'],
    [() => orders.filter(sqlTerm('amount > ?')), 'USAGE', 'param()'],
    [() => orders.join(customers, theirs, 'outer'), 'USAGE', 'inner, left'],
    [() => 'SELECT 1', 'USAGE', 'planSql'],
  ] as const;
  for (const [build, code, words] of mistakes) {
    const error = await errorOf(() => shop().plan(build()));
    assert.is(error.code, code, error.message);
    assert.match(error.message, words);
  }
});

test.run();
