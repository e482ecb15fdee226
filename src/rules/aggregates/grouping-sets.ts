import { RUNTIME_MODE } from '../../options/planner.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import { equals } from '../../rel/expr/build.ts';
import {
  type Column,
  type ColumnFactory,
  call,
  type Expr,
  type Literal,
  literal,
  nullOf,
  TRUE,
} from '../../rel/expr/expr.ts';
import { CASE } from '../../rel/functions/core.ts';
import {
  type Aggregate,
  aggregate,
  columnsOfCall,
  expand,
  extend,
  type GroupingSets,
  type Rel,
  select,
  union,
  values,
} from '../../rel/logical/index.ts';
import { copyPlan, pairUp } from '../../rel/substitute.ts';
import { BIGINT, BOOLEAN, INT } from '../../rel/types/type.ts';
import { on } from '../../search/pattern.ts';
import { type RuleContext, required, rule } from '../../search/rule.ts';

/**
 * GroupingSets(x) → Aggregate(Expand(x)) BY keys, $e: a copy of each row for each set, with NULL for the keys that
 * the set lacks and the set's tag in $e. In a batch the empty set has a row even when x has none, as in
 * `SELECT COUNT(*) FROM empty GROUP BY ROLLUP (a)`, so its group gets one more row, which no call counts.
 */
export const expandGroupingSets = required(
  rule('ExpandGroupingSets', on('GroupingSets'), (node, context) => lowerGroupingSets(node, context)),
);

export function lowerGroupingSets(node: GroupingSets, { columns: factory, options }: RuleContext): Rel {
  const { input, keys, sets, setIndex, calls, notes } = node;
  const isStreaming = options.get(RUNTIME_MODE) === 'streaming';
  const masks = isStreaming ? masksOf(node) : undefined;
  const tags = masks ?? sets.map((_, i) => literal(i, INT));
  const tag = masks ? factory.create('$e', BIGINT) : setIndex.named('$e');

  const read = ColumnSet.unionOf(calls, columnsOfCall);
  const args = input.columns.filter((column) => read.has(column));
  const keyColumns = keys.map(({ column }) => column);
  const projections = sets.map((set, i) => {
    const keyValues = keys.map(({ source }, key): Expr => (set.includes(key) ? source : nullOf(source.type)));
    return keyValues.concat(args, tags[i]);
  });
  const grouped = aggregate(
    expand(input, keyColumns.concat(args, tag), projections),
    [...keyColumns, tag],
    calls,
    notes,
  );

  if (masks) return select(extend(grouped, [{ column: setIndex, expr: indexOf(tag, masks) }]), node.columns);
  const emptySets = tags.filter((_, i) => sets[i].length === 0);
  return isStreaming || emptySets.length === 0 ? grouped : withGroupsFor(emptySets, tag, grouped, factory);
}

/** Flink's tags: a bit for each key that the set lacks. Undefined when they would not tell the sets apart. */
function masksOf({ keys, sets }: GroupingSets): Literal[] | undefined {
  const masks = sets.map((set) => keys.reduce((mask, _, key) => mask * 2n + (set.includes(key) ? 0n : 1n), 0n));
  return keys.length < 64 && new Set(masks).size === masks.length
    ? masks.map((mask) => literal(mask, BIGINT))
    : undefined;
}

function indexOf(tag: Column, tags: readonly Literal[]): Expr {
  const last = literal(tags.length - 1, INT);
  return tags.length === 1
    ? last
    : call(CASE, [...tags.slice(0, -1).flatMap((each, i) => [equals(tag, each), literal(i, INT)]), last], INT);
}

/** Adds a row of NULLs for each of the tags. The calls that would count such a row get a filter against it. */
function withGroupsFor(tags: readonly Literal[], tag: Column, node: Aggregate, factory: ColumnFactory): Rel {
  const isReal = factory.create('$real', BOOLEAN);
  const calls = node.calls.map((call) =>
    call.filter || (call.fn.ignoresNulls && call.args.length > 0) ? call : { ...call, filter: isReal },
  );
  const real = extend(node.input, calls.some((call) => call.filter === isReal) ? [{ column: isReal, expr: TRUE }] : []);
  const [realColumns, extraColumns] = [0, 1].map(() => real.columns.map((column) => factory.copy(column)));
  const rows = tags.map((value) => real.columns.map(({ id, type }) => (id === tag.id ? value : nullOf(type))));
  const input = union(real.columns, [
    { input: copyPlan(real, factory, pairUp(real.columns, realColumns)).plan, columns: realColumns },
    { input: values(extraColumns, rows), columns: extraColumns },
  ]);
  return node.with({ input, calls });
}
