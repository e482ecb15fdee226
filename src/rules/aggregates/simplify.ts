import { ColumnSet } from '../../rel/column-set.ts';
import { caseWhen } from '../../rel/expr/build.ts';
import { type Column, type Expr, literal } from '../../rel/expr/expr.ts';
import { ANY_VALUE, COUNT, MAX, MIN, SUM } from '../../rel/functions/aggregate/aggregates.ts';
import {
  type Aggregate,
  type AggregateCall,
  aggregateCall,
  columnsOfCall,
  extend,
  mapCalls,
  type ProjectItem,
  passThrough,
  project,
  type Rel,
  UNCHANGED,
} from '../../rel/logical/index.ts';
import { isUniqueOn, notNullColumns, reduceColumns, rowBounds } from '../../rel/properties/index.ts';
import { definitionsOf, pairUp, renameColumns } from '../../rel/substitute.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { mapShared, partition } from '../../support/lists.ts';
import { isEvidentlyUnique } from './evident-keys.ts';

/**
 * Aggregate(x) → Project(x), when x is unique on the keys, so that each group is one row.
 * A global aggregate needs exactly one row: `SELECT COUNT(*) FROM t WHERE id = 1` has a row even if none matches.
 */
export const removeAggregateOfUniqueRows = rule('RemoveAggregateOfUniqueRows', on('Aggregate'), (node) =>
  asProjection(node),
);

/**
 * Aggregate(x) → Project(x), when x is unique on the keys and the calls are SUM, MIN and MAX: each group is one row.
 * These are the cases in which Flink keeps no state for the aggregate.
 */
export const removeAggregateOfUniqueStream = rule('RemoveAggregateOfUniqueStream', on('Aggregate'), (node) =>
  !node.isGlobal &&
  node.calls.every(({ fn, filter }) => !filter && [SUM, MIN, MAX].includes(fn)) &&
  isEvidentlyUnique(node.input, node.keySet)
    ? asProjection(node)
    : undefined,
);

function asProjection({ input, keys, keySet, calls, isGlobal }: Aggregate): Rel | undefined {
  if ((isGlobal && rowBounds(input).min === 0) || !isUniqueOn(input, keySet)) return undefined;
  const items = keys.map(passThrough);
  for (const { column, fn, args, filter } of calls) {
    const expr = fn.ofOneRow?.(args, column.type);
    if (!expr) return undefined;
    items.push({ column, expr: filter ? caseWhen(filter, expr, literal(fn.onEmpty(column.type), column.type)) : expr });
  }
  return project(input, items);
}

/**
 * MAX(DISTINCT a) → MAX(a), for any call that ignores duplicates.
 * COUNT(a) → COUNT(*), when a is never NULL.
 */
export const simplifyAggregateCalls = rule('SimplifyAggregateCalls', on('Aggregate'), (node) =>
  withCalls(node, (call) => {
    const { fn, args, distinct } = call;
    if (distinct) return fn.ignoresDuplicates ? { ...call, distinct: false } : call;
    const countsRows = fn === COUNT && args.length > 0 && args.every((arg) => notNullColumns(node.input).has(arg));
    return countsRows ? { ...call, args: [] } : call;
  }),
);

/** COUNT(DISTINCT a) BY k → COUNT(a) BY k, when the input is unique on k and a, so no group has the same a twice. */
export const removeRedundantDistinct = rule('RemoveRedundantDistinct', on('Aggregate'), (node) =>
  withCalls(node, (call) =>
    call.distinct && isUniqueOn(node.input, node.keySet.union(ColumnSet.of(call.args)))
      ? { ...call, distinct: false }
      : call,
  ),
);

function withCalls(node: Aggregate, change: (call: AggregateCall) => AggregateCall): Rel | undefined {
  const calls = mapShared(node.calls, change);
  return calls === node.calls ? undefined : node.with({ calls });
}

/** What the input's projection makes of each column, for those that are literals. */
function literalsOf(input: Rel): ReadonlyMap<number, Expr> {
  return definitionsOf(input.kind === 'Project' ? input.items.filter(({ expr }) => expr.kind === 'Literal') : []);
}

/**
 * MAX(a) BY k → a, when a is a key or a literal; likewise for the other calls that ignore duplicates.
 * A group has at least one row, and all its rows agree on a. Not for a global aggregate: MAX(1) over no rows is NULL.
 */
export const removeCallsOfFixedValues = rule('RemoveCallsOfFixedValues', on('Aggregate'), (node) => {
  if (node.isGlobal || !node.calls.some(({ fn }) => fn.ignoresDuplicates)) return;
  const [literals, keys] = [literalsOf(node.input), node.keySet];
  const items: ProjectItem[] = [];
  const calls = node.calls.filter(({ column, fn, args, filter }) => {
    const fixed = args.flatMap((arg) => literals.get(arg.id) ?? (keys.has(arg) ? arg : []));
    const expr = fn.ignoresDuplicates && !filter && fixed.length === args.length && fn.ofOneRow?.(fixed, column.type);
    if (expr) items.push({ column, expr });
    return !expr;
  });
  return items.length > 0 ? extend(node.with({ calls }), items) : undefined;
});

/**
 * Aggregate(Project(7 AS c, x)) BY k, c → Project(7 AS c, Aggregate(x) BY k): a constant splits no group.
 * One key has to stay, or the aggregate would be global and give a row for an empty input.
 */
export const removeConstantKeys = rule('RemoveConstantKeys', on('Aggregate', on('Project')), (node, input) => {
  const literals = literalsOf(input);
  if (literals.size === 0) return;
  const read = ColumnSet.unionOf(node.calls, columnsOfCall);
  const [constant, varying] = partition(node.keys, (key) => literals.has(key.id) && !read.has(key));
  const removed = ColumnSet.of(varying.length > 0 ? constant : constant.slice(1));
  if (removed.isEmpty) return;
  const [above, below] = partition(input.items, ({ column }) => removed.has(column));
  return extend(
    node.with({ input: project(input.input, below), keys: node.keys.filter((key) => !removed.has(key)) }),
    above,
  );
});

/**
 * Aggregate(x) BY id, name → Aggregate(ANY_VALUE(name), x) BY id, when id determines name: the groups are the same.
 * One key has to stay, or the aggregate would be global and give a row for an empty input.
 */
export const reduceGroupingKeys = rule('ReduceGroupingKeys', on('Aggregate'), (node, { columns }) => {
  if (node.keys.length < 2) return;
  const reduced = reduceColumns(node.input, node.keys);
  const keys = reduced.length > 0 ? reduced : node.keys.slice(0, 1);
  if (keys.length === node.keys.length) return;
  const kept = ColumnSet.of(keys);
  const dropped = node.keys.filter((key) => !kept.has(key));
  const sources = dropped.map((key) => columns.copy(key));
  const renamed = pairUp(dropped, sources);
  const rename = (column: Column): Column => renamed.get(column.id) ?? column;
  const calls = mapCalls(node.calls, { ...UNCHANGED, read: rename });
  const carried = dropped.map((key, i) => aggregateCall(key, ANY_VALUE, [sources[i]]));
  return node.with({ input: renameColumns(node.input, rename), keys, calls: carried.concat(calls) });
});
