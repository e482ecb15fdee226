import { sameExpr } from '../../rel/equality.ts';
import { equals, isNotNull, not } from '../../rel/expr/build.ts';
import { call, type Expr, FALSE, isDeterministic, nullOf } from '../../rel/expr/expr.ts';
import { comparisonOf, EQUALS, IN, NOT_EQUALS } from '../../rel/functions/core.ts';
import type { ScalarFunction } from '../../rel/functions/function.ts';
import { LIKE } from '../../rel/functions/text/like.ts';
import { isConstructed } from '../../rel/types/families.ts';
import { BOOLEAN } from '../../rel/types/type.ts';
import { expressionRule } from '../../search/rule.ts';
import { isNullLiteral, truthOf, withoutRepeats } from './terms.ts';

export const isComparison = (fn: ScalarFunction): boolean => comparisonOf(fn) !== undefined;

/**
 * 1 < a → a > 1, which is the form that other rules and the estimator look for.
 * The mirrored comparison means the same.
 */
export const moveLiteralRight = expressionRule('MoveLiteralRight', isComparison, ({ fn, args: [a, b], span }) => {
  const comparison = comparisonOf(fn);
  if (comparison && a.kind === 'Literal' && b.kind !== 'Literal') return call(comparison.mirror, [b, a], BOOLEAN, span);
});

/**
 * a = a → TRUE, and a < a → FALSE. If a can be NULL, only in a condition, where the first is `a IS NOT NULL`.
 * Not for `RAND() = RAND()`.
 */
export const compareWithItself = expressionRule('CompareWithItself', isComparison, ({ fn, args: [a, b] }, scope) => {
  if (!sameExpr(a, b) || !isDeterministic(a) || isConstructed(a.type)) return;
  const holds = comparisonOf(fn)?.holds(0) === true;
  if (!scope.isNullable(a)) return truthOf(holds);
  if (scope.isCondition) return holds ? isNotNull(a) : FALSE;
});

/**
 * p = TRUE → p, and p = FALSE → NOT p.
 * Both forms are NULL when p is.
 */
export const compareWithTruth = expressionRule('CompareWithTruth', [EQUALS, NOT_EQUALS], ({ fn, args: [a, b] }) => {
  if (b.kind === 'Literal' && typeof b.value === 'boolean') return b.value === (fn === EQUALS) ? a : not(a);
});

/**
 * a IN (1, 1, 2) → a IN (1, 2), and a IN (1) → a = 1.
 * A NULL item goes only in a condition: `a NOT IN (1, NULL)` is never TRUE.
 */
export const simplifyInList = expressionRule('SimplifyInList', [IN], ({ args, span }, { isCondition }) => {
  const [value] = args;
  if (isNullLiteral(value)) return nullOf(BOOLEAN);
  const items = withoutRepeats(args.filter((item, i) => i > 0 && !(isCondition && isNullLiteral(item))));
  if (items.length <= 1) return items.length === 0 ? FALSE : equals(value, items[0]);
  if (items.length < args.length - 1) return call(IN, [value, ...items], BOOLEAN, span);
});

/**
 * s LIKE 'abc' → s = 'abc', and in a condition s LIKE '%' → s IS NOT NULL.
 * A pattern with no wildcard and no escape matches only itself.
 */
export const simplifyLike = expressionRule('SimplifyLike', [LIKE], ({ args }, { isCondition }): Expr | undefined => {
  const [text, pattern] = args;
  if (args.length > 2 || pattern.kind !== 'Literal' || typeof pattern.value !== 'string') return;
  if (!/[%_\\]/.test(pattern.value)) return equals(text, pattern);
  if (isCondition && /^%+$/.test(pattern.value)) return isNotNull(text);
});
