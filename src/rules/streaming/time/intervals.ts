import { type Column, type Expr, isCallOf } from '../../../rel/expr/expr.ts';
import { comparisonOf } from '../../../rel/functions/core.ts';
import { MINUS, PLUS } from '../../../rel/functions/scalar/arithmetic.ts';
import { TIMESTAMPADD } from '../../../rel/functions/time/temporal.ts';
import { emitsRight, type Join, type WithinInterval } from '../../../rel/logical/index.ts';
import { timeAttributeOf } from '../../../rel/time.ts';
import { MILLIS_IN } from '../../../rel/values/fields.ts';
import { fail } from '../../../support/error.ts';

/** A time attribute plus some milliseconds. */
interface Shifted {
  readonly time: Column;
  readonly millis: number;
}

/** A month counts as the longest that it can be. */
const MOST_MILLIS_IN: Readonly<Record<string, number>> = { ...MILLIS_IN, MONTH: 31 * MILLIS_IN.DAY };

function millisOf(expr: Expr): number | undefined {
  if (expr.kind !== 'Literal' || expr.value === null) return undefined;
  if (expr.type.kind === 'INTERVAL_YEAR_MONTH') return Number(expr.value) * MOST_MILLIS_IN.MONTH;
  return expr.type.kind === 'INTERVAL_DAY_TIME' ? Number(expr.value) : undefined;
}

function asShifted(expr: Expr): Shifted | undefined {
  if (expr.kind !== 'Call')
    return expr.kind === 'Column' && timeAttributeOf(expr) ? { time: expr, millis: 0 } : undefined;
  if (expr.fn.syntax === 'implicit') return asShifted(expr.args[0]);
  if (expr.fn === TIMESTAMPADD) {
    const [unit, count] = expr.args.map((arg) => (arg.kind === 'Literal' ? arg.value : null));
    const [shifted, millis] = [asShifted(expr.args[2]), MOST_MILLIS_IN[String(unit)]];
    return shifted && millis && count !== null
      ? { ...shifted, millis: shifted.millis + Number(count) * millis }
      : undefined;
  }
  const sign = isCallOf(expr, PLUS) ? 1 : isCallOf(expr, MINUS) ? -1 : 0;
  if (sign === 0) return undefined;
  const [base, amount] = sign > 0 && expr.args[0].kind === 'Literal' ? expr.args.toReversed() : expr.args;
  const [shifted, millis] = [asShifted(base), millisOf(amount)];
  return shifted && millis !== undefined ? { ...shifted, millis: shifted.millis + sign * millis } : undefined;
}

/** What a conjunct says about how far apart the times of the two sides are. An open end is infinite. */
function boundIn(conjunct: Expr, { left, right }: Join): WithinInterval | undefined {
  const comparison = conjunct.kind === 'Call' && conjunct.fn.nulls === 'strict' && comparisonOf(conjunct.fn);
  if (!comparison) return undefined;
  const operands = conjunct.args.map(asShifted);
  const [ofLeft, ofRight] = [left, right].map(({ columnSet }) =>
    operands.find((each) => each && columnSet.has(each.time)),
  );
  if (!ofLeft || !ofRight) return undefined;
  const [below, at, above] = (ofLeft === operands[0] ? [-1, 0, 1] : [1, 0, -1]).map((order) => comparison.holds(order));
  if (below && above) return undefined;
  const [distance, strictness] = [ofRight.millis - ofLeft.millis, at ? 0 : 1];
  return {
    kind: 'IntervalJoin',
    leftTime: ofLeft.time,
    rightTime: ofRight.time,
    lower: below ? -Infinity : distance + strictness,
    upper: above ? Infinity : distance - strictness,
  };
}

/**
 * The interval within which a join's rows meet, if its condition bounds a pair of time attributes both ways.
 * As in Flink, it must do so exactly once each way: with a third bound it is a regular join.
 */
export function intervalOf(join: Join): WithinInterval | undefined {
  if (!emitsRight(join.type)) return undefined;
  const bounds = join.conjuncts.flatMap((conjunct) => boundIn(conjunct, join) ?? []);
  const [lowers, uppers] = [bounds.map(({ lower }) => lower), bounds.map(({ upper }) => upper)].map((ends) =>
    ends.filter(Number.isFinite),
  );
  if (lowers.length !== 1 || uppers.length !== 1) return undefined;
  const { leftTime, rightTime } = bounds[0];
  const isOnePair = bounds.every((each) => each.leftTime.id === leftTime.id && each.rightTime.id === rightTime.id);
  if (!isOnePair || timeAttributeOf(leftTime) !== timeAttributeOf(rightTime)) return undefined;
  if (leftTime.type.kind === rightTime.type.kind) return { ...bounds[0], lower: lowers[0], upper: uppers[0] };
  const reason = `An interval join cannot compare a ${leftTime.type.kind} with a ${rightTime.type.kind}`;
  fail('TYPE_MISMATCH', reason, join.notes.span, 'declare both times with the same type');
}
