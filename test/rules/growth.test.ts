import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { list } from '../../bench/size/family.ts';
import { expressionsOf, sizeOf, visitPlans } from '../../src/rel/transform.ts';
import { environment } from '../helpers/environment.ts';

/** The number of nodes in all the expressions of a query's rewritten plan. */
async function expressionNodesOf(sql: string) {
  const env = await environment('CREATE TABLE t (a INT, b INT)');
  let nodes = 0;
  visitPlans(env.planSql(sql).normalized, (node) => {
    for (const expr of expressionsOf(node)) nodes += sizeOf(expr);
  });
  return nodes;
}

test('views that each double an expression do not double the plan', async () => {
  const views = list(60, (i) => `v${i + 1} AS (SELECT a + a AS a FROM v${i} WHERE a > 1)`);
  const nodes = await expressionNodesOf(`WITH v0 AS (SELECT a FROM t), ${views} SELECT a FROM v60`);
  assert.ok(nodes < 60 * 200, `${nodes} nodes`);
});

test('tables joined on one key do not each get the conditions of all', async () => {
  const conditions = list(59, (i) => `t${i}.a = t${i + 1}.a AND t${i}.a * ${i + 2} > 1`, ' AND ');
  const nodes = await expressionNodesOf(`SELECT t0.b FROM ${list(60, (i) => `t AS t${i}`)} WHERE ${conditions}`);
  assert.ok(nodes < 60 * 100, `${nodes} nodes`);
});

test('thousands of equalities become one list', async () => {
  const nodes = await expressionNodesOf(`SELECT a FROM t WHERE ${list(2000, (i) => `a = ${i % 1000}`, ' OR ')}`);
  assert.ok(nodes < 1000 * 2.1, `${nodes} nodes`);
});

test.run();
