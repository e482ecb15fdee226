// Generators of aggregate and window calls.
import { intLiteral } from '../rel/expr/build.ts';
import type { Column } from '../rel/expr/expr.ts';
import { AVG, COUNT, FIRST_VALUE, MAX, MIN, SINGLE_VALUE, SUM, SUM0 } from '../rel/functions/aggregate/aggregates.ts';
import { CUME_DIST, DENSE_RANK, LAG, LEAD, RANK, ROW_NUMBER } from '../rel/functions/aggregate/windows.ts';
import { operandOf } from '../rel/functions/define.ts';
import type { AggregateFunction, SqlFunction } from '../rel/functions/function.ts';
import type { AggregateCall, Frame, FrameBound, WindowCall } from '../rel/logical/index.ts';
import { CURRENT_ROW, UNBOUNDED } from '../rel/logical/index.ts';
import type { Order } from '../rel/order.ts';
import { isNumeric } from '../rel/types/families.ts';
import { BIGINT, type SqlType } from '../rel/types/type.ts';
import type { Draft } from './draft.ts';

const AGGREGATES: readonly AggregateFunction[] = [
  COUNT,
  COUNT,
  COUNT,
  SUM,
  SUM,
  SUM,
  MIN,
  MIN,
  MAX,
  MAX,
  AVG,
  SUM0,
  FIRST_VALUE,
];

const NUMERIC: ReadonlySet<SqlFunction> = new Set([SUM, SUM0, AVG]);
const RANKING: ReadonlySet<SqlFunction> = new Set([ROW_NUMBER, RANK, DENSE_RANK, CUME_DIST]);

/** The type of a call, if the function takes these columns as they are. */
function typeOf(fn: SqlFunction, args: readonly Column[]): SqlType | undefined {
  const resolution = fn.resolve(args.map((arg) => operandOf(arg, true)));
  return resolution?.coercions?.some(Boolean) ? undefined : resolution?.type;
}

/** A call of one of the functions on a column that suits it, or else COUNT(*). */
function generateCall<F extends SqlFunction>(
  { choices, columns: factory }: Draft,
  fn: F,
  columns: readonly Column[],
): { readonly column: Column; readonly fn: F | AggregateFunction; readonly args: readonly Column[] } {
  const suitable = columns.filter(({ type }) => (NUMERIC.has(fn) ? isNumeric(type) : type.kind !== 'ARRAY'));
  const isBare = suitable.length === 0 || (fn === COUNT ? !choices.chance(60) : RANKING.has(fn));
  const args = isBare ? [] : [choices.named(suitable)];
  const type = typeOf(fn, args);
  const chosen = type ? fn : COUNT;
  return { column: factory.create(chosen.name.toLowerCase().replace('$', ''), type ?? BIGINT), fn: chosen, args };
}

export function generateAggregateCall(draft: Draft, columns: readonly Column[]): AggregateCall {
  const { choices, features } = draft;
  const call = generateCall(
    draft,
    choices.chance(3 * features.failing) ? SINGLE_VALUE : choices.named(AGGREGATES),
    columns,
  );
  const flags = columns.filter(({ type }) => type.kind === 'BOOLEAN');
  return {
    ...call,
    distinct: choices.chance(call.args.length > 0 && call.fn !== SINGLE_VALUE ? 25 : 0),
    filter: choices.chance(flags.length > 0 ? 25 : 0) ? choices.named(flags) : undefined,
  };
}

const WINDOW_FUNCTIONS = [ROW_NUMBER, ROW_NUMBER, RANK, DENSE_RANK, LAG, LEAD, CUME_DIST];

export function generateWindowCall(draft: Draft, columns: readonly Column[], order: Order): WindowCall {
  const { choices } = draft;
  if (choices.chance(55)) {
    const frame: Frame = { unit: 'ROWS', start: UNBOUNDED, end: CURRENT_ROW };
    return { ...generateCall(draft, choices.named(WINDOW_FUNCTIONS), columns), distinct: false, frame };
  }
  const unit = choices.chance(50) ? 'ROWS' : 'RANGE';
  const canMeasure = unit === 'ROWS' || (order.length === 1 && order[0].column.type.kind === 'INT');
  const bound = (kind: 'preceding' | 'following', usual: readonly FrameBound[]): FrameBound =>
    choices.chance(canMeasure ? 25 : 0) ? { kind, distance: intLiteral(1) } : choices.of(usual);
  const frame: Frame = {
    unit,
    start: bound('preceding', [UNBOUNDED, UNBOUNDED, CURRENT_ROW]),
    end: bound('following', [UNBOUNDED, CURRENT_ROW]),
  };
  return { ...generateCall(draft, choices.named(AGGREGATES), columns), distinct: false, frame };
}
