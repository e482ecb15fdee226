// How the results of aggregate calls are spread, which is what HAVING asks about.
import type { Column } from '../../rel/expr/expr.ts';
import { AVG, COUNT, SINGLE_VALUE, SUM, SUM0 } from '../../rel/functions/aggregate/aggregates.ts';
import type { AggregateCall } from '../../rel/logical/index.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { type Histogram, histogramOf, rowsIn } from '../../stats/histogram.ts';
import { stepOf } from '../../stats/point.ts';
import { memoize } from '../../support/cache.ts';
import { type ColumnEstimate, countedColumn, notNullShare, type Profile } from '../profile.ts';
import { Distribution } from '../tables/distribution.ts';
import { frequenciesOf } from '../tables/frequencies.ts';

/** A quantity that is never below `least`. */
interface Spread {
  readonly least: number;
  readonly mean: number;
  readonly variance: number;
}

/** How much groups are taken to differ in size beyond chance: their variance, over the square of their mean. */
const UNEVENNESS = 0.25;

/** Whether a call's result is one of its argument's values. */
export const picksAValue = ({ fn, args }: AggregateCall): boolean =>
  (fn.ignoresDuplicates || fn === SINGLE_VALUE) && args.length === 1;

/** Counts crowd around their mean. Other results are mostly all different. */
export function computedResult(
  call: AggregateCall,
  keys: readonly Column[],
  input: Profile,
  groups: number,
): ColumnEstimate {
  const size = Math.max(1, input.rows / groups);
  const counted = call.fn === COUNT ? countedColumn(Math.min(groups, 10 * Math.sqrt(size)), 0) : countedColumn(groups);
  if (groups <= 1 || call.distinct || call.filter) return counted;
  const key = keys.length === 1 ? input.column(keys[0]) : undefined;
  const skewed = key?.table && key.distribution?.isSkewed ? key.distribution : undefined;
  const spread = spreadOf(call, input, size);
  const histogram =
    skewed && call.fn === COUNT ? countsOf(skewed, spread?.mean ?? size) : spread && curveOf(spread, call.column.type);
  return {
    ...counted,
    distribution: histogram && new Distribution({ histogram }, call.column.type, rowsIn(histogram), undefined),
  };
}

/** The sizes of the groups of a skewed key, scaled to a mean size. */
function countsOf(key: Distribution, mean: number): Histogram | undefined {
  const scale = (mean * (key.ndv ?? 1)) / key.valueRows;
  let groups = 0;
  return histogramOf(
    frequenciesOf(key).map(({ rows, values }) => {
      groups += values;
      return [Math.max(1, Math.round(rows * scale)), values, groups];
    }),
  );
}

function spreadOf({ fn, args }: AggregateCall, input: Profile, size: number): Spread | undefined {
  if (fn !== COUNT && fn !== SUM && fn !== SUM0 && fn !== AVG) return undefined;
  const argument = args.length > 0 ? input.column(args[0]) : undefined;
  const counted = argument ? notNullShare(argument) : 1;
  const rows = size * counted;
  const rowsVariance = (size - 1 + UNEVENNESS * (size - 1) ** 2) * counted ** 2 + rows * (1 - counted);
  if (fn === COUNT) return { least: counted === 1 ? 1 : 0, mean: rows, variance: rowsVariance };
  const histogram = argument?.allowed ? undefined : argument?.distribution?.histogram;
  if (!histogram) return undefined;
  const { least, mean, variance } = spreadOfValues(histogram);
  if (fn === AVG) return { least, mean, variance: variance / Math.max(1, rows) };
  return {
    least: Math.min(least, least * 2 * rows),
    mean: rows * mean,
    variance: rows * variance + rowsVariance * mean ** 2,
  };
}

const spreadOfValues = memoize((histogram: Histogram): Spread => {
  const { bounds, at, upTo } = histogram;
  let [total, squares] = [0, 0];
  bounds.forEach((bound, i) => {
    const [previous, between] = i === 0 ? [bound, 0] : [bounds[i - 1], upTo[i] - at[i] - upTo[i - 1]];
    total += at[i] * bound + (between * (previous + bound)) / 2;
    squares += at[i] * bound ** 2 + (between * (previous ** 2 + previous * bound + bound ** 2)) / 3;
  });
  const mean = total / rowsIn(histogram);
  return { least: bounds[0], mean, variance: Math.max(0, squares / rowsIn(histogram) - mean ** 2) };
});

/**
 * Standard scores, with how many groups in a thousand lie at or below each. The last is far out, and the ends are
 * heavier than a normal curve's: a query that looks for unusual groups expects to find some.
 */
const QUANTILES = [
  [-Infinity, 0],
  [-2, 23],
  [-1, 159],
  [0, 500],
  [1, 841],
  [2, 977],
  [3, 998],
  [5, 999.5],
  [100, 1000],
] as const;

/** A gamma distribution above `least`, by Wilson and Hilferty's approximation. */
function curveOf({ least, mean, variance }: Spread, type: SqlType): Histogram | undefined {
  const excess = mean - least;
  const skew = Math.min(0.5, variance / (9 * excess ** 2));
  if (!(skew > 0 && excess > 0 && Number.isFinite(variance))) return undefined;
  const step = stepOf(type);
  const steps = QUANTILES.map(([score, groups]) => {
    const bound = least + excess * Math.max(0, 1 - skew + score * Math.sqrt(skew)) ** 3;
    return [step ? Math.round(bound / step) * step : bound, 0, groups] as const;
  });
  return histogramOf(steps);
}
