// Conjuncts that order a value of one relation against a value of another, in one form.

import { sameExpr } from '../../rel/equality.ts';
import { coalesce, conjunctsOf, predicate } from '../../rel/expr/build.ts';
import { type Expr, isCallOf, literal, TRUE } from '../../rel/expr/expr.ts';
import {
  CASE,
  comparisonOf,
  EQUALS,
  IS_NOT_FALSE,
  IS_NULL,
  IS_TRUE,
  NOT,
  NOT_EQUALS,
  OR,
} from '../../rel/functions/core.ts';
import { DIVIDE, MINUS, PLUS } from '../../rel/functions/scalar/arithmetic.ts';
import { substitute } from '../../rel/substitute.ts';
import { mapArgs, sizeOf } from '../../rel/transform.ts';
import { MILLIS_PER_DAY } from '../../rel/values/datetime.ts';
import { type Point, pointOf, scaleOf, valueAt } from '../../stats/point.ts';
import { partition } from '../../support/lists.ts';
import { isEvaluable } from '../conditions/evaluation.ts';
import { uncast } from '../conditions/restrictions.ts';
import type { Cut } from '../conditions/value-set.ts';
import { DerivedProfile } from '../operators/derived-profile.ts';
import type { Profile } from '../profile.ts';

/** `subject` lies above or below `factor * bound + offset`, in points. */
export interface Inequality {
  readonly subject: Expr;
  readonly bound: Expr;
  readonly factor: number;
  readonly offset: number;
  readonly isAbove: boolean;
  readonly isStrict: boolean;
}

export const mirrored = ({ subject, bound, factor, offset, isAbove, isStrict }: Inequality): Inequality => ({
  subject: bound,
  bound: subject,
  factor: 1 / factor,
  offset: -offset / factor,
  isAbove: isAbove !== factor > 0,
  isStrict,
});

/** Where an inequality cuts its subject's values, when its bound has a point. */
export const cutOf = ({ factor, offset, isAbove, isStrict }: Inequality, bound: Point): Cut => ({
  point: typeof bound === 'string' ? bound : factor * bound + offset,
  isAfter: isAbove === isStrict,
});

/** Stacked projections could double an expression at each level. */
const LARGEST_EXPRESSION = 64;

/** An expression with computed columns replaced by their definitions, which show whose values it reads. */
function spelledOut(expr: Expr, leaves: readonly Profile[]): Expr {
  return leaves.reduceRight((result: Expr, leaf) => {
    const definitions = leaf instanceof DerivedProfile ? leaf.derivation.definitions : undefined;
    const next = definitions && leaf.columns.intersects(result.columns) ? substitute(result, definitions) : result;
    return next !== result && isEvaluable(next) && sizeOf(next) <= LARGEST_EXPRESSION ? next : result;
  }, expr);
}

/** What a conjunct says, if that is one inequality or, as with `ABS(a - b) < 5`, two. */
export function inequalitiesIn(conjunct: Expr, leaves: readonly Profile[]): Inequality[] {
  const isWrapped = isCallOf(conjunct, IS_TRUE) || isCallOf(conjunct, IS_NOT_FALSE);
  const gist = isWrapped
    ? conjunct.args[0]
    : (tieBreakerIn(conjunct) ?? withOpenEnd(conjunct) ?? comparisonWithAll(conjunct));
  if (gist) return inequalitiesIn(gist, leaves);
  if (conjunct.kind !== 'Call' || conjunct.fn === EQUALS || conjunct.fn === NOT_EQUALS) return [];
  const comparison = comparisonOf(conjunct.fn);
  if (!comparison || !isEvaluable(conjunct)) return [];
  const [subject, bound] = conjunct.args.map((arg) => uncast(spelledOut(arg, leaves)));
  const written = {
    subject,
    bound,
    factor: 1,
    offset: 0,
    isAbove: comparison.holds(1),
    isStrict: !comparison.holds(0),
  };
  if (subject.kind !== 'Literal' && bound.kind !== 'Literal') return [written];
  return ofDifference(subject.kind === 'Literal' ? mirrored(written) : written);
}

/** `a > b OR (a = b AND c > d)` puts all rows in one order, and so passes about as many as `c > d` alone. */
function tieBreakerIn(conjunct: Expr): Expr | undefined {
  if (!isCallOf(conjunct, OR)) return undefined;
  const [first, ...later] = conjunct.args.map(conjunctsOf).sort((a, b) => a.length - b.length);
  const isTie = (part: Expr): boolean => isCallOf(part, EQUALS) && part.columns.equals(first[0].columns);
  const rest = later.every((parts) => parts.some(isTie)) ? later.at(-1)?.filter((part) => !isCallOf(part, EQUALS)) : [];
  return first.length === 1 && rest?.length === 1 ? rest[0] : undefined;
}

/** Beyond the times and the INTs that are met in practice. */
const FAR = { instant: 5e13, number: 2 ** 31 - 1 };

/** `x < hi OR hi IS NULL` is `x < COALESCE(hi, a very great value)`. */
function withOpenEnd(conjunct: Expr): Expr | undefined {
  const [[test], [other, more]] = partition(isCallOf(conjunct, OR) ? conjunct.args : [], (arg) =>
    isCallOf(arg, IS_NULL),
  );
  const comparison = test && !more && other?.kind === 'Call' ? comparisonOf(other.fn) : undefined;
  const [end] = test?.args ?? [];
  const scale = end && scaleOf(end.type);
  if (!comparison || (scale !== 'instant' && scale !== 'number')) return undefined;
  return mapArgs(other, (arg, side) => {
    const far = comparison.holds(side === 0 ? 1 : -1) ? FAR[scale] : -FAR[scale];
    return sameExpr(uncast(arg), end) ? coalesce(end, literal(valueAt(far, end.type), end.type)) : arg;
  });
}

/** `x > ALL (...)` is planned as `NOT CASE WHEN x <= maximum THEN TRUE ELSE ... END`, whose ELSE sees to NULLs. */
function comparisonWithAll(conjunct: Expr): Expr | undefined {
  const [test, then, , more] = isCallOf(conjunct, NOT) && isCallOf(conjunct.args[0], CASE) ? conjunct.args[0].args : [];
  const comparison = test?.kind === 'Call' && !more && sameExpr(then, TRUE) ? comparisonOf(test.fn) : undefined;
  return comparison && predicate(comparison.negation, ...test.args);
}

const MILLIS_IN: Readonly<Record<string, number>> = {
  SECOND: 1000,
  MINUTE: 60_000,
  HOUR: 3_600_000,
  DAY: MILLIS_PER_DAY,
  WEEK: 7 * MILLIS_PER_DAY,
  MONTH: 30.4 * MILLIS_PER_DAY,
  YEAR: 365.25 * MILLIS_PER_DAY,
};

const isNamed = (expr: Expr, name: string): boolean => expr.kind === 'Call' && expr.fn.name === name;

/** `a - b < 5` is `a < b + 5`, and `a / b < 5` is taken for `a < 5 * b`. */
function ofDifference({ subject, bound, isAbove, isStrict }: Inequality): Inequality[] {
  if (bound.kind !== 'Literal' || bound.value === null || scaleOf(bound.type) !== 'number') return [];
  const isAbsolute = isNamed(subject, 'ABS') && !isAbove;
  const difference = isAbsolute ? uncast(subject.args[0]) : subject;
  const limit = Number(pointOf(bound.value, bound.type));
  const [first, second, third] = difference.args.map(uncast);
  const unit = isNamed(difference, 'TIMESTAMPDIFF') && first.kind === 'Literal' && MILLIS_IN[String(first.value)];
  const plain = { subject: first, bound: second, factor: 1, offset: limit, isAbove, isStrict };
  let found: Inequality;
  if (isCallOf(difference, MINUS)) found = plain;
  else if (isCallOf(difference, PLUS) && !isAbsolute) found = { ...plain, factor: -1 };
  else if (isCallOf(difference, DIVIDE) && !isAbsolute && limit > 0) found = { ...plain, factor: limit, offset: 0 };
  else if (unit) {
    // Whole units are counted, so "at most 5" is "less than 6", and "at least 0" is "more than -1".
    const sign = isAbove ? -1 : 1;
    const last = limit - (isStrict ? sign : 0);
    const isCut = sign * last >= 0;
    found = { ...plain, subject: third, offset: unit * (last + (isCut ? sign : 0)), isStrict: isCut };
  } else return [];
  return isAbsolute ? [found, { ...found, offset: -found.offset, isAbove: true }] : [found];
}
