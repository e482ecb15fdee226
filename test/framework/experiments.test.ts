import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  cheapestPlans,
  costUnder,
  nodesOf,
  printPlan,
  runPlan,
  SINGLE_NODE,
  trace,
  trueRowCounts,
} from '../../src/framework/index.ts';
import { on, rule } from '../../src/index.ts';
import { errorOf } from '../helpers/environment.ts';
import { bag, bagOf, planText, shop, THREE_TABLES } from './shop.ts';

const isClose = (a: number, b: number) => Math.abs(a / b - 1) < 1e-9;

test('the k cheapest plans start with the chosen one, differ, and rise in cost', () => {
  const plan = shop().planSql(THREE_TABLES);
  const plans = cheapestPlans(plan, 12);
  const texts = plans.map(({ physical }) => printPlan(physical));
  assert.equal([texts[0], new Set(texts).size], [printPlan(plan.physical), 12]);
  assert.ok(plans.every(({ cost }, i) => i === 0 || cost >= plans[i - 1].cost));
  assert.ok(plans[11].cost > plan.cost);
  // Asking for far more finds nothing cheaper that was missed.
  assert.equal(
    cheapestPlans(plan, 200)
      .slice(0, 12)
      .map(({ cost }) => cost),
    plans.map(({ cost }) => cost),
  );
  assert.is(cheapestPlans(shop().planSql('SELECT * FROM items'), 5).length, 1);
  assert.throws(() => cheapestPlans(plan, 0), /whole number/);
});

test('each of the k cheapest plans gives the right rows', async () => {
  const sql = 'SELECT city, SUM(amount) FROM orders o JOIN customers c ON c.id = o.customer GROUP BY city';
  const expected = await bagOf(shop(), sql);
  const plans = cheapestPlans(shop().planSql(sql), 20);
  assert.is(plans.length, 20);
  for (const plan of plans) assert.equal(bag((await runPlan(plan)).rows), expected);
  assert.is((await errorOf(() => runPlan(shop().planSql('INSERT INTO items TABLE items')))).code, 'USAGE');
});

test('other join orders can be ranked too, outer joins and several trees included', async () => {
  const outer = `SELECT o.id, p.id, name, price FROM orders o JOIN orders p ON p.id = o.amount
    LEFT JOIN customers c ON c.id = o.customer JOIN items i ON i.id = p.item`;
  const twice = `${THREE_TABLES} UNION ALL ${THREE_TABLES.replace('city1', 'city2')}`;
  const env = shop()
    .extend(SINGLE_NODE)
    .extend({ options: { 'table.exec.disabled-operators': 'SortMergeJoin' } });
  // A chain of three has two orders, and a chain of four has five.
  for (const [sql, orders] of [
    [THREE_TABLES, 2],
    [outer, 5],
    [twice, 3],
  ]) {
    const plans = cheapestPlans(env.planSql(sql), 200, { joinOrders: 9 });
    const shapeOf = (node) =>
      node.inputs.length === 0
        ? node.columns[0].id
        : node.inputs.length === 1
          ? shapeOf(node.inputs[0])
          : `(${node.inputs.map(shapeOf).sort()})`;
    const byShape = new Map(plans.map((plan) => [shapeOf(plan.physical[0]), plan]));
    assert.ok(byShape.size >= orders, `${[...byShape.keys()].join(' ')} for ${sql}`);
    for (const plan of byShape.values()) assert.equal(bag((await runPlan(plan)).rows), await bagOf(shop(), sql));
  }
});

test('the trace has each rewrite, in order, with its time', () => {
  const sql = `${THREE_TABLES} AND o.id < 20 + 30`;
  const plan = shop().planSql(sql);
  const { phases, steps, rules } = trace(plan);
  assert.equal([phases[0].name, phases.at(-1).name], ['Bind', 'Search']);
  assert.equal(
    [printPlan(phases[0].after), printPlan(phases.at(-1).after)],
    [printPlan(plan.logical), printPlan(plan.normalized)],
  );
  assert.ok(phases.every(({ before, ms }, i) => ms >= 0 && (i === 0 || before === phases[i - 1].after)));
  const folded = steps.find(({ rule }) => rule === 'FoldConstant');
  assert.equal([folded.kind, folded.before.fn.name, folded.after.value], ['expression', '+', 50]);
  for (const name of new Set(steps.map(({ rule }) => rule)).values()) {
    if (name !== 'ReorderJoins')
      assert.is(rules.find((each) => each.name === name).fired, steps.filter(({ rule }) => rule === name).length, name);
  }
  assert.match(
    String(trace(plan)),
    /FoldConstant \(Simplify\)\n- \+\(20, 30\)\n\+ 50[\s\S]*: won\n[\s\S]*mostly in [\s\S]*\| Search/,
  );
});

test('the trace says why the winner won', () => {
  const sql = 'SELECT * FROM orders o JOIN items i ON i.id = o.item';
  const env = shop()
    .extend(SINGLE_NODE)
    .extend({ costModel: () => ({ costOf: ({ kind }) => (kind === 'HashJoin' ? { io: 1e9 } : undefined) }) });
  const plan = env.planSql(sql);
  const [winner, ...losers] = trace(plan).decisions[0].candidates;
  assert.is(
    printPlan(winner.plan),
    printPlan(plan.physical[0].inputs[0].kind === 'Calc' ? plan.physical[0].inputs[0].inputs[0] : plan.physical),
  );
  assert.ok(losers.every(({ cost }) => cost >= winner.cost));
  assert.equal(
    losers.filter(({ plan }) => plan.kind === 'HashJoin').map(({ lostOn }) => lostOn),
    ['io', 'io'],
  );
});

test('nothing is traced until it is asked for', () => {
  let calls = 0;
  const plan = shop()
    .extend({ rules: [rule('Counts', on('Scan'), () => void calls++)] })
    .planSql('SELECT * FROM items');
  const once = calls;
  assert.is(trace(plan).rules.find(({ name }) => name === 'Counts').tried, once);
  assert.is(calls, 2 * once);
});

test('true counts are those of the SQL for each set, implied joins and self-joins included', async () => {
  const env = shop();
  const sql = `SELECT COUNT(*) FROM orders a JOIN items ON items.id = a.item JOIN orders b ON b.item = items.id
    WHERE a.amount < 9 AND b.amount > 40`;
  const [a, b] = ['(SELECT * FROM orders WHERE amount < 9) a', '(SELECT * FROM orders WHERE amount > 40) b'];
  const expected = {
    a,
    b,
    items: 'items',
    'a,items': `${a} JOIN items ON items.id = a.item`,
    'b,items': `${b} JOIN items ON items.id = b.item`,
    'a,b': `${a} JOIN ${b} ON a.item = b.item`,
    'a,b,items': `${a} JOIN ${b} ON a.item = b.item JOIN items ON items.id = a.item`,
  };
  const counts = await trueRowCounts(env, sql);
  assert.equal(counts.map(({ tables }) => String(tables.toSorted())).sort(), Object.keys(expected).sort());
  for (const { tables, rowCount } of counts)
    assert.equal(
      [String(rowCount)],
      await bagOf(env, `SELECT COUNT(*) FROM ${expected[String(tables.toSorted())]}`),
      String(tables),
    );
  assert.is((await trueRowCounts(env, sql, { maxTables: 1 })).length, 3);
  assert.equal(
    await trueRowCounts(env, 'SELECT * FROM items WHERE id > 1 UNION ALL SELECT * FROM items WHERE id < 1'),
    [],
  );
});

test('with true counts every join is estimated exactly, and scans keep their size', async () => {
  const env = shop();
  env.setStatistics('orders', { rowCount: 60 });
  env.extend({ rowCounts: await trueRowCounts(env, THREE_TABLES) }).extend(SINGLE_NODE);
  const { plan } = await env.executeSql(`EXPLAIN ANALYZE ${THREE_TABLES}`);
  for (const node of nodesOf(plan.physical)) assert.is(Math.round(node.rowCount), plan.actualRowsOf(node), node.kind);
});

test('a plan made from wrong counts costs more under the right ones', async () => {
  const informed = shop().extend({
    rowCounts: [
      { tables: ['o', 'i'], rowCount: 1e6 },
      { tables: ['o', 'i', 'c'], rowCount: 10 },
    ],
  });
  const misled = shop().extend({
    rowCounts: [
      { tables: ['o', 'c'], rowCount: 1e6 },
      { tables: ['o', 'i', 'c'], rowCount: 10 },
    ],
  });
  const [good, bad] = [informed, misled].map((env) => env.planSql(THREE_TABLES));
  assert.ok(isClose(costUnder(informed, good), good.cost));
  assert.ok(costUnder(informed, bad) > 100 * bad.cost);
  assert.is((await errorOf(() => costUnder(informed, good.physical))).code, 'USAGE');
});

test('join reordering is switched off by name, like a rule', () => {
  const off = (key: string, value: string) => planText(shop().extend({ options: { [key]: value } }), sql);
  const sql = 'SELECT COUNT(*) FROM items i, customers c, orders o WHERE c.id = o.customer AND i.id = o.item';
  assert.is(
    off('scoria.optimizer.disabled-rules', 'ReorderJoins'),
    off('table.optimizer.join-reorder-enabled', 'false'),
  );
  assert.is.not(off('scoria.optimizer.disabled-rules', 'ReorderJoins'), planText(shop(), sql));
});

test.run();
