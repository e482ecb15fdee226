import { type Call, type Expr, isCallOf, isDeterministic } from '../../rel/expr/expr.ts';
import { CASE } from '../../rel/functions/core.ts';
import { nullsOf } from '../../rel/functions/function.ts';
import { valueAt } from '../../stats/point.ts';
import { sum } from '../../support/lists.ts';
import {
  type ColumnEstimate,
  type ColumnLookup,
  countedColumn,
  groupsOf,
  MAX_ROWS,
  notNullShare,
  unknownColumn,
} from '../profile.ts';
import { columnsIn, evaluatorOf, isEvaluable } from './evaluation.ts';
import { bareColumn } from './restrictions.ts';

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

function ofCall(call: Call, lookup: ColumnLookup): ColumnEstimate {
  const inputs = columnsIn(call).map(lookup);
  const product = (countOf: (input: ColumnEstimate) => number): number =>
    inputs.reduce((count, input) => Math.min(MAX_ROWS, count * countOf(input)), 1);
  const isStrict = nullsOf(call) === 'strict' && inputs.every(({ nulls }) => nulls !== undefined);
  const most = inputs.length === 1 ? resultsOnKnownValues(call, inputs[0]) : MAX_ROWS;
  return {
    ...unknownColumn(most),
    isCounted: inputs.every((input) => input.isCounted),
    distinct: Math.min(
      most,
      product((input) => groupsOf(input) ?? input.distinct),
    ),
    domain: Math.min(
      most,
      product((input) => Math.max(1, input.domain)),
    ),
    nulls: isStrict ? 1 - product(notNullShare) : undefined,
  };
}

const TRIED_VALUES = 128;

/** YEAR(d) or SUBSTRING(s, 1, 2) has few results. Trying it on some of the column's values shows how few. */
function resultsOnKnownValues(call: Call, { distribution }: ColumnEstimate): number {
  if (!distribution || !isEvaluable(call)) return MAX_ROWS;
  const { isListed, common, sample, histogram } = distribution;
  const points = isListed ? common.points : (sample?.points ?? histogram?.bounds ?? []);
  const [column] = columnsIn(call);
  const evaluate = evaluatorOf<number>(call, () => (i) => valueAt(points[i], column.type));
  const tried = Math.min(TRIED_VALUES, points.length);
  const results = new Set<unknown>();
  const enough = isListed && tried === points.length ? Infinity : tried / 2;
  for (let i = 0; i < tried && results.size < enough; i++)
    results.add(evaluate(Math.floor((i * points.length) / tried)));
  return results.size < enough ? results.size : MAX_ROWS;
}
