import { ColumnSet } from '../../rel/column-set.ts';
import { type Call, type Column, type Expr, isCallOf, isDeterministic } from '../../rel/expr/expr.ts';
import { CASE } from '../../rel/functions/core.ts';
import { nullsOf } from '../../rel/functions/function.ts';
import { scaleOf } from '../../stats/point.ts';
import { TupleCache } from '../../support/cache.ts';
import { groupBy, sum } from '../../support/lists.ts';
import { clamp } from '../../support/numbers.ts';
import {
  type ColumnEstimate,
  type ColumnLookup,
  combinations,
  countedColumn,
  FINE,
  groupsOf,
  lazily,
  MAX_ROWS,
  notNullShare,
  type Profile,
  survivors,
  unknownColumn,
} from '../profile.ts';
import { grownAlong } from '../tables/growth.ts';
import { jointRowsOf } from '../tables/shapes.ts';
import { columnsIn } from './evaluation.ts';
import { bareColumn, uncast } from './restrictions.ts';
import { countOfResults } from './result-counts.ts';
import { distributionOfResults } from './results.ts';

/** What is believed of an expression's values. Its counts are not yet limited by any relation's rows. */
export function estimateOf(expr: Expr, lookup: ColumnLookup): ColumnEstimate {
  const column = bareColumn(expr);
  if (column) return lookup(column);
  if (expr.kind === 'Literal') return expr.value === null ? countedColumn(0, 1) : countedColumn(1, 0);
  if (!isDeterministic(expr)) return unknownColumn(MAX_ROWS);
  if (expr.kind !== 'Call') return unknownColumn(expr.columns.isEmpty ? 1 : MAX_ROWS);
  if (expr.type.kind === 'BOOLEAN') return countedColumn(2);
  if (isCallOf(expr, CASE)) {
    const results = expr.args.filter((_, i) => i % 2 === 1 || i === expr.args.length - 1);
    const parts = results.map((result) => estimateOf(result, lookup));
    const distinct = sum(parts, (part) => part.distinct);
    return parts.every((part) => part.isCounted) ? countedColumn(distinct) : unknownColumn(distinct);
  }
  return ofCall(expr, lookup);
}

export const columnsInAll = (exprs: readonly Expr[]): Column[] => [
  ...new Map(exprs.flatMap(columnsIn).map((column) => [column.id, column])).values(),
];

const known = new TupleCache<Expr | ColumnEstimate, ColumnEstimate>();

function ofCall(call: Call, lookup: ColumnLookup): ColumnEstimate {
  const columns = columnsIn(call);
  const inputs = columns.map(lookup);
  return known.get([call, ...inputs], () => {
    const domain = productOf(inputs, (input) => Math.max(1, input.domain));
    const distinct = productOf(inputs, (input) => groupsOf(input) ?? input.distinct);
    const isStrict = nullsOf(call) === 'strict' && inputs.every(({ nulls }) => nulls !== undefined);
    const isTried = columns.length === 1 && !keepsValuesApart(call);
    const count = (isTried && countOfResults([call], columns, inputs, domain)) || domain;
    const derive = lazily((detail) => {
      const results = distributionOfResults(call, columns, inputs, count, detail);
      const source = inputs.length === 1 && !inputs[0].allowed && inputs[0].distribution;
      return results && source ? grownAlong(results, source) : results;
    });
    return {
      ...unknownColumn(count),
      isCounted: count < domain || inputs.every((input) => input.isCounted),
      distinct: count < domain ? Math.min(distinct, survivors(count, domain, distinct / domain)) : distinct,
      nulls: isStrict ? 1 - productOf(inputs, notNullShare) : undefined,
      // As a join key, a day meets only a part of a calendar.
      distribution: isTried && scaleOf(call.type) === 'instant' ? derive?.(FINE) : undefined,
      derive,
    };
  });
}

const SPREADING = new Set(['+', '-', '*', '||', 'CONCAT', 'COALESCE']);

/** Whether an expression is sure to give about as many results as its columns have values. */
const keepsValuesApart = (expr: Expr): boolean =>
  expr.kind !== 'Call' ||
  ((SPREADING.has(expr.fn.name) || expr.fn.isInjective?.(expr) === true || uncast(expr) !== expr) &&
    expr.args.every(keepsValuesApart));

const productOf = (inputs: readonly ColumnEstimate[], factorOf: (input: ColumnEstimate) => number): number =>
  inputs.reduce((product, input) => Math.min(MAX_ROWS, product * factorOf(input)), 1);

/**
 * The combinations that some expressions have in a relation's rows. Those that read the same columns are tried
 * together, since a year, a month and a day of one time are far from independent.
 */
export function distinctResults(exprs: readonly Expr[], input: Profile): number | undefined {
  const bare = exprs.flatMap((expr) => bareColumn(expr) ?? []);
  const computed = exprs.filter((expr) => !bareColumn(expr) && !expr.columns.isSubsetOf(ColumnSet.of(bare)));
  if (!exprs.every(isDeterministic)) return undefined;
  const ofBare = bare.length > 0 ? input.distinct(bare) : 1;
  if (computed.length === 0) return ofBare;
  const groups = groupBy(computed, (expr) =>
    columnsIn(expr)
      .map(({ id }) => id)
      .sort()
      .join(),
  );
  const counts = [...groups.values()].map(
    (group) =>
      triedTogether(group, input) ??
      combinations(
        group.map((expr) => groupsOf(estimateOf(expr, (column) => input.column(column)))),
        input.rows,
      ),
  );
  const independent = combinations([ofBare, ...counts], input.rows);
  if (independent === undefined || groups.size + Math.sign(bare.length) === 1) return independent;
  const largest = combinations([Math.max(ofBare ?? 1, ...counts.map(Number))], input.rows) ?? 1;
  return clamp(triedTogether(exprs, input) ?? independent, largest, independent);
}

function triedTogether(exprs: readonly Expr[], input: Profile): number | undefined {
  const columns = columnsInAll(exprs);
  if (exprs.every(keepsValuesApart) || (exprs.length === 1 && columns.length === 1)) return undefined;
  const inputs = columns.map((column) => input.column(column));
  if (columns.length > 1 && !jointRowsOf(inputs)) return undefined;
  const distinct = input.distinct(columns) ?? input.rows;
  const values = columns.length === 1 ? Math.max(distinct, inputs[0].domain) : distinct;
  const count = countOfResults(exprs, columns, inputs, values);
  return count && survivors(count, values, distinct / values);
}
