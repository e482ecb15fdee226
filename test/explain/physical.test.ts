import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explain } from '../../src/explain/explain.ts';
import { printExecution, printPhysical } from '../../src/explain/physical.ts';
import { cast, equals, intLiteral, isNull, or, predicate, stringLiteral } from '../../src/rel/expr/build.ts';
import { ColumnFactory, literal, nullOf } from '../../src/rel/expr/expr.ts';
import { AVG, COUNT } from '../../src/rel/functions/aggregate/aggregates.ts';
import { IN } from '../../src/rel/functions/core.ts';
import { aggregateCall, oneRow, passThrough } from '../../src/rel/logical/index.ts';
import { sortKey } from '../../src/rel/order.ts';
import { BROADCAST, hashedBy, ZERO_COST } from '../../src/rel/physical/index.ts';
import { DOUBLE, decimal, INT, STRING } from '../../src/rel/types/type.ts';

const factory = new ColumnFactory();
const [id, otherId, mean, total] = ['id', 'id', 'mean', 'total'].map((name) => factory.create(name, INT));
const lines = (...parts) => `${parts.join('\n')}\n`;

function node(operator, inputs, columns = inputs.flatMap((input) => input.columns)) {
  return { inputs, columns, rowCount: 1, cost: ZERO_COST, notes: {}, ...operator };
}

function scan(name, column) {
  const table = { path: ['c', 'd', name], fields: [{ name: 'id', type: INT, nullable: true }] };
  return node({ kind: 'TableSourceScan', table, fields: [0], pushed: {} }, [], [column]);
}

const exchange = (input, distribution) => node({ kind: 'Exchange', distribution }, [input]);
const reference = (input, column) => node({ kind: 'Reference', inputColumns: input.columns }, [input], [column]);
const union = (...inputs) => node({ kind: 'Union' }, inputs, [id]);
const joined = (left, right) =>
  node({ kind: 'HashJoin', joinType: 'left', conjuncts: [equals(id, otherId)], build: 'right', isBroadcast: true }, [
    left,
    right,
  ]);
const explained = (root, more, ...details) => explain({ logical: [oneRow()], physical: [root], ...more }, details);

test('columns of one name are told apart, from the join upwards', () => {
  const join = joined(scan('a', id), exchange(scan('b', otherId), BROADCAST));
  const sort = node({ kind: 'Sort', order: [sortKey(otherId, true), sortKey(id, false, false)] }, [join]);
  assert.fixture(
    printPhysical(node({ kind: 'Result' }, [sort])),
    lines(
      'Sort(orderBy=[id0 DESC, id ASC NULLS LAST])',
      '+- HashJoin(joinType=[LeftOuterJoin], where=[=(id, id0)], select=[id, id0], isBroadcast=[true], build=[right])',
      '   :- TableSourceScan(table=[[c, d, a]], fields=[id])',
      '   +- Exchange(distribution=[broadcast])',
      '      +- TableSourceScan(table=[[c, d, b]], fields=[id])',
    ),
  );
});

test('each section spells expressions in its own way', () => {
  const spellings = [
    [or([isNull(id), equals(id, intLiteral(1))]), 'OR(IS NULL(id), =(id, 1))', '(id IS NULL OR (id = 1))'],
    [predicate(IN, id, intLiteral(2), intLiteral(1)), 'SEARCH(id, Sarg[1, 2])', 'SEARCH(id, Sarg[1, 2])'],
    [stringLiteral("it's\n"), "_UTF-16LE'it''s\\n'", "'it''s\\n'"],
    [literal(150n, decimal(3, 2)), '1.50:DECIMAL(3, 2)', '1.50'],
    [literal(1000, DOUBLE), '1E3:DOUBLE', '1E3'],
    [nullOf(INT), 'null:INTEGER', 'null:INTEGER'],
    [cast(id, STRING), 'CAST(id AS VARCHAR(2147483647) CHARACTER SET "UTF-16LE")', 'CAST(id AS VARCHAR(2147483647))'],
  ];
  for (const [expr, physical, execution] of spellings) {
    const items = [passThrough(id), { column: total, expr }];
    const calc = node({ kind: 'Calc', items, conjuncts: [] }, [scan('a', id)], [id, total]);
    assert.is(printPhysical(calc).split('\n')[0], `Calc(select=[id, ${physical} AS total])`);
    assert.is(printExecution(calc).split('\n')[0], `Calc(select=[id, ${execution} AS total])`);
  }
});

test('the two phases of an aggregate agree on the names of their accumulators', () => {
  const spec = {
    kind: 'HashAggregate',
    keys: [id],
    calls: [aggregateCall(mean, AVG, [id]), aggregateCall(total, COUNT, [])],
  };
  const local = node({ ...spec, phase: 'local' }, [scan('a', id)], [id, mean, total]);
  assert.equal(printPhysical(node({ ...spec, phase: 'global' }, [local])).split('\n', 2), [
    'HashAggregate(isMerge=[true], groupBy=[id], select=[id, Final_AVG(sum$0, count$1) AS mean, Final_COUNT(count1$2) AS total])',
    '+- LocalHashAggregate(groupBy=[id], select=[id, Partial_AVG(id) AS (sum$0, count$1), Partial_COUNT(*) AS count1$2])',
  ]);
});

test('details add changelog modes, costs and actual rows', () => {
  const cost = { ...ZERO_COST, rows: 1.05e8, cpu: 0.5 };
  const plan = { ...scan('a', id), changelogMode: ['I', 'D'], rowCount: 5e6, cost };
  const start = 'TableSourceScan(table=[[c, d, a]], fields=[id]';
  assert.is(
    printPhysical(plan, ['ESTIMATED_COST', 'CHANGELOG_MODE']),
    `${start}, changelogMode=[I,D]): rowcount = 5000000.0, cumulative cost = {1.05E8 rows, 0.5 cpu, 0.0 io, 0.0 network, 0.0 memory}\n`,
  );
  assert.is(printPhysical(plan, [], { actualRows: () => 0 }), `${start}): rowcount = 5000000.0, actual rows = 0\n`);
});

test('the execution plan shows a shared subplan once', () => {
  const shared = scan('a', total);
  const plan = union(reference(shared, id), reference(shared, otherId));
  const line = 'TableSourceScan(table=[[c, d, a]], fields=[id])'.replace('[id]', '[total]');
  assert.is(printPhysical(plan), lines('Union(all=[true], union=[total])', `:- ${line}`, `+- ${line}`));
  assert.match(printExecution(plan), lines(`:- ${line}(reuse_id=[1])`, '+- Reused(reference_id=[1])'));
});

test('subplans that are each used twice do not double the text', () => {
  let plan = scan('a', id);
  for (let level = 0; level < 100; level++) plan = union(plan, plan);
  assert.ok(explained(plan, {}, 'JSON_EXECUTION_PLAN').split('\n').length < 2000);
});

test('an unknown operator is printed from its fields', () => {
  const { table } = scan('a', id);
  const plan = node({ kind: 'IndexScan', table, order: [sortKey(id)], low: intLiteral(5), open: () => [] }, [], [id]);
  assert.is(printPhysical(plan), 'IndexScan(table=[c.d.a], order=[(id, false, true)], low=[5])\n');
});

test('advice is numbered, and marks its operator', () => {
  const source = { ...scan('a', id), changelogMode: ['I'] };
  const plan = exchange(source, hashedBy([id]));
  const tip = { kind: 'ADVICE', scope: 'NODE_LEVEL', message: 'Try this.' };
  const related = { plan: source, upsertKeysOf: () => [[id]] };
  const advice = [
    { ...tip, node: plan },
    { ...tip, node: source },
    { kind: 'WARNING', scope: 'QUERY_LEVEL', message: 'Mind that.', node: plan, related },
  ];
  assert.match(
    explained(plan, { advice }, 'PLAN_ADVICE'),
    lines(
      '== Optimized Physical Plan With Advice ==',
      'Exchange(advice=[1], distribution=[hash[id]])',
      '+- TableSourceScan(advice=[1], table=[[c, d, a]], fields=[id])',
      '',
      'advice[1]: [ADVICE] Try this.',
      'advice[2]: [WARNING] Mind that.',
      '',
      'related rel plan:',
      'TableSourceScan(table=[[c, d, a]], fields=[id], changelogMode=[I], upsertKeys=[[id]])',
    ),
  );
  assert.match(explained(plan, {}, 'PLAN_ADVICE'), '\n\nNo available advice...\n\n');
  assert.not.match(explained(plan, { advice }), 'advice');
});

test('the JSON plan has exchanges and unions as edges, and keeps names as text', () => {
  const plan = joined(union(scan('a"\n', id), scan('b', id)), exchange(scan('c', otherId), BROADCAST));
  const { nodes } = JSON.parse(explained(plan, {}, 'JSON_EXECUTION_PLAN').split('== Physical Execution Plan ==')[1]);
  assert.equal(
    nodes.map(({ type }) => type),
    ['Source: a"\n[1]', 'Source: b[2]', 'Source: c[3]', 'HashJoin[4]'],
  );
  assert.equal(nodes[3].predecessors.map(Object.values), [
    [1, 'FORWARD', 'first'],
    [2, 'FORWARD', 'first'],
    [3, 'BROADCAST', 'second'],
  ]);
});

test.run();
