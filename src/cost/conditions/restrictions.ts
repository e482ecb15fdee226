import { type Call, type Column, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import {
  AND,
  CAST,
  COERCE,
  comparisonOf,
  IN,
  IS_FALSE,
  IS_NOT_FALSE,
  IS_NOT_NULL,
  IS_NOT_TRUE,
  IS_NULL,
  IS_TRUE,
  NOT,
  OR,
} from '../../rel/functions/core.ts';
import { LIKE } from '../../rel/functions/text/like.ts';
import { isRecheck } from '../../rel/join-keys.ts';
import { type Point, pointOf, scaleOf, stepOf } from '../../stats/point.ts';
import { groupBy } from '../../support/lists.ts';
import {
  complement,
  intersection,
  ONLY_NULL,
  setOfComparison,
  setOfPoints,
  setOfRange,
  unionOf,
  type ValueSet,
} from './value-set.ts';

/** A condition that says no more than which values one column may have. */
export interface Restriction {
  readonly column: Column;
  readonly values: ValueSet;
}

/** An expression without the casts around it that leave its points as they are. */
export function uncast(expr: Expr): Expr {
  if (!isCallOf(expr, COERCE) && !isCallOf(expr, CAST)) return expr;
  const [{ type: from }] = expr.args;
  const keepsPoints = scaleOf(from) === scaleOf(expr.type) && stepOf(expr.type) <= stepOf(from);
  return keepsPoints ? uncast(expr.args[0]) : expr;
}

export function bareColumn(expr: Expr): Column | undefined {
  const inner = uncast(expr);
  return inner.kind === 'Column' ? inner : undefined;
}

const literalPoint = (expr: Expr): Point | undefined =>
  expr.kind === 'Literal' && expr.value !== null && scaleOf(expr.type) ? pointOf(expr.value, expr.type) : undefined;

const ONLY_TRUE = setOfPoints([1]);

const twoValued = (set: ValueSet): ValueSet => ({ ...set, onNull: set.onNull === true });

export function restrictionOf(condition: Expr): Restriction | undefined {
  if (condition.kind === 'Column') return { column: condition, values: ONLY_TRUE };
  if (condition.kind !== 'Call') return undefined;
  const [first] = condition.args;
  switch (condition.fn) {
    case AND:
      return combined(condition.args, intersection);
    case OR:
      return combined(condition.args, unionOf);
    case NOT:
      return changed(first, complement);
    case IS_TRUE:
      return changed(first, twoValued);
    case IS_NOT_TRUE:
      return changed(first, (set) => complement(twoValued(set)));
    case IS_FALSE:
      return changed(first, (set) => twoValued(complement(set)));
    case IS_NOT_FALSE:
      return changed(first, (set) => complement(twoValued(complement(set))));
    case IS_NULL:
      return on(first, ONLY_NULL);
    case IS_NOT_NULL:
      return on(first, complement(ONLY_NULL));
    case IN:
      return ofList(condition);
    default:
      return ofComparison(condition);
  }
}

function on(operand: Expr, values: ValueSet): Restriction | undefined {
  const column = bareColumn(operand);
  return column && { column, values };
}

function changed(operand: Expr, change: (set: ValueSet) => ValueSet): Restriction | undefined {
  const inner = restrictionOf(operand);
  return inner && { column: inner.column, values: change(inner.values) };
}

function combined(operands: readonly Expr[], combine: (sets: ValueSet[]) => ValueSet): Restriction | undefined {
  if (operands.some(({ columns }) => !columns.equals(operands[0].columns))) return undefined;
  const parts = operands.map(restrictionOf).filter((part) => part !== undefined);
  if (parts.length < operands.length) return undefined;
  return { column: parts[0].column, values: combine(parts.map(({ values }) => values)) };
}

function ofList({ args: [operand, ...items] }: Call): Restriction | undefined {
  const points = items.map(literalPoint).filter((point) => point !== undefined);
  return points.length === items.length ? on(operand, setOfPoints(points)) : undefined;
}

function ofComparison({ fn, args }: Call): Restriction | undefined {
  const comparison = comparisonOf(fn);
  if (!comparison) return undefined;
  const isMirrored = args[0].kind === 'Literal';
  const point = literalPoint(args[isMirrored ? 0 : 1]);
  if (point === undefined) return undefined;
  return on(
    args[isMirrored ? 1 : 0],
    setOfComparison(point, (order) => comparison.holds(isMirrored ? -order : order)),
  );
}

/** `LIKE 'abc%'` as a range of text. Only a sample can measure such a range, so it is not among the restrictions. */
export function prefixRestrictionOf(condition: Expr): Restriction | undefined {
  const pattern =
    isCallOf(condition, LIKE) && condition.args.length === 2 ? literalPoint(condition.args[1]) : undefined;
  const prefix = typeof pattern === 'string' ? /^([^%_]*)%$/.exec(pattern)?.[1] : undefined;
  return prefix === undefined ? undefined : on(condition.args[0], setOfRange(prefix, `${prefix}\uffff`));
}

export interface Conditions {
  /** At most one for a column. */
  readonly restrictions: readonly Restriction[];
  readonly others: readonly Expr[];
}

/** Joins the conjuncts on each column into one restriction, so that the two ends of a range count once. */
export function conditionsOf(conjuncts: readonly Expr[]): Conditions {
  const found: Restriction[] = [];
  const others: Expr[] = [];
  for (const conjunct of conjuncts) {
    const restriction = restrictionOf(conjunct);
    if (restriction) found.push(restriction);
    // A recheck drops no row that its key has kept.
    else if (!isRecheck(conjunct)) others.push(conjunct);
  }
  if (found.length < 2) return { restrictions: found, others };
  const restrictions = [...groupBy(found, ({ column }) => column.id).values()].map((parts) => ({
    column: parts[0].column,
    values: intersection(parts.map(({ values }) => values)),
  }));
  return { restrictions, others };
}
