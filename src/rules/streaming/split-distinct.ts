import { SPLIT_BUCKETS, SPLIT_DISTINCT } from '../../options/streaming.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import { and, bigintLiteral, caseWhen, cast, equals, intLiteral, not } from '../../rel/expr/build.ts';
import { type Column, type ColumnFactory, call, nullOf } from '../../rel/expr/expr.ts';
import { COUNT, isSplittable, MAX, MIN, SUM0 } from '../../rel/functions/aggregate/aggregates.ts';
import { resolveArguments, resolveCall } from '../../rel/functions/resolve.ts';
import { DIVIDE, MOD } from '../../rel/functions/scalar/arithmetic.ts';
import { HASH_CODE } from '../../rel/functions/text/hashes.ts';
import {
  type Aggregate,
  type AggregateCall,
  aggregate,
  aggregateCall,
  expand,
  extend,
  type ProjectItem,
  passThrough,
  project,
  type Rel,
  WindowAggregate,
} from '../../rel/logical/index.ts';
import { isApproximate, isInteger } from '../../rel/types/families.ts';
import { BIGINT, BOOLEAN, DOUBLE, INT, type SqlType } from '../../rel/types/type.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { getOrAdd } from '../../support/cache.ts';

/**
 * COUNT(DISTINCT a) BY k → SUM(n) BY k over COUNT(DISTINCT a) AS n BY k, MOD(HASH_CODE(a), buckets).
 * Equal values fall in one bucket, so none is counted twice, and a busy key's work is spread over many tasks.
 */
export const splitDistinct = rule(
  'SplitDistinctStream',
  on(['Aggregate', 'WindowAggregate']),
  (node, { options, columns: factory }) => {
    if (!options.get(SPLIT_DISTINCT) || node.notes.splitStage) return;
    const { keys, calls } = node.kind === 'Aggregate' ? node : node.spec;
    if (!calls.some(({ distinct }) => distinct) || !calls.every(({ fn }) => isSplittable(fn))) return;
    if (node.kind === 'WindowAggregate') {
      const { isGroupWindow, windowing } = node.spec;
      if (isGroupWindow || windowing.window.isProctime || windowing.window.kind === 'SESSION') return;
    }

    const stages = calls.map((each) => stagesOf(each, factory));
    const bucketed = inBuckets(
      node.input,
      keys,
      stages.flatMap(({ partial }) => partial),
      options.get(SPLIT_BUCKETS),
      factory,
    );
    const results = new Map(stages.map(({ result }) => [result.column.id, result]));
    const top = inTwoStages(
      node,
      bucketed,
      stages.flatMap(({ final }) => final),
    );
    return project(
      top,
      node.columns.map((column) => results.get(column.id) ?? passThrough(column)),
    );
  },
);

interface Stages {
  readonly partial: readonly AggregateCall[];
  readonly final: readonly AggregateCall[];
  readonly result: ProjectItem;
}

function stagesOf(whole: AggregateCall, factory: ColumnFactory): Stages {
  const { column, fn, args } = whole;
  if (fn.rollup) {
    const part = factory.copy(column);
    return {
      partial: [{ ...whole, column: part }],
      final: [aggregateCall(column, fn.rollup(), [part])],
      result: passThrough(column),
    };
  }
  const [sum, count] = [factory.create('$sum', totalType(args)), factory.create('$count', BIGINT)];
  const parts = [
    stagesOf({ ...whole, fn: SUM0, column: sum }, factory),
    stagesOf({ ...whole, fn: COUNT, column: count }, factory),
  ];
  const mean = cast(resolveCall(DIVIDE, [sum, count], [false, false]).expr, column.type);
  return {
    partial: parts.flatMap(({ partial }) => partial),
    final: parts.flatMap(({ final }) => final),
    result: { column, expr: caseWhen(not(equals(count, bigintLiteral(0))), mean) },
  };
}

/** AVG adds up in the widest type, where SUM would wrap around. */
function totalType(args: readonly Column[]): SqlType {
  const { type } = resolveArguments(SUM0, args, [true]);
  return isInteger(type) ? BIGINT : isApproximate(type) ? DOUBLE : type;
}

interface Bucketed {
  readonly input: Rel;
  readonly keys: readonly Column[];
  readonly calls: readonly AggregateCall[];
}

/** With several columns to spread, each row is copied for each, and a call counts only the copy in its bucket. */
function inBuckets(
  rows: Rel,
  keys: readonly Column[],
  calls: readonly AggregateCall[],
  count: number,
  factory: ColumnFactory,
): Bucketed {
  const hashes = new Map<number, ProjectItem>();
  const bucketOf = ({ fn, distinct, args: [arg] }: AggregateCall): Column | undefined => {
    if (!(distinct || fn === MIN || fn === MAX) || ColumnSet.of(keys).has(arg)) return undefined;
    const expr = call(MOD, [call(HASH_CODE, [arg], INT), intLiteral(count)], INT);
    return getOrAdd(hashes, arg.id, () => ({
      column: factory.create(`$f${rows.columns.length + hashes.size}`, INT),
      expr,
    })).column;
  };
  const chosen = calls.map(bucketOf);
  const buckets = [...hashes.values()].map(({ column }) => column);
  const hashed = extend(rows, [...hashes.values()]);
  // A DISTINCT call on a key has no bucket of its own, and would count its value in each of another's.
  const needsCopies = buckets.length > (calls.some(({ distinct }, i) => distinct && !chosen[i]) ? 0 : 1);
  if (!needsCopies) return { input: hashed, keys: keys.concat(buckets), calls };

  const copies = [...new Set(chosen)];
  const [tag, padded] = [factory.create('$e', INT), buckets.map((bucket) => factory.copy(bucket))];
  const projections = copies.map((own, i) => [
    ...rows.columns,
    ...buckets.map((bucket) => (bucket === own ? bucket : nullOf(INT))),
    intLiteral(i),
  ]);
  const tests = calls.map(({ filter }, i) => ({
    column: factory.create(`$g_${i}`, BOOLEAN),
    expr: and([equals(tag, intLiteral(copies.indexOf(chosen[i]))), ...(filter ? [filter] : [])]),
  }));
  return {
    input: extend(expand(hashed, [...rows.columns, ...padded, tag], projections), tests),
    keys: keys.concat(padded),
    calls: calls.map((each, i) => ({ ...each, filter: tests[i].column })),
  };
}

function inTwoStages(
  node: Aggregate | WindowAggregate,
  { input, keys, calls }: Bucketed,
  final: readonly AggregateCall[],
): Rel {
  const [lower, upper] = (['PARTIAL', 'FINAL'] as const).map((splitStage) => ({ ...node.notes, splitStage }));
  if (node.kind === 'Aggregate') return aggregate(aggregate(input, keys, calls, lower), node.keys, final, upper);
  const { spec } = node;
  const [start, end] = ['start', 'end'].flatMap((role) => spec.properties.find((each) => each.role === role) ?? []);
  const windowing = { window: spec.windowing.window, start: start.column, end: end.column };
  const partial = new WindowAggregate(input, { ...spec, keys, calls, properties: [start, end] }, lower);
  return new WindowAggregate(partial, { ...spec, windowing, calls: final }, upper);
}
