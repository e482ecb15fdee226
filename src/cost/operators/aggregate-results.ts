// How the results of aggregate calls are spread, which is what HAVING asks about.

import type { Column } from '../../rel/expr/expr.ts';
import { AVG, COUNT, MAX, MIN, SINGLE_VALUE, SUM, SUM0 } from '../../rel/functions/aggregate/aggregates.ts';
import type { AggregateCall } from '../../rel/logical/index.ts';
import type { Counted } from '../../stats/common-values.ts';
import { type Histogram, rowsIn } from '../../stats/histogram.ts';
import { stepOf } from '../../stats/point.ts';
import { memoize } from '../../support/cache.ts';
import { sum } from '../../support/lists.ts';
import { type ColumnEstimate, countedColumn, FINE, lazily, notNullShare, type Profile, ROUGH } from '../profile.ts';
import { likenessWithin } from '../samples/sample-pairs.ts';
import type { Distribution } from '../tables/distribution.ts';
import { type Frequency, groupSizesOf } from '../tables/frequencies.ts';
import { crowdedRanks, shapeOf, spreadOver, stepped } from '../tables/shapes.ts';

/** A quantity that is never below `least`. */
interface Spread {
  readonly least: number;
  readonly mean: number;
  readonly variance: number;
}

/** How much groups are taken to differ in size beyond chance: their variance, over the square of their mean. */
const UNEVENNESS = 0.25;

/** From 0 to 1, how much more alike a column's values are within a group than across groups. */
function likenessOf({ distribution, table }: ColumnEstimate, keys: readonly Column[], input: Profile): number {
  const sample = distribution?.sample;
  const likenesses = keys.map((column) => {
    const key = input.column(column);
    return sample && table && key.table === table && key.distribution?.sample
      ? likenessWithin(key.distribution.sample, sample)
      : 0;
  });
  return Math.max(0, ...likenesses);
}

/** Whether a call's result is one of its argument's values. */
export const picksAValue = ({ fn, args }: AggregateCall): boolean =>
  (fn.ignoresDuplicates || fn === SINGLE_VALUE) && args.length === 1;

/**
 * The greatest of m values is below a point as often as all m are. The only group's result is one value, which is
 * taken to be the likeliest.
 */
export function pickedValues(
  { fn, args, filter }: AggregateCall,
  keys: readonly Column[],
  input: Profile,
  groups: number,
): Partial<ColumnEstimate> {
  const argument = input.column(args[0]);
  // Rows that are alike count as one.
  const size = ((input.rows * notNullShare(argument)) / groups) ** (1 - likenessOf(argument, keys, input));
  const isExtreme = (fn === MIN || fn === MAX) && !filter && size > 1;
  const shape = isExtreme || groups <= 1 ? shapeOf(argument) : undefined;
  if (!shape || !isExtreme)
    return shape?.common.points.length === 1 ? { distribution: shape, allowed: undefined, domain: 1 } : {};
  const extremeOf = { argument, isMaximum: fn === MAX, keys: keys.length };
  const ranks = crowdedRanks(groups <= 1 ? 1 : 32);
  const counted = ranks.slice(1).map((rank, i): Counted => {
    const above = groups <= 1 ? 1 / (size + 1) : 1 - ((rank + ranks[i]) / 2) ** (1 / size);
    return [shape.pointAbove(fn === MAX ? 1 - above : above) ?? 0, (rank - ranks[i]) * MANY];
  });
  const values = shape.isListed ? 0 : Math.min(groups, argument.distinct);
  const domain = groups <= 1 ? 1 : Math.max(1, argument.domain * (1 - (ranks[1] / 2) ** (1 / size)));
  const distinct = Math.min(argument.distinct, domain);
  return { distribution: spreadOver(counted, args[0].type, values), allowed: undefined, domain, distinct, extremeOf };
}

/** The rows that a distribution of shares is given, so that none is less than one. */
const MANY = 1e6;

/** Counts crowd around their mean. Other results are mostly all different. */
export function computedResult(
  call: AggregateCall,
  keys: readonly Column[],
  input: Profile,
  groups: number,
): ColumnEstimate {
  const size = Math.max(1, input.rows / groups);
  const counted = call.fn === COUNT ? countedColumn(Math.min(groups, 10 * Math.sqrt(size)), 0) : countedColumn(groups);
  return call.filter ? counted : { ...counted, derive: lazily(() => distributionOfCall(call, keys, input, groups)) };
}

function distributionOfCall(
  call: AggregateCall,
  keys: readonly Column[],
  input: Profile,
  groups: number,
): Distribution | undefined {
  const { type } = call.column;
  const size = Math.max(1, input.rows / groups);
  const alike = [{ rows: size, values: 1 }];
  const sizes = groups > 1 ? groupSizesOf(keys, input, groups) : alike;
  const spread = spreadOf(call, keys, input, groups, sizes);
  if (!spread || !Number.isFinite(spread.mean)) return undefined;
  const step = stepOf(type);
  const rounded = (value: number): number => (step ? step * Math.round(value / step) : value);
  const counts = call.fn === COUNT ? sizes : undefined;
  const curve = groups > 1 && !counts ? curveOf(spread) : undefined;
  const distribution = curve
    ? stepped(
        curve.map(([bound, upTo]) => [rounded(bound), 0, upTo]),
        type,
      )
    : spreadOver(
        (counts ?? alike).map(({ rows, values }) => [rounded((rows * spread.mean) / size), values * MANY]),
        type,
      );
  if (distribution) spreads.set(distribution, spread);
  return distribution;
}

function spreadOf(
  { fn, args, distinct }: AggregateCall,
  keys: readonly Column[],
  input: Profile,
  groups: number,
  sizes: readonly Frequency[] | undefined,
): Spread | undefined {
  const argument = args.length > 0 ? input.column(args[0]) : undefined;
  if (distinct)
    return fn === COUNT && groups <= 1 && argument?.isCounted
      ? { least: 0, mean: argument.distinct, variance: 0 }
      : undefined;
  const size = Math.max(1, input.rows / groups);
  const counted = argument ? notNullShare(argument) : 1;
  const rows = size * counted;
  const sizeVariance = sizes
    ? sum(sizes, (each) => each.values * (each.rows - size) ** 2) / groups
    : size - 1 + UNEVENNESS * (size - 1) ** 2;
  const rowsVariance = sizeVariance * counted ** 2 + rows * (1 - counted);
  if (fn === COUNT) return { least: counted === 1 ? 1 : 0, mean: rows, variance: rowsVariance };
  const isDeviation = fn.name.startsWith('STDDEV');
  const shape =
    argument && (isDeviation || [SUM, SUM0, AVG].includes(fn))
      ? shapeOf(argument, groups > 1 ? ROUGH : FINE)
      : undefined;
  if (!shape?.histogram) return undefined;
  const { least, mean, variance } = spreads.get(shape) ?? spreadOfValues(shape.histogram);
  if (isDeviation) return { least: 0, mean: Math.sqrt(variance), variance: variance / Math.max(1, 2 * rows) };
  const likeness = argument ? likenessOf(argument, keys, input) : 0;
  const ofMean = variance * (likeness + (1 - likeness) / Math.max(1, rows));
  if (fn === AVG) return { least, mean, variance: ofMean };
  return {
    least: Math.min(least, least * 2 * rows),
    mean: rows * mean,
    variance: rows * Math.max(1, rows) * ofMean + rowsVariance * mean ** 2,
  };
}

/** What a curve was fitted to. Its heavy ends would give an aggregate of aggregates another mean. */
const spreads = new WeakMap<Distribution, Spread>();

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
function curveOf({ least, mean, variance }: Spread): (readonly [bound: number, upTo: number])[] | undefined {
  const excess = mean - least;
  const skew = Math.min(0.5, variance / (9 * excess ** 2));
  if (!(skew > 0 && excess > 0 && Number.isFinite(variance))) return undefined;
  return QUANTILES.map(([score, groups]) => [
    least + excess * Math.max(0, 1 - skew + score * Math.sqrt(skew)) ** 3,
    groups,
  ]);
}
