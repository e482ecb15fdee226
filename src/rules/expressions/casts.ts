import { evaluateConstant } from '../../rel/expr/compile.ts';
import { call, type Expr, isCallOf, Literal, literal } from '../../rel/expr/expr.ts';
import { CAST, COERCE, IN, IS_DISTINCT_FROM, IS_NOT_DISTINCT_FROM, TRY_CAST } from '../../rel/functions/core.ts';
import { sameRepresentation } from '../../rel/types/coercion.ts';
import { isConstructed, withoutAttribute } from '../../rel/types/families.ts';
import { BOOLEAN, type SqlType, sameType } from '../../rel/types/type.ts';
import { isLosslessCast } from '../../rel/values/cast.ts';
import { compareValues } from '../../rel/values/value.ts';
import { expressionRule } from '../../search/rule.ts';
import { mapShared } from '../../support/lists.ts';
import { isComparison } from './comparisons.ts';

/** What is inside a cast that changes no value. */
export function widened(expr: Expr): Expr | undefined {
  if (!isCallOf(expr, CAST) && !isCallOf(expr, COERCE) && !isCallOf(expr, TRY_CAST)) return;
  const [inner] = expr.args;
  // A cast is how a query turns a time attribute into a plain timestamp.
  const isPlain = !isConstructed(inner.type) && withoutAttribute(inner.type) === inner.type;
  return isPlain && isLosslessCast(inner.type, expr.type) ? inner : undefined;
}

/**
 * CAST(a AS its own type) → a, and CAST(CAST(a AS a wider type) AS its own type) → a.
 * Not through a narrower type: `CAST(CAST(1.5 AS INT) AS DECIMAL(2, 1))` is not 1.5.
 */
export const removeCast = expressionRule('RemoveCast', [CAST, COERCE, TRY_CAST], (cast) => {
  const [operand] = cast.args;
  const original = sameType(operand.type, cast.type) ? widened(cast) : widened(operand);
  if (original && sameType(original.type, cast.type)) return original;
});

/** The literal in a narrower type, if it has the same value there. */
function narrowed(expr: Expr, type: SqlType): Literal | undefined {
  if (expr.kind !== 'Literal') return;
  const value = evaluateConstant(call(CAST, [expr], type));
  if (value === undefined) return;
  const back = evaluateConstant(call(CAST, [literal(value, type)], expr.type));
  if (back !== undefined && compareValues(back, expr.value) === 0) return new Literal(value, type, expr.written);
}

/**
 * CAST(i AS BIGINT) < 5 → i < 5, so that sources and statistics see a bare column; and so for IN.
 * Only if the cast loses nothing and the literal fits the narrower type: `CAST(i AS DOUBLE) < 1.5` is not `i < 1`.
 */
export const unwrapCastInComparison = expressionRule(
  'UnwrapCastInComparison',
  (fn) => isComparison(fn) || fn === IN || fn === IS_NOT_DISTINCT_FROM || fn === IS_DISTINCT_FROM,
  ({ fn, args, span }) => {
    const unwrapped = mapShared(args, (arg) => {
      const inner = widened(arg);
      return inner && sameRepresentation(inner.type, arg.type) ? inner : arg;
    });
    if (unwrapped !== args) return call(fn, unwrapped, BOOLEAN, span);
    const operand = widened(args[0]);
    const literals = operand && args.slice(1).map((arg) => narrowed(arg, operand.type));
    if (operand && literals?.every((each) => each !== undefined))
      return call(fn, [operand, ...literals], BOOLEAN, span);
  },
);
