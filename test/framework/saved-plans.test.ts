import { readdirSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  implementation,
  interpreter,
  loadPlan,
  NO_TRAITS,
  nodesOf,
  printPlan,
  savePlan,
} from '../../src/framework/index.ts';
import { builtInFunctions, isFunction } from '../../src/framework/json/functions.ts';
import { on, scalarFunction, TableEnvironment } from '../../src/index.ts';
import { environment, errorOf } from '../helpers/environment.ts';
import { bagOf, shop, THREE_TABLES } from './shop.ts';

const textOf = (physical) => printPlan(physical, 'ESTIMATED_COST', 'CHANGELOG_MODE');

function roundTrip(env: TableEnvironment, sql: string) {
  const plan = env.planSql(sql);
  const loaded = loadPlan(env, JSON.stringify(savePlan(plan)));
  assert.is(textOf(loaded), textOf(plan.physical));
  assert.is(nodesOf(loaded).length, nodesOf(plan.physical).length);
  return loaded;
}

test('a loaded plan gives the same rows', async () => {
  const data = { orders: (await shop().executeSql('SELECT * FROM orders')).rows };
  const env = TableEnvironment.create({
    mode: 'batch',
    engine: {
      check() {},
      async run(plan, context) {
        const { run } = interpreter(context);
        const scan = nodesOf(plan.physical).find(({ kind }) => kind === 'TableSourceScan');
        assert.throws(() => run(scan, []), /the engine must scan it/);
        const rowsOf = (node) =>
          node.kind === 'TableSourceScan'
            ? data.orders.map((row) => node.fields.map((i) => row[i]))
            : run(node, node.inputs.map(rowsOf));
        return loadPlan(env, JSON.stringify(savePlan(plan))).map((root) => ({ rows: rowsOf(root) }));
      },
    },
  });
  env.registerConnector({ name: 'list', source: () => ({ bounded: true, projection: true }) });
  await env.executeSql("CREATE TABLE orders (id INT, customer INT, item INT, amount INT) WITH ('connector' = 'list')");
  for (const sql of [
    "SELECT -amount, amount - 1, amount * 1.25, x'00FF', 9007199254740993, CAST('-0' AS DOUBLE), CAST('NaN' AS DOUBLE), DATE '2024-02-29' FROM orders",
    'SELECT item, AVG(amount), COUNT(DISTINCT customer), ARRAY_AGG(id ORDER BY id DESC) FROM orders GROUP BY ROLLUP (item)',
    'SELECT id, LAG(amount) IGNORE NULLS OVER (ORDER BY id) FROM orders ORDER BY id OFFSET 50 ROWS',
    'WITH t AS (SELECT item, SUM(amount) s FROM orders GROUP BY item) SELECT * FROM t a WHERE s > (SELECT AVG(s) FROM t)',
    'SELECT id, x FROM orders, UNNEST(ARRAY[item, amount]) t (x)',
  ]) {
    roundTrip(env, sql);
    assert.equal(await bagOf(env, sql), await bagOf(shop(), sql), sql);
  }
});

test('streaming plans, inserts and parameters survive, and no option is saved', async () => {
  const env = await environment(
    `CREATE TABLE ticks (k STRING, v INT, t TIMESTAMP(3), WATERMARK FOR t AS t) WITH ('connector' = 'datagen');
     CREATE TABLE totals (k STRING, n BIGINT, PRIMARY KEY (k) NOT ENFORCED)
       WITH ('connector' = 'jdbc', 'url' = 'jdbc:mysql://db/x', 'table-name' = 'out', 'username' = 'me', 'password' = 'hunter2')`,
    'streaming',
  );
  const insert = 'INSERT INTO totals SELECT k, COUNT(*) FROM ticks WHERE v > ? AND v < UNIX_TIMESTAMP() GROUP BY k';
  assert.is(roundTrip(env, insert)[0].target.table.options.get('password'), 'hunter2');
  assert.not.match(JSON.stringify(savePlan(env.planSql(insert))), 'hunter2');
  roundTrip(
    env,
    "SELECT k, SUM(v) FROM TUMBLE(TABLE ticks, DESCRIPTOR(t), INTERVAL '1' MINUTE) GROUP BY k, window_start, window_end",
  );
  roundTrip(
    env,
    'SELECT * FROM ticks MATCH_RECOGNIZE (ORDER BY t MEASURES FIRST(A.v) AS f, SUM(A.v) AS s PATTERN (A+ B) DEFINE B AS v > LAST(A.v))',
  );
  const [hinted] = roundTrip(env, "SELECT k FROM ticks /*+ OPTIONS('rows-per-second' = '5') */");
  assert.is(nodesOf([hinted]).at(-1).table.options.get('rows-per-second'), '5');
});

test("an engine's own operators and functions survive, if they are data", async () => {
  const holding = (extra: unknown) => {
    const own = implementation('Own', on('Scan'), (scan) => [
      { operator: { kind: 'Own', scan, extra }, delivers: NO_TRAITS, inputs: [] },
    ]);
    return shop().extend({
      implementations: [own],
      costModel: () => ({ costOf: ({ kind }) => (kind === 'Own' ? { rows: 0 } : undefined) }),
    });
  };
  const extra = { $: 'column', map: new Map([[1n, [undefined, -Infinity]]]) };
  assert.equal(roundTrip(holding(extra), 'SELECT * FROM items')[0].inputs[0].extra, extra);
  assert.match(
    (await errorOf(() => savePlan(holding(() => 1).planSql('SELECT * FROM items')))).message,
    'Own that holds a function',
  );

  const env = shop();
  env.registerFunction(scalarFunction({ name: 'SCORE', arguments: ['INT'], returns: 'INT' }));
  roundTrip(env, 'SELECT SCORE(id) FROM items');
  assert.is(
    (await errorOf(() => loadPlan(shop(), savePlan(env.planSql('SELECT SCORE(id) FROM items'))))).code,
    'NOT_FOUND',
  );
});

test('a plan is refused if it is damaged, or its table has changed', async () => {
  const env = shop();
  const saved = savePlan(env.planSql(THREE_TABLES));
  for (const damaged of [
    '{',
    'null',
    {},
    { ...saved, columns: [] },
    { ...saved, roots: [99] },
    { ...saved, nodes: saved.nodes.toReversed() },
    { ...saved, nodes: [{}] },
  ])
    assert.is((await errorOf(() => loadPlan(env, damaged))).code, 'BAD_DATA');
  await env.executeSql('ALTER TABLE items ADD weight INT FIRST');
  assert.match((await errorOf(() => loadPlan(env, saved))).message, 'items has changed');
});

test('every function that Scoria defines has a name to be saved by', async () => {
  const known = new Set(builtInFunctions().values());
  const paths = readdirSync('src/rel/functions', { recursive: true, encoding: 'utf8' });
  for (const file of paths.filter((path) => path.endsWith('.ts'))) {
    for (const [name, value] of Object.entries(await import(`../../src/rel/functions/${file}`)))
      assert.ok(!isFunction(value) || known.has(value), `add ${file} to src/framework/json/functions.ts, for ${name}`);
  }
});

test.run();
