import { and, conjunctsOf, not, or } from '../../rel/expr/build.ts';
import { call, type Expr, isCallOf, isDeterministic } from '../../rel/expr/expr.ts';
import {
  AND,
  comparisonOf,
  EQUALS,
  IS_DISTINCT_FROM,
  IS_FALSE,
  IS_NOT_DISTINCT_FROM,
  IS_NOT_FALSE,
  IS_NOT_NULL,
  IS_NOT_TRUE,
  IS_NULL,
  IS_TRUE,
  NOT,
  OR,
} from '../../rel/functions/core.ts';
import type { ScalarFunction } from '../../rel/functions/function.ts';
import { BOOLEAN } from '../../rel/types/type.ts';
import { expressionRule } from '../../search/rule.ts';
import { isHarmless } from '../filters/movable.ts';
import { isLiteralOf, isNullLiteral, setOf, truthOf, withoutRepeats } from './terms.ts';

const connect = (fn: ScalarFunction, terms: readonly Expr[]): Expr => (fn === AND ? and(terms) : or(terms));

const OPPOSITE_TESTS = new Map(
  [
    [IS_NULL, IS_NOT_NULL],
    [IS_TRUE, IS_NOT_TRUE],
    [IS_FALSE, IS_NOT_FALSE],
    [IS_DISTINCT_FROM, IS_NOT_DISTINCT_FROM],
  ].flatMap(([a, b]) => [[a, b] as const, [b, a] as const]),
);

/** NOT of the expression, where that can be said without a NOT. */
function negationOf(expr: Expr): Expr | undefined {
  if (expr.kind !== 'Call') return;
  if (expr.fn === NOT) return expr.args[0];
  const opposite = OPPOSITE_TESTS.get(expr.fn) ?? comparisonOf(expr.fn)?.negation;
  return opposite && call(opposite, expr.args, BOOLEAN, expr.span);
}

/**
 * p AND (q AND TRUE) AND p → p AND q, and p AND FALSE → FALSE; and so for OR.
 * These hold when p is NULL too. A literal NULL counts as FALSE only in a condition: `SELECT p OR NULL` is not p.
 */
export const simplifyConnective = expressionRule('SimplifyConnective', [AND, OR], ({ fn, args }, { isCondition }) => {
  const decisive = fn === OR;
  const is = (value: boolean, term: Expr): boolean =>
    isLiteralOf(term, value) || (isCondition && !value && isNullLiteral(term));
  if (args.some((term) => is(decisive, term))) return truthOf(decisive);
  const isUntidy = args.length < 2 || args.some((term) => isCallOf(term, fn) || is(!decisive, term));
  const flat = isUntidy
    ? args.flatMap((term) => (isCallOf(term, fn) ? term.args : is(!decisive, term) ? [] : term))
    : args;
  const terms = withoutRepeats(flat);
  if (terms !== args) return connect(fn, terms);
});

/**
 * p AND NOT p → FALSE, and a IS NULL OR a IS NOT NULL → TRUE.
 * Only if p is never NULL, or for AND in a condition: `WHERE p OR NOT p` drops the rows where p is NULL.
 */
export const removeOpposites = expressionRule('RemoveOpposites', [AND, OR], ({ fn, args }, scope) => {
  const negative = args.filter((term) => isCallOf(term, NOT) || isCallOf(term, IS_NULL));
  if (negative.length === 0) return;
  const terms = setOf(args);
  const meetsOpposite = (term: Expr): boolean =>
    isDeterministic(term) &&
    terms.has(negationOf(term) ?? not(term)) &&
    ((fn === AND && scope.isCondition) || !scope.isNullable(term));
  if (negative.some(meetsOpposite)) return truthOf(fn === OR);
});

/**
 * NOT (a < b AND p) → a >= b OR NOT p, and NOT (a IS NULL) → a IS NOT NULL.
 * De Morgan's laws hold with three values, and a comparison is NULL just when its opposite is.
 */
export const pushNot = expressionRule('PushNot', [NOT], ({ args: [operand] }) => {
  if (isCallOf(operand, AND)) return or(operand.args.map((term) => not(term)));
  if (isCallOf(operand, OR)) return and(operand.args.map((term) => not(term)));
  return negationOf(operand);
});

/** The term as it is, and the other way round if it is an equality. */
const spellingsOf = (term: Expr): Expr[] =>
  isCallOf(term, EQUALS) ? [term, call(EQUALS, term.args.toReversed(), BOOLEAN)] : [term];

/**
 * (p AND q) OR (p AND r) → p AND (q OR r), and p OR (p AND q) → p. This uncovers join keys.
 * AND distributes over OR with three values too. Not if p can fail, since it now comes first.
 */
export const factorOr = expressionRule('FactorOr', [OR], ({ args }) => {
  if (!args.some((term) => isCallOf(term, AND))) return;
  const disjuncts = args.map(conjunctsOf);
  let common = disjuncts[0].filter(isHarmless);
  for (const terms of disjuncts.slice(1)) {
    const present = setOf(terms);
    common = common.filter((term) => spellingsOf(term).some((spelling) => present.has(spelling)));
    if (common.length === 0) return;
  }
  const factored = setOf(common.flatMap(spellingsOf));
  return and([...common, or(disjuncts.map((terms) => and(terms.filter((term) => !factored.has(term)))))]);
});

/**
 * p IS TRUE → p, p IS FALSE → NOT p, and their opposites. This makes the NOT IN of columns without NULLs an equality.
 * Only if p is never NULL or, for those two, in a condition: `WHERE p IS NOT FALSE` keeps the rows where p is NULL.
 */
export const removeTruthTest = expressionRule(
  'RemoveTruthTest',
  [IS_TRUE, IS_FALSE, IS_NOT_TRUE, IS_NOT_FALSE],
  ({ fn, args: [operand] }, scope) => {
    const isFalseForNull = fn === IS_TRUE || fn === IS_FALSE;
    if (!(isFalseForNull && scope.isCondition) && scope.isNullable(operand)) return;
    return fn === IS_TRUE || fn === IS_NOT_FALSE ? operand : not(operand);
  },
);
