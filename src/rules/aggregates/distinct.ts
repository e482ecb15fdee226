import { distinctColumns } from '../../rel/expr/columns.ts';
import { type Column, type ColumnFactory, type Expr, nullOf, TRUE } from '../../rel/expr/expr.ts';
import { ANY_VALUE } from '../../rel/functions/aggregate/aggregates.ts';
import {
  type Aggregate,
  type AggregateCall,
  aggregate,
  expand,
  extend,
  type Rel,
  select,
} from '../../rel/logical/index.ts';
import { BOOLEAN } from '../../rel/types/type.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { groupBy } from '../../support/lists.ts';
import { restoringEmptyResults } from './empty-input.ts';
import { inStages } from './stages.ts';

/** The Expand grows with the square of this. Past it, each group keeps sets of the values it has seen. */
const MAX_DISTINCT_INPUTS = 64;

const inputsOf = ({ args, filter }: AggregateCall): readonly Column[] => (filter ? [...args, filter] : args);

/** The DISTINCT calls, grouped by what they read. */
function distinctGroups({ calls }: Aggregate): AggregateCall[][] {
  const signatureOf = ({ args, filter }: AggregateCall): string => `${args.map(({ id }) => id)};${filter?.id}`;
  return [
    ...groupBy(
      calls.filter((call) => call.distinct),
      signatureOf,
    ).values(),
  ];
}

/**
 * Aggregate(COUNT(DISTINCT a), SUM(b), x) BY k → Aggregate(COUNT(a), SUM(s), Aggregate(SUM(b) AS s, x) BY k, a) BY k.
 * The lower aggregate leaves each a once in a group. The other calls must be ones that can be rolled up.
 */
export const splitDistinctAggregate = rule('SplitDistinctAggregate', on('Aggregate'), (node, { columns }) => {
  const groups = distinctGroups(node);
  const stages =
    groups.length === 1 &&
    inStages(
      node.calls.filter((call) => !call.distinct),
      columns,
    );
  if (!stages) return;
  const [distinct] = groups;
  const lower = aggregate(node.input, distinctColumns(node.keys.concat(inputsOf(distinct[0]))), stages.partial);
  return node.with({
    input: lower,
    calls: distinct.map((call): AggregateCall => ({ ...call, distinct: false })).concat(stages.final),
  });
});

/**
 * Aggregate(COUNT(DISTINCT a), COUNT(DISTINCT b), x) → Aggregate(COUNT(a), COUNT(b), Aggregate(Expand(x)) BY a, b).
 * Each row is copied once for each argument, with NULL for the others and a flag that filters the calls, so the lower
 * aggregate leaves each value once. Calls without DISTINCT get a copy of their own, and finish in the lower aggregate.
 */
export const expandDistinctAggregate = rule('ExpandDistinctAggregate', on('Aggregate'), (node, { columns }) => {
  const groups = distinctGroups(node);
  if (groups.length === 0 || groups.length > MAX_DISTINCT_INPUTS) return;
  const distinct = groups.map((calls) => laneOf(calls, columns));
  const plainCalls = node.calls.filter((call) => !call.distinct);
  const restored = restoringEmptyResults(plainCalls, columns);
  const plain = plainCalls.length > 0 ? [laneOf(restored.calls, columns)] : [];

  const partial = plain.flatMap(({ calls }) => calls.map((call) => ({ ...call, column: columns.copy(call.column) })));
  const lowerKeys = node.keys.concat(
    distinct.flatMap((lane) => lane.columns),
    plain.map((lane) => lane.flag),
  );
  const lower = aggregate(expandLanes(node, distinct.concat(plain)), lowerKeys, partial);
  const finished = partial.map(({ column }, i) => ({
    column: restored.calls[i].column,
    fn: ANY_VALUE,
    args: [column],
    distinct: false,
    filter: plain[0].flag,
  }));
  const upper = node.with({ input: lower, calls: distinct.flatMap((lane) => lane.calls).concat(finished) });
  return select(extend(upper, restored.items), node.columns);
});

/** Columns of an Expand that are NULL in all its copies of a row but one, and the calls that read them. */
interface Lane {
  readonly columns: readonly Column[];
  readonly values: readonly Expr[];
  /** TRUE in the lane's own copy. */
  readonly flag: Column;
  readonly calls: readonly AggregateCall[];
}

function laneOf(calls: readonly AggregateCall[], factory: ColumnFactory): Lane {
  const sources = distinctColumns(calls.flatMap(inputsOf));
  const copies = new Map(sources.map((source) => [source.id, factory.copy(source)]));
  const copyOf = (column: Column): Column => copies.get(column.id) ?? column;
  const flag = factory.create('$g', BOOLEAN);
  return {
    columns: [...copies.values(), flag],
    values: [...sources, TRUE],
    flag,
    calls: calls.map((call) => ({
      ...call,
      distinct: false,
      args: call.args.map(copyOf),
      filter: call.filter ? copyOf(call.filter) : flag,
    })),
  };
}

function expandLanes({ input, keys }: Aggregate, lanes: readonly Lane[]): Rel {
  const projections = lanes.map((own) => [
    ...keys,
    ...lanes.flatMap((lane) => (lane === own ? lane.values : lane.columns.map(({ type }) => nullOf(type)))),
  ]);
  return expand(input, keys.concat(lanes.flatMap((lane) => lane.columns)), projections);
}
