import { sameExpr } from '../../rel/equality.ts';
import { and, equals, isNotNull, not, or } from '../../rel/expr/build.ts';
import { call, type Expr, FALSE, isCallOf, isDeterministic, type Literal, TRUE } from '../../rel/expr/expr.ts';
import { ExprMap } from '../../rel/expr/expr-map.ts';
import {
  AND,
  comparisonOf,
  GREATER,
  GREATER_OR_EQUAL,
  IN,
  LESS,
  LESS_OR_EQUAL,
  NOT,
  NOT_EQUALS,
  OR,
} from '../../rel/functions/core.ts';
import { isConstructed } from '../../rel/types/families.ts';
import { BOOLEAN } from '../../rel/types/type.ts';
import { expressionRule } from '../../search/rule.ts';
import { flatMap, sum } from '../../support/lists.ts';
import {
  above,
  BOTTOM,
  below,
  type Cut,
  complementOf,
  intersectionOf,
  pointOf,
  type Range,
  type RangeSet,
  TOP,
  unionOf,
} from './range-set.ts';

const isConnective = (term: Expr): boolean => isCallOf(term, AND) || isCallOf(term, OR) || isCallOf(term, NOT);

/** The one expression that a term compares with literals, if that is all it does. The term is NULL just when that is. */
export function operandOf(term: Expr): Expr | undefined {
  if (term.kind !== 'Call' || !isDeterministic(term)) return;
  const { fn, args } = term;
  if (isConnective(term)) {
    const [operand, ...others] = args.map(operandOf);
    return operand && others.every((other) => other && sameExpr(other, operand)) ? operand : undefined;
  }
  if ((fn !== IN && !comparisonOf(fn)) || args[0].kind === 'Literal' || isConstructed(args[0].type)) return;
  return args.every((arg, i) => i === 0 || (arg.kind === 'Literal' && arg.value !== null)) ? args[0] : undefined;
}

/** The values of its operand for which a term is TRUE. */
function rangesOf(term: Expr): RangeSet {
  if (isCallOf(term, AND)) return intersectionOf(term.args.map(rangesOf));
  if (isCallOf(term, OR)) return unionOf(flatMap(term.args, rangesOf));
  if (isCallOf(term, NOT)) return complementOf(rangesOf(term.args[0]));
  const literals = term.args.slice(1) as Literal[];
  const comparison = term.kind === 'Call' ? comparisonOf(term.fn) : undefined;
  if (!comparison) return unionOf(literals.map((item) => [below(item), above(item)]));
  const cuts = [BOTTOM, below(literals[0]), above(literals[0]), TOP];
  return unionOf(flatMap([-1, 0, 1], (order, i): Range[] => (comparison.holds(order) ? [[cuts[i], cuts[i + 1]]] : [])));
}

/** The comparison that is TRUE on one side of a cut; none at the ends. */
function beyond(operand: Expr, { literal, side }: Cut, direction: 'above' | 'below'): Expr[] {
  const [justBelow, justAbove] = direction === 'above' ? [GREATER_OR_EQUAL, GREATER] : [LESS, LESS_OR_EQUAL];
  return literal ? [call(side < 0 ? justBelow : justAbove, [operand, literal], BOOLEAN)] : [];
}

const inList = (operand: Expr, points: readonly Literal[]): Expr =>
  points.length === 1 ? equals(operand, points[0]) : call(IN, [operand, ...points], BOOLEAN);

const notInList = (operand: Expr, points: readonly Literal[]): Expr =>
  points.length === 1 ? call(NOT_EQUALS, [operand, points[0]], BOOLEAN) : not(inList(operand, points));

const pointsOf = (set: RangeSet): Literal[] => flatMap(set, (range) => pointOf(range) ?? []);

/** Terms to OR: a list of the set's single values, and its other ranges. */
function asDisjuncts(operand: Expr, set: RangeSet): Expr[] {
  const points = pointsOf(set);
  const ranges = set
    .filter((range) => !pointOf(range))
    .map(([low, high]) => and([...beyond(operand, low, 'above'), ...beyond(operand, high, 'below')]));
  return points.length > 0 ? [inList(operand, points), ...ranges] : ranges;
}

/** Terms to AND: one that rules out each gap, and a list for the gaps of a single value. */
function asConjuncts(operand: Expr, gaps: RangeSet): Expr[] {
  const points = pointsOf(gaps);
  const bounds = gaps
    .filter((gap) => !pointOf(gap))
    .map(([low, high]) => or([...beyond(operand, low, 'below'), ...beyond(operand, high, 'above')]));
  return points.length > 0 ? [...bounds, notInList(operand, points)] : bounds;
}

const countTests = (terms: readonly Expr[]): number =>
  sum(terms, (term) => (isConnective(term) ? countTests(term.args) : 1));

/** How many tests `asDisjuncts` or `asConjuncts` makes of these ranges. */
function testsFor(set: RangeSet): number {
  const bounds = sum(set, (range) => (pointOf(range) ? 0 : range.filter((cut) => cut.literal).length));
  return bounds + Number(set.some(pointOf));
}

/** The set as a condition, in whichever form takes fewer tests. It must be neither empty nor everything. */
function describe(operand: Expr, set: RangeSet): Expr {
  const gaps = complementOf(set);
  return testsFor(gaps) <= testsFor(set) ? and(asConjuncts(operand, gaps)) : or(asDisjuncts(operand, set));
}

/** What to make of terms that hold for every value of their operand, or for none, if anything. NULL is the catch. */
type Verdict = (operand: Expr, holds: boolean) => Expr | undefined;

export const verdictInCondition: Verdict = (operand, holds) => (holds ? isNotNull(operand) : FALSE);

/** Merges the terms on each operand into one, in the place of the first, where that leaves fewer tests. */
export function mergeRanges(terms: readonly Expr[], connective: 'AND' | 'OR', verdict: Verdict): Expr[] | undefined {
  const replacements = new Map<number, Expr | undefined>();
  for (const [operand, places] of placesByOperand(terms)) {
    if (places.length < 2) continue;
    const group = places.map((place) => terms[place]);
    const set = connective === 'AND' ? intersectionOf(group.map(rangesOf)) : unionOf(flatMap(group, rangesOf));
    const isDecided = set.length === 0 || (set[0][0] === BOTTOM && set[0][1] === TOP);
    const merged = isDecided ? verdict(operand, set.length > 0) : describe(operand, set);
    if (!merged || countTests([merged]) >= countTests(group)) continue;
    for (const place of places) replacements.set(place, place === places[0] ? merged : undefined);
  }
  if (replacements.size > 0)
    return flatMap(terms, (term, i) => (replacements.has(i) ? (replacements.get(i) ?? []) : term));
}

function placesByOperand(terms: readonly Expr[]): readonly (readonly [Expr, readonly number[]])[] {
  if (terms.length < 2) return [];
  const places = new ExprMap<number[]>();
  terms.forEach((term, i) => {
    const operand = operandOf(term);
    if (operand && !places.get(operand)?.push(i)) places.set(operand, [i]);
  });
  return places.entries;
}

/**
 * a = 1 OR a = 2 → a IN (1, 2), a > 1 AND a > 5 → a > 5, and a < 1 AND a > 5 → FALSE.
 * AND and OR intersect and unite the sets of values that pass. Mind NULL: `a < 1 OR a >= 1` is not always TRUE.
 */
export const mergeRangeTerms = expressionRule('MergeRangeTerms', [AND, OR], ({ fn, args }, scope) => {
  const verdict: Verdict = (operand, holds) => {
    if (!scope.isNullable(operand)) return holds ? TRUE : FALSE;
    return scope.isCondition ? verdictInCondition(operand, holds) : undefined;
  };
  const merged = mergeRanges(args, fn === AND ? 'AND' : 'OR', verdict);
  return merged && (fn === AND ? and(merged) : or(merged));
});
