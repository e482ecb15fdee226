import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { from, nodesOf, Planner, printPlan } from '../../src/framework/index.ts';
import { errorOf } from '../helpers/environment.ts';
import { bag, bagOf, planText, shop, THREE_TABLES } from './shop.ts';

test('the stages, one at a time, make the plan that planSql makes', () => {
  const env = shop();
  const planner = new Planner(env);
  const plan = env.planSql(THREE_TABLES);
  env.setStatistics('items', { rowCount: 1e9 });
  const bound = planner.bind(planner.parse(THREE_TABLES));
  assert.is(printPlan(bound), printPlan(plan.logical));
  const rewritten = planner.rewrite(bound);
  assert.is.not(printPlan(rewritten), printPlan(bound));
  assert.is(printPlan(planner.search(rewritten), 'ESTIMATED_COST'), printPlan(plan.physical, 'ESTIMATED_COST'));
  assert.is(planner.estimator().rowCount(planner.bind(from('orders'))[0]), 60);
});

test('advice is a stage too', async () => {
  const env = shop();
  await env.executeSql("SET 'execution.runtime-mode' = 'streaming'");
  const { physical, advice } = env.planSql('SELECT item, SUM(amount) FROM orders GROUP BY item');
  assert.ok(advice.length > 0);
  assert.equal(
    new Planner(env).advise(physical).map(({ message }) => message),
    advice.map(({ message }) => message),
  );
});

test('a stage refuses what is not its input', async () => {
  const planner = new Planner(shop());
  assert.is((await errorOf(() => planner.bind('SHOW TABLES'))).code, 'INVALID');
  for (const misuse of [
    () => planner.rewrite('SELECT 1'),
    () => planner.search([{}]),
    () => planner.bind(null),
    () => new Planner({}),
    () => printPlan({}),
  ])
    assert.is((await errorOf(misuse)).code, 'USAGE');
});

test('parameters have inferred types, and take values anywhere in a statement', async () => {
  const env = shop();
  const sql = `WITH dear AS (SELECT id FROM items WHERE price > ?)
    SELECT o.id FROM orders o, dear a, dear b WHERE a.id = b.id AND item = a.id
    AND customer + ? IN (SELECT id FROM customers WHERE name <> ?)`;
  assert.equal(env.planSql(sql).parameters, ['DECIMAL(6, 2)', 'INT', 'STRING']);
  const literals = ['2.50', '1', "'c''; --'"];
  const expected = await bagOf(
    env,
    sql.replace(/\?/g, () => literals.shift()),
  );
  assert.ok(expected.length > 0);
  assert.equal(bag((await env.executeSql(sql, { parameters: ['2.5', 1, "c'; --"] })).rows), expected);
  assert.equal((await env.executeSql(sql, { parameters: [null, 1, ''] })).rows, []);
});

test('values are planned as literals are, and wrong ones are refused', async () => {
  const env = shop();
  const sql = 'SELECT id FROM orders WHERE amount > ?';
  const plan = env.planSql(sql, { parameters: [40] });
  assert.equal([printPlan(plan.physical), plan.parameters], [planText(env, sql.replace('?', '40')), []]);
  assert.ok(
    nodesOf(env.planSql(sql).physical).some(
      (node) => node.kind === 'Calc' && node.conjuncts[0].args[1].kind === 'Parameter',
    ),
  );
  for (const [parameters, code] of [
    [undefined, 'USAGE'],
    [[], 'USAGE'],
    [[1, 2], 'USAGE'],
    [[undefined], 'USAGE'],
    [['many'], 'BAD_DATA'],
  ])
    assert.is((await errorOf(() => env.executeSql(sql, { parameters }))).code, code, String(parameters));
});

test.run();
