// Substrait's aggregate and window functions, as Flink's.
import { bigintLiteral } from '../rel/expr/build.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import { ANY_VALUE, SUM0 } from '../rel/functions/aggregate/aggregates.ts';
import type { AggregateFunction, WindowFunction } from '../rel/functions/function.ts';
import { resolveArguments } from '../rel/functions/resolve.ts';
import { BUILT_IN_FUNCTIONS } from '../rel/functions/table.ts';
import type { Frame, FrameBound } from '../rel/logical/index.ts';
import { CURRENT_ROW, UNBOUNDED } from '../rel/logical/ordered.ts';
import { isInteger } from '../rel/types/families.ts';
import { BIGINT, DOUBLE, type SqlType } from '../rel/types/type.ts';
import { type Bound, exprOf, isDeclaredNullable } from '../sql/binder/bound.ts';
import { asDeclared, castTo } from './calls.ts';
import type { Context } from './context.ts';
import type { Invocation } from './invocation.ts';
import type { Node } from './node.ts';
import { readLiteral } from './types.ts';

interface Measure {
  readonly column: Column;
  readonly fn: AggregateFunction | WindowFunction;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  /** The column, in the type that the plan declares. */
  readonly result: Bound;
}

const SAME_NAME =
  /^(count|sum|avg|min|max|approx_count_distinct|row_number|(dense_|percent_)?rank|cume_dist|ntile|lag|lead|(stddev|var)_(pop|samp)|stddev)$/;

function functionOf({ name, keywords, options }: Invocation): Measure['fn'] | undefined {
  if (name === 'sum0') return SUM0;
  if (name === 'any_value') return ANY_VALUE;
  const suffix = (keywords[0] ?? options.get('distribution')) === 'POPULATION' ? 'POP' : 'SAMP';
  const renamed = new Map(
    Object.entries({
      std_dev: `STDDEV_${suffix}`,
      variance: `VAR_${suffix}`,
      var: 'VAR_SAMP',
      bool_and: 'MIN',
      bool_or: 'MAX',
    }),
  );
  const ours = SAME_NAME.test(name) ? name : renamed.get(name);
  return ours ? (BUILT_IN_FUNCTIONS.require(ours) as Measure['fn']) : undefined;
}

/** Flink sums and averages in the type of the argument. */
function widened({ name, declared }: Invocation, { type }: Expr): SqlType {
  if (/^(std|var)/.test(name)) return DOUBLE;
  if (name.startsWith('sum')) return isInteger(type) ? BIGINT : type.kind === 'FLOAT' ? DOUBLE : type;
  return name === 'avg' && declared && isInteger(type) && !isInteger(declared) ? declared : type;
}

export function readMeasure(node: Node, invocation: Invocation, context: Context): Measure {
  node.get('phase').choose('AGGREGATION_PHASE', { UNSPECIFIED: true, INITIAL_TO_RESULT: true });
  const distinct = node
    .get('invocation')
    .choose('AGGREGATION_INVOCATION', { UNSPECIFIED: false, ALL: false, DISTINCT: true });
  const fn = functionOf(invocation) ?? node.unsupported(`the function ${invocation.name}`);
  return node.blamedFor(() => {
    const countsRows =
      invocation.name === 'count' &&
      !distinct &&
      invocation.args.every(({ expr }) => expr.kind === 'Literal' && expr.value !== null);
    const given = countsRows ? [] : invocation.args.map((arg) => castTo(arg, widened(invocation, arg.expr)));
    const { type, args } = resolveArguments(fn, given.map(exprOf), given.map(isDeclaredNullable));
    const column = context.columns.create(invocation.name, type);
    return {
      column,
      fn,
      args,
      distinct,
      result: asDeclared({ expr: column, nullable: fn.nullResult !== 'never' }, invocation.declared),
    };
  });
}

function boundOf(node: Node): FrameBound {
  if (!node.exists) return UNBOUNDED;
  const [kind, bound] = node.oneOf();
  if (kind === 'unbounded' || kind === 'currentRow') return kind === 'unbounded' ? UNBOUNDED : CURRENT_ROW;
  if (kind !== 'preceding' && kind !== 'following') return bound.malformed(`a frame has no bound '${kind}'`);
  const given = bound.get('offsetExpr');
  const distance = given.exists ? readLiteral(given.need('literal')) : bigintLiteral(bound.get('offset').long());
  if (!isInteger(distance.type) || distance.value === null || Number(distance.value) < 0)
    bound.unsupported('a distance that is not a whole number');
  return { kind, distance };
}

export function readFrame(call: Node, keys: readonly SqlType[]): Frame {
  const unit = call
    .get('boundsType')
    .choose('BOUNDS_TYPE', { UNSPECIFIED: 'ROWS', ROWS: 'ROWS', RANGE: 'RANGE' } as const);
  const [start, end] = ['lowerBound', 'upperBound'].map((name) => boundOf(call.get(name)));
  if (unit === 'RANGE' && ('distance' in start || 'distance' in end) && !(keys.length === 1 && isInteger(keys[0])))
    call.unsupported('a range with a distance over anything but one integer');
  return { unit, start, end };
}
