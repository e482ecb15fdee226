// Runs batch plans on simulated tasks. An operator sees only its own task's rows, in the order in which they came,
// so a plan that lacks an exchange or a sort, or broadcasts the wrong side, gives a wrong answer.

import { columnOf } from '../rel/expr/columns.ts';
import type { Column } from '../rel/expr/expr.ts';
import { emitsRight } from '../rel/logical/index.ts';
import { sortKey } from '../rel/order.ts';
import type { Distribution, PhysicalNode } from '../rel/physical/index.ts';
import type { Row } from '../rel/values/value.ts';
import { getOrAdd } from '../support/cache.ts';
import { hashText, mix } from '../support/hash.ts';
import { aggregateRows } from './aggregates.ts';
import { innerJoinInputs, joinRows } from './joins.ts';
import { createScope } from './logical.ts';
import { limitRows, rankRows } from './ordered.ts';
import { byAdjacency, byHash, keyOf, pick, picker, type Relation, sorted } from './relation.ts';
import { expandRows, filterRows, generateRows, literalRows, projectRows, scanRows } from './row-wise.ts';
import type { Scope, World } from './scope.ts';
import { timeWindowRows } from './time-windows.ts';
import { windowRows } from './windows.ts';

/** The rows on each task. */
export type Spread = readonly (readonly Row[])[];

/** The rows of each root of a batch plan. On one task, rows keep the order of their tables where they can. */
export const evaluatePhysical = (roots: readonly PhysicalNode[], world: World, tasks: number = 3): Row[][] =>
  spreadsOf(roots, world, tasks).map((spread) => spread.flat());

export function spreadsOf(roots: readonly PhysicalNode[], world: World, tasks: number): Spread[] {
  const scope = createScope(world);
  const computed = new Map<PhysicalNode, Spread>();
  const spreadOf = (node: PhysicalNode): Spread =>
    getOrAdd(computed, node, () => {
      const inputs =
        'joinType' in node && node.joinType === 'inner'
          ? innerJoinInputs(node.inputs, spreadOf, (spread) => spread.every((rows) => rows.length === 0))
          : node.inputs.map(spreadOf);
      return inputs ? run(node, inputs, tasks, scope) : deal([], tasks, () => 0);
    });
  return roots.map(spreadOf);
}

function run(node: PhysicalNode, inputs: readonly Spread[], tasks: number, scope: Scope): Spread {
  if (node.kind === 'TableSourceScan') return deal(scanRows(node, scope), tasks, (_, i) => i);
  const scrambled = (rows: readonly Row[]): readonly Row[] =>
    tasks > 1 && LOSES_ORDER.has(node.kind) ? rows.toReversed() : rows;
  if (node.kind === 'Exchange') {
    const { rows } = pick({ columns: node.inputs[0].columns, rows: scrambled(inputs[0].flat()) }, node.columns);
    return exchange({ columns: node.columns, rows }, node.distribution, tasks);
  }
  return Array.from({ length: tasks }, (_, task) => {
    const own = inputs.map((spread, i) => ({ columns: node.inputs[i].columns, rows: spread[task] }));
    // What is emitted without input, as by Values or a global aggregate, is emitted by the first task alone.
    const isIdle = task > 0 && own.every(({ rows }) => rows.length === 0);
    return isIdle ? [] : scrambled(taskRows(node, own, scope));
  });
}

const LOSES_ORDER: ReadonlySet<string> = new Set(['Exchange', 'HashAggregate', 'HashJoin']);

function deal(rows: readonly Row[], tasks: number, numberOf: (row: Row, index: number) => number): Spread {
  const spread = Array.from({ length: tasks }, (): Row[] => []);
  for (const [i, row] of rows.entries()) spread[numberOf(row, i) % tasks].push(row);
  return spread;
}

function exchange({ columns, rows }: Relation, distribution: Distribution, tasks: number): Spread {
  switch (distribution.kind) {
    case 'any':
      return deal(rows, tasks, (_, i) => i);
    case 'single':
      return deal(rows, tasks, () => 0);
    case 'broadcast':
      return Array.from({ length: tasks }, () => rows);
    case 'hash':
    case 'clustered': {
      const keysOf = picker(distribution.keys, columns);
      return deal(rows, tasks, (row) => mix(0, hashText(keyOf(keysOf(row)))) >>> 0);
    }
  }
}

/** What an operator, other than a scan or an exchange, makes of one task's rows. */
export function taskRows(node: PhysicalNode, inputs: readonly Relation[], scope: Scope): readonly Row[] {
  const [input] = inputs;
  /** The node's columns, out of rows that have these. */
  const output = (columns: readonly Column[], rows: readonly Row[]): readonly Row[] =>
    pick({ columns, rows }, node.columns).rows;
  switch (node.kind) {
    case 'Values':
      return literalRows(node.rows);
    case 'Calc': {
      const kept = { columns: input.columns, rows: filterRows(input, node.conjuncts, scope) };
      return output(node.items.map(columnOf), projectRows(kept, node.items, scope));
    }
    case 'Union':
      return inputs.flatMap((each, i) => pick(each, node.inputColumns[i]).rows);
    case 'Expand':
      return expandRows(input, node.projections, scope);
    case 'Correlate':
      return output(input.columns.concat(node.generated), generateRows(input, node, scope));
    case 'Reference':
      return pick(input, node.inputColumns).rows;
    case 'WindowTableFunction':
      return output(input.columns.concat(node.properties.map(columnOf)), timeWindowRows(input, node, scope));
    case 'WatermarkAssigner':
    case 'Result':
    case 'Sink':
      return output(input.columns, input.rows);
    case 'Sort':
      return output(input.columns, sorted(input, node.order).rows);
    case 'Limit':
      return output(input.columns, input.rows.slice(node.offset, node.offset + node.fetch));
    case 'SortLimit':
      return output(input.columns, limitRows(sorted(input, node.order), node, scope));
    case 'HashJoin':
    case 'SortMergeJoin':
    case 'NestedLoopJoin': {
      const order = node.kind === 'SortMergeJoin' ? node.keys.map((key) => sortKey(key.left)) : [];
      const columns = emitsRight(node.joinType) ? input.columns.concat(inputs[1].columns) : input.columns;
      return output(columns, joinRows(sorted(input, order), inputs[1], node, scope));
    }
    case 'HashAggregate':
    case 'SortAggregate': {
      const grouping = node.kind === 'HashAggregate' ? byHash : byAdjacency;
      return output(node.keys.concat(node.calls.map(columnOf)), aggregateRows(input, node, grouping, scope));
    }
    case 'OverAggregate':
      return output(input.columns.concat(node.calls.map(columnOf)), windowRows(input, node, scope));
    case 'Rank':
      return output(input.columns.concat(node.rankColumn ?? []), rankRows(input, node, scope));
    default:
      return scope.custom(node, inputs);
  }
}
