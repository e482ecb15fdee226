import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { nodesOf } from '../../src/rel/physical/index.ts';
import { environment } from '../helpers/environment.ts';

const TABLES = ['a', 'b', 'c', 'd'].map((name) => `CREATE TABLE ${name} (id INT, k INT, v INT);`).join('\n');

/** `sizes` gives each table its rows and, if they are not all different, the number of different values of k. */
async function planWith(sizes, sql, options = {}) {
  const env = await environment(
    TABLES +
      Object.entries(options)
        .map(([key, value]) => `SET '${key}' = '${value}';`)
        .join(''),
  );
  for (const [table, [rowCount, keys = rowCount]] of Object.entries(sizes)) {
    env.setStatistics(table, { rowCount, columns: { id: { ndv: rowCount }, k: { ndv: keys } } });
  }
  return env.planSql(sql);
}

const tablesOf = (node) =>
  nodesOf([node])
    .flatMap((each) => (each.kind === 'TableSourceScan' ? [each.table.path[2]] : []))
    .sort()
    .join('');

function describe(node) {
  if (node.kind === 'Exchange') return `Exchange ${node.distribution.kind}`;
  if ('build' in node) return `${node.kind} building ${tablesOf(node.inputs[node.build === 'left' ? 0 : 1])}`;
  return 'phase' in node ? `${node.kind} ${node.phase}` : node.kind;
}

const UNINTERESTING = ['Result', 'Calc', 'TableSourceScan'];
const operatorsOf = async (...args) =>
  nodesOf((await planWith(...args)).physical)
    .filter(({ kind }) => !UNINTERESTING.includes(kind))
    .map(describe);

const JOIN = 'SELECT * FROM a JOIN b ON a.k = b.k';
const SHUFFLES = ['Exchange hash', 'Exchange hash'];

test('statistics choose the join algorithm and its build side', async () => {
  assert.equal(await operatorsOf({ a: [1e7], b: [100] }, JOIN), ['HashJoin building b', 'Exchange broadcast']);
  assert.equal(await operatorsOf({ a: [100], b: [1e7] }, JOIN), ['HashJoin building a', 'Exchange broadcast']);
  assert.equal(await operatorsOf({ a: [1e7], b: [1e6] }, JOIN), ['HashJoin building b', ...SHUFFLES]);
  assert.equal(await operatorsOf({ a: [1e6], b: [1e7] }, JOIN), ['HashJoin building a', ...SHUFFLES]);
  assert.equal(await operatorsOf({ a: [1e11], b: [1e11] }, JOIN), ['SortMergeJoin', ...SHUFFLES]);
});

test('a join without a key is a nested loop over the smaller side', async () => {
  const sql = 'SELECT * FROM a JOIN b ON a.k < b.k';
  assert.equal(await operatorsOf({ a: [10], b: [1e5] }, sql), ['NestedLoopJoin building a', 'Exchange broadcast']);
  assert.equal(await operatorsOf({ a: [1e5], b: [10] }, sql), ['NestedLoopJoin building b', 'Exchange broadcast']);
});

test('the side whose unmatched rows are kept is never broadcast', async () => {
  assert.equal(await operatorsOf({ a: [10], b: [1e7] }, 'SELECT * FROM a LEFT JOIN b ON a.k = b.k'), [
    'HashJoin building a',
    ...SHUFFLES,
  ]);
});

test('hints and options overrule costs', async () => {
  const sizes = { a: [1e7], b: [100] };
  const hinted = (hint) => operatorsOf(sizes, JOIN.replace('*', `/*+ ${hint} */ *`));
  assert.equal(await hinted('BROADCAST(a)'), ['HashJoin building a', 'Exchange broadcast']);
  assert.equal(await hinted('SHUFFLE_HASH(a)'), ['HashJoin building a', ...SHUFFLES]);
  assert.equal(await hinted('SHUFFLE_MERGE(a)'), ['SortMergeJoin', ...SHUFFLES]);
  assert.equal(await hinted('NEST_LOOP(b)'), ['NestedLoopJoin building b', 'Exchange broadcast']);
  assert.equal(await operatorsOf(sizes, JOIN, { 'table.optimizer.join.broadcast-threshold': -1 }), [
    'HashJoin building b',
    ...SHUFFLES,
  ]);
  assert.equal(
    await operatorsOf(sizes, JOIN, { 'table.exec.disabled-operators': 'BroadcastHashJoin,ShuffleHashJoin' }),
    ['SortMergeJoin', ...SHUFFLES],
  );
});

test('statistics choose the phases and the algorithm of an aggregate', async () => {
  const sql = 'SELECT k, SUM(v) FROM a GROUP BY k';
  assert.equal(await operatorsOf({ a: [1e7, 10] }, sql), [
    'HashAggregate global',
    'Exchange hash',
    'HashAggregate local',
  ]);
  assert.equal(await operatorsOf({ a: [1e7, 9e6] }, sql), ['HashAggregate complete', 'Exchange hash']);
  assert.equal(await operatorsOf({ a: [1e12, 9e11] }, sql), ['SortAggregate complete', 'Sort', 'Exchange hash']);
});

test('rows that are already spread or sorted by the right columns are not moved or sorted again', async () => {
  const sql = 'SELECT b.k, a.id, SUM(a.v + b.v) FROM a JOIN b ON a.k = b.k GROUP BY b.k, a.id';
  assert.equal(await operatorsOf({ a: [1e7], b: [1e6] }, sql), [
    'HashAggregate complete',
    'HashJoin building b',
    ...SHUFFLES,
  ]);
  const byKey = 'SELECT b.k, SUM(a.v + b.v) FROM a JOIN b ON a.k = b.k GROUP BY b.k';
  assert.equal(await operatorsOf({ a: [1e11], b: [1e11] }, byKey), [
    'SortAggregate complete',
    'SortMergeJoin',
    ...SHUFFLES,
  ]);
});

const CHAIN = 'SELECT * FROM a, c, b, d WHERE a.id = b.k AND b.id = c.k AND c.id = d.k';
const joinsOf = (plan) => nodesOf(plan.physical).filter((node) => 'joinType' in node);

test('statistics choose the join order, and no cross product is left where there is a condition', async () => {
  const fromA = await planWith({ a: [10], b: [1e6], c: [1e6], d: [1e6] }, CHAIN);
  const fromD = await planWith({ a: [1e6], b: [1e6], c: [1e6], d: [10] }, CHAIN);
  assert.equal(joinsOf(fromA).map(tablesOf), ['abcd', 'abc', 'ab']);
  assert.equal(joinsOf(fromD).map(tablesOf), ['abcd', 'bcd', 'cd']);
  const asWritten = await planWith({}, CHAIN, { 'table.optimizer.join-reorder-enabled': false });
  assert.equal(joinsOf(asWritten).map(tablesOf), ['abcd', 'abc', 'ac']);
});

test('when the budget runs out, a plan still comes back, with the reason', async () => {
  const sizes = { a: [1e6], b: [1e7], c: [1e7], d: [1e7] };
  const [full, cut] = [
    await planWith(sizes, CHAIN),
    await planWith(sizes, CHAIN, { 'scoria.optimizer.search-budget': 0 }),
  ];
  assert.equal([full.stopReason, cut.stopReason], ['complete', 'budget']);
  assert.is(joinsOf(cut).length, 3);
  assert.ok(cut.physical[0].cost.cpu > full.physical[0].cost.cpu);
});

test.run();
