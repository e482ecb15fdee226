import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { evaluate, evaluatePhysical, type World } from '../../src/eval/index.ts';
import { keyOf } from '../../src/eval/relation.ts';
import { BROADCAST, type PhysicalNode } from '../../src/rel/physical/index.ts';
import type { Row } from '../../src/rel/values/value.ts';
import { environment } from '../helpers/environment.ts';

const env = await environment('CREATE TABLE t (a INT, b INT); CREATE TABLE u (c INT);');
const TABLES: Record<string, Row[]> = {
  t: Array.from({ length: 40 }, (_, i) => [(i * 7) % 5, (i * 11) % 13]),
  u: [[9], [1], [8], [3], [4]],
};
const world: World = {
  rowsOf: (table) => TABLES[table.path[2]],
  runtime: { now: 0, timeZone: 'UTC', random: () => 0 },
};

type Damage = (node: PhysicalNode) => PhysicalNode;

const without =
  (kind: string): Damage =>
  (node) =>
    node.kind === kind ? node.inputs[0] : node;

/** The physical plan gives the right rows as it is, and other rows once it is damaged. */
async function assertShows(damage: Damage, sql: string, settings = '') {
  const fork = env.fork();
  await fork.executeScript(settings);
  const { logical, physical } = fork.planSql(sql);
  const damaged: Damage = (node) => damage({ ...node, inputs: node.inputs.map(damaged) });
  const keysOf = (rows: readonly Row[]) => (sql.endsWith('ORDER BY b, a') ? rows.map(keyOf) : rows.map(keyOf).sort());
  const expected = keysOf(evaluate(logical[0], world));
  assert.equal(keysOf(evaluatePhysical(physical, world)[0]), expected);
  assert.not.equal(keysOf(evaluatePhysical(physical.map(damaged), world)[0]), expected);
}

test('a missing exchange gives a wrong answer', async () => {
  await assertShows(without('Exchange'), 'SELECT a, COUNT(*) FROM t GROUP BY a');
  await assertShows(without('Exchange'), 'SELECT SUM(b) FROM t');
  await assertShows(without('Exchange'), 'SELECT * FROM t JOIN u ON a = c');
  await assertShows(without('Exchange'), 'SELECT * FROM t ORDER BY b, a');
});

test('a missing sort gives a wrong answer', async () => {
  await assertShows(without('Sort'), 'SELECT * FROM t ORDER BY b, a');
  await assertShows(without('Sort'), 'SELECT a, b, RANK() OVER (PARTITION BY a ORDER BY b) FROM t');
  await assertShows(
    without('Sort'),
    'SELECT b, COUNT(*) FROM t GROUP BY b',
    "SET 'table.exec.disabled-operators' = 'HashAgg'",
  );
});

test('broadcasting the side whose unmatched rows are kept gives a wrong answer', async () => {
  const swap: Damage = (node) =>
    node.kind === 'Exchange'
      ? node.columns[0].name === 'c'
        ? { ...node, distribution: BROADCAST }
        : node.inputs[0]
      : node;
  await assertShows(
    swap,
    'SELECT * FROM u LEFT JOIN t ON a = c',
    "SET 'table.exec.disabled-operators' = 'BroadcastHashJoin,NestedLoopJoin'",
  );
});

test('an engine computes its own operators, and without it they are refused', () => {
  const [root] = env.planSql('SELECT c FROM u').physical;
  const plan = { ...root, inputs: [{ ...root, kind: 'Twice' } as unknown as PhysicalNode] };
  const operators: World['operators'] = { Twice: (_, [{ rows }]) => rows.concat(rows) };
  assert.equal(
    evaluatePhysical([plan], { ...world, operators })[0]
      .flat()
      .sort(),
    [1, 1, 3, 3, 4, 4, 8, 8, 9, 9],
  );
  assert.throws(() => evaluatePhysical([plan], world), /Twice in memory is not supported/);
});

test.run();
