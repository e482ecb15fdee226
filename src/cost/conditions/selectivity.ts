import { sameExpr } from '../../rel/equality.ts';
import { and, conjunctsOf } from '../../rel/expr/build.ts';
import { type Call, Column, type Expr } from '../../rel/expr/expr.ts';
import {
  AND,
  comparisonOf,
  EQUALS,
  IN,
  IS_DISTINCT_FROM,
  IS_NOT_DISTINCT_FROM,
  IS_NOT_NULL,
  IS_NOT_TRUE,
  IS_NULL,
  IS_TRUE,
  NOT,
  NOT_EQUALS,
  OR,
} from '../../rel/functions/core.ts';
import { nullsOf } from '../../rel/functions/function.ts';
import { mapArgs } from '../../rel/transform.ts';
import { scaleOf } from '../../stats/point.ts';
import { memoize } from '../../support/cache.ts';
import { groupBy, sum } from '../../support/lists.ts';
import { clamp } from '../../support/numbers.ts';
import { GUESS, guessSelectivity } from '../guesses.ts';
import { type ColumnEstimate, type ColumnLookup, distributionOf, notNullShare } from '../profile.ts';
import { shareOfNewRows } from '../tables/growth.ts';
import { columnsIn, isEvaluable, pointTest } from './evaluation.ts';
import { estimateOf } from './expressions.ts';
import { type Conditions, conditionsOf } from './restrictions.ts';
import { readsNulls } from './results.ts';
import {
  complement,
  intersection,
  near,
  onlyPointOf,
  pointsOf,
  type Range,
  rangesOf,
  type ValueSet,
} from './value-set.ts';

/** The share of rows that pass all the conjuncts, if different columns are independent. */
export const selectivityOf = (conjuncts: readonly Expr[], lookup: ColumnLookup): number =>
  shareOfConditions(conditionsOf(conjuncts), lookup);

export function shareOfConditions({ restrictions, others }: Conditions, lookup: ColumnLookup): number {
  let share = 1;
  for (const { column, values } of restrictions) share *= shareOfValues(values, lookup(column));
  for (const other of mergedByOperand(others)) share *= listedShare(other, lookup) ?? unlistedShare(other, lookup);
  return share;
}

/** The expression that a condition compares with constants. */
function operandOf(condition: Expr): Call | undefined {
  if (condition.kind !== 'Call' || !(condition.fn === IN || comparisonOf(condition.fn))) return undefined;
  const [operand, second] = condition.args.filter((arg) => arg.kind !== 'Literal');
  return operand?.kind === 'Call' && !second ? operand : undefined;
}

/** Makes one condition of those that compare one expression with constants, so the two ends of a range count once. */
export const mergedByOperand = (conditions: readonly Expr[]): readonly Expr[] =>
  conditions.length < 2
    ? conditions
    : [...groupBy(conditions, (condition) => operandOf(condition)?.hash ?? condition).values()].map(and);

/** Conditions on one expression restrict its results, as if those were a column. */
export function restrictedResults(
  condition: Expr,
  lookup: ColumnLookup,
): readonly [ValueSet, ColumnEstimate] | undefined {
  const parts = conjunctsOf(condition);
  const operand = parts.length > 0 ? operandOf(parts[0]) : undefined;
  if (operand?.columns.size !== 1 || scaleOf(operand.type) === 'text') return undefined;
  if (!parts.every((part) => part.args.some((arg) => sameExpr(arg, operand)) && operandOf(part))) return undefined;
  if (readsNulls(operand) && lookup(columnsIn(operand)[0]).nulls) return undefined;
  const column = new Column(0, '', operand.type);
  const { restrictions, others } = conditionsOf(
    parts.map((part) => mapArgs(part, (arg) => (arg.kind === 'Call' ? column : arg))),
  );
  const estimate = others.length === 0 ? estimateOf(operand, lookup) : undefined;
  return estimate && distributionOf(estimate) && [restrictions[0].values, estimate];
}

/** The share of a column's rows that have one of the values. */
export function shareOfValues(values: ValueSet, column: ColumnEstimate): number {
  const { allowed, nulls = values.cuts.length === 0 ? GUESS.isNull : 0 } = column;
  const before = allowed ? allowedShare(column) : 1;
  const after = shareOfNotNull(allowed ? intersection([near(allowed, values), values]) : values, column);
  return (values.onNull ? nulls : 0) + (1 - nulls) * (before > 0 ? Math.min(1, after / before) : 0);
}

const allowedShare = memoize((column: ColumnEstimate): number =>
  column.allowed ? shareOfNotNull(column.allowed, column) : 1,
);

function shareOfNotNull(values: ValueSet, column: ColumnEstimate): number {
  if (values.startsInside && pointsOf(complement(values))) return 1 - shareOfNotNull(complement(values), column);
  const ranges = rangesOf(values);
  let [known, guessedOut] = [0, 1];
  for (const range of ranges) {
    const share = shareOfRange(range, column);
    if (share === undefined) guessedOut *= 1 - guessRange(range);
    else known += share;
  }
  // A long list of guesses would otherwise add up to every row.
  return Math.min(1, known + Math.min(GUESS.comparison, 1 - guessedOut));
}

function guessRange(range: Range): number {
  if (onlyPointOf(range) !== undefined) return GUESS.equal;
  return range[0] && range[1] ? GUESS.comparison ** 2 : GUESS.comparison;
}

function shareOfRange(range: Range, column: ColumnEstimate): number | undefined {
  const { isCounted, domain, allowed } = column;
  const distribution = distributionOf(column);
  const ofNewRows = distribution && shareOfNewRows(range, distribution);
  if (ofNewRows !== undefined) return ofNewRows;
  const point = onlyPointOf(range);
  if (point !== undefined)
    return distribution?.shareAt(point) ?? (isCounted && !allowed ? 1 / Math.max(1, domain) : undefined);
  const [from, to] = range;
  const [low, high] = [from ? distribution?.shareBelow(from) : 0, to ? distribution?.shareBelow(to) : 1];
  return low === undefined || high === undefined ? undefined : Math.max(0, high - low);
}

/** What is left of a column that is restricted to the values. */
export function restricted(column: ColumnEstimate, values: ValueSet): ColumnEstimate {
  const { distribution, nulls = 0 } = column;
  const share = shareOfValues(values, column);
  const nullsLeft = values.onNull ? (share > 0 ? Math.min(1, nulls / share) : 1) : 0;
  if (values.startsInside && values.cuts.length === 0) return { ...column, nulls: nullsLeft };
  const allowed = column.allowed ? intersection([column.allowed, values]) : values;
  const points = pointsOf(allowed);
  const distinctIn = (range: Range): number =>
    distribution?.distinctBetween(range[0], range[1], shareOfRange(range, column) ?? guessRange(range)) ?? 0;
  const left = points?.length ?? (distribution?.ndv ? sum(rangesOf(allowed), distinctIn) : column.domain * share);
  const domain = Math.min(column.domain, Math.max(points ? 0 : 1, left));
  const distinct = points
    ? Math.min(column.distinct, domain)
    : Math.max(1, (column.distinct * domain) / (column.domain || 1));
  return {
    isCounted: column.isCounted || points !== undefined,
    distinct,
    domain,
    nulls: nullsLeft,
    distribution,
    derive: column.derive,
    allowed,
    table: column.table,
    among: column.among,
    extremeOf: column.extremeOf,
  };
}

/** Any condition on one column, such as LIKE, is exact when all the column's values are listed with their counts. */
export function listedShare(condition: Expr, lookup: ColumnLookup): number | undefined {
  const column = soleColumnOf(condition);
  if (!column) return undefined;
  const estimate = lookup(column);
  const { distribution, allowed, nulls = 0 } = estimate;
  if (!distribution?.isListed || allowed) return undefined;
  const passes = pointTest(condition, column);
  const { points, counts } = distribution.common;
  const outcomes = Array.from(points, (point) => passes(point));
  if (outcomes.includes(undefined)) return undefined;
  const rows = counts.reduce((total, count, i) => (outcomes[i] ? total + count : total), 0);
  return (passes(null) ? nulls : 0) + (notNullShare(estimate) * rows) / distribution.valueRows;
}

/** What a condition on one column makes of NULL can be tried, which matters above an outer join. */
export function unlistedShare(condition: Expr, lookup: ColumnLookup): number {
  const measured = restrictedResults(condition, lookup);
  if (measured) return shareOfValues(...measured);
  const column = soleColumnOf(condition);
  const estimate = column && lookup(column);
  if (!column || !estimate?.nulls) return shareByForm(condition, lookup);
  const notNull = { ...estimate, nulls: 0 };
  const ofValues = unlistedShare(condition, () => notNull);
  return (pointTest(condition, column)(null) ? estimate.nulls : 0) + notNullShare(estimate) * ofValues;
}

const soleColumnOf = (condition: Expr): Column | undefined =>
  condition.columns.size === 1 && isEvaluable(condition) ? columnsIn(condition)[0] : undefined;

function shareByForm(condition: Expr, lookup: ColumnLookup): number {
  if (condition.kind !== 'Call') return guessSelectivity(condition);
  const { fn, args } = condition;
  const shareOf = (operand: Expr): number => selectivityOf([operand], lookup);
  switch (fn) {
    case AND:
      // Parts that were merged for their operand would only be merged again.
      return mergedByOperand(args).length > 1
        ? selectivityOf(args, lookup)
        : args.reduce((all, arg) => all * shareOf(arg), 1);
    case OR:
      return shareOfAny(args, lookup);
    case NOT:
    case IS_NOT_TRUE:
      return 1 - shareOf(args[0]);
    case IS_TRUE:
      return shareOf(args[0]);
    case IS_NULL:
      return estimateOf(args[0], lookup).nulls ?? GUESS.isNull;
    case IS_NOT_NULL:
      return 1 - (estimateOf(args[0], lookup).nulls ?? GUESS.isNull);
    case IN: {
      const { isCounted, domain } = estimateOf(args[0], lookup);
      return isCounted ? Math.min(1, (args.length - 1) / Math.max(1, domain)) : GUESS.other;
    }
    default:
      return shareOfComparison(condition, lookup) ?? guessSelectivity(condition);
  }
}

/** Alternatives that pin one column to different values exclude each other, and add up. Others overlap by chance. */
function shareOfAny(alternatives: readonly Expr[], lookup: ColumnLookup): number {
  const parts = alternatives.map((part) => conditionsOf(conjunctsOf(part)));
  const shares = parts.map((part) => shareOfConditions(part, lookup));
  const isExclusiveOn = ({ id }: Column): boolean => {
    const lists = parts.map(({ restrictions }) => restrictions.find(({ column }) => column.id === id)?.values);
    const points = lists.flatMap((values) => (values && pointsOf(values)) ?? [undefined]);
    return !points.includes(undefined) && new Set(points).size === points.length;
  };
  if (parts[0].restrictions.some(({ column }) => isExclusiveOn(column))) return Math.min(1, sum(shares, Number));
  return 1 - shares.reduce((none, share) => none * (1 - share), 1);
}

function shareOfComparison({ fn, args }: Call, lookup: ColumnLookup): number | undefined {
  const isNullSafe = fn === IS_NOT_DISTINCT_FROM || fn === IS_DISTINCT_FROM;
  if (!isNullSafe && !comparisonOf(fn)) return undefined;
  if (!isNullSafe && fn !== EQUALS && fn !== NOT_EQUALS) {
    const read = args.flatMap((arg) => (arg.kind !== 'Call' || nullsOf(arg) === 'strict' ? columnsIn(arg) : []));
    return GUESS.comparison * read.reduce((share, column) => share * notNullShare(lookup(column)), 1);
  }
  const [a, b] = args.map((arg) => estimateOf(arg, lookup));
  const notNull = notNullShare(a) * notNullShare(b);
  const domains = [a, b].filter(({ isCounted, domain }) => isCounted && domain > 1).map(({ domain }) => domain);
  const chance = domains.length > 0 ? 1 / Math.max(...domains) : a.isCounted && b.isCounted ? 1 : GUESS.equal;
  const equal = notNull * chance + (isNullSafe ? (a.nulls ?? 0) * (b.nulls ?? 0) : 0);
  return clamp(fn === NOT_EQUALS ? notNull - equal : fn === IS_DISTINCT_FROM ? 1 - equal : equal, 0, 1);
}
