// How a column's values lie once its filters are counted in, and rows that stand for them.
import type { SqlType } from '../../rel/types/type.ts';
import { type Counted, countedOf, mostCommon } from '../../stats/common-values.ts';
import { histogramOf } from '../../stats/histogram.ts';
import { type Point, scaleOf, stepOf } from '../../stats/point.ts';
import { type SampledColumn, weightOf } from '../../stats/sample.ts';
import { TupleCache } from '../../support/cache.ts';
import { clamp } from '../../support/numbers.ts';
import { type Cut, includes, pointsOf, type Range, rangesOf, type ValueSet } from '../conditions/value-set.ts';
import { type ColumnEstimate, distributionOf } from '../profile.ts';
import { allRowsOf, extremeIn, rowsAllowedBy, type SampleRows } from '../samples/sample-rows.ts';
import { Distribution } from './distribution.ts';

type Step = readonly [bound: number, at: number, upTo: number];

/** The distribution that has these steps for its histogram. */
export function stepped(steps: readonly Step[], type: SqlType, ndv?: number): Distribution | undefined {
  const histogram = histogramOf(steps);
  const rows = steps.at(-1)?.[2] ?? 0;
  return rows > 0 ? new Distribution({ histogram, ndv }, type, rows, undefined) : undefined;
}

/** The distribution of points with their rows. If it has more values than those, the rest lie between them. */
export function spreadOver(
  counted: Iterable<Counted>,
  type: SqlType,
  ndv: number = 0,
  sample?: SampledColumn,
): Distribution | undefined {
  const totals = new Map<Point, number>();
  for (const [point, rows] of counted) if (rows > 0) totals.set(point, (totals.get(point) ?? 0) + rows);
  const common = mostCommon([...totals], totals.size);
  if (totals.size === 0) return undefined;
  const isListed = ndv <= totals.size || scaleOf(type) === 'text';
  let rows = 0;
  const steps = countedOf(common).map(([point, count]): Step => {
    rows += count;
    return [Number(point), isListed ? count : (count * totals.size) / ndv, rows];
  });
  if (!isListed) return stepped(steps.with(0, [steps[0][0], steps[0][2], steps[0][2]]), type, ndv);
  const histogram = scaleOf(type) === 'text' ? undefined : histogramOf(steps);
  return new Distribution({ common, histogram, ndv: totals.size }, type, rows, sample);
}

/** Ranks from 0 to 1 that crowd at the ends, where a small error in rank is a large error in a result. */
export const crowdedRanks = (gaps: number): number[] =>
  Array.from({ length: gaps + 1 }, (_, i) => (1 - Math.cos((Math.PI * i) / gaps)) / 2);

const parts = new TupleCache<Distribution | ValueSet, Distribution | false>();

function within(whole: Distribution, allowed: ValueSet): Distribution | undefined {
  const { type, isListed, common, histogram, valueRows, growth } = whole;
  const points = pointsOf(allowed);
  if (points)
    return spreadOver(
      points.map((point) => [point, (whole.shareAt(point) ?? 0) * valueRows || 1]),
      type,
    );
  const listed = isListed ? countedOf(common).filter(([point]) => includes(allowed, point)) : [];
  if (listed.length > 0 || !histogram) return spreadOver(listed, type);
  const ranges = rangesOf(allowed);
  const steps: Step[] = [];
  for (const range of ranges) addSteps(steps, whole, histogram.bounds, range);
  if (steps.length > 0 || !growth || ranges.length === 0) return stepped(steps, type);
  const [from, to] = ranges[0];
  const low = from ? Number(from.point) : Number(to?.point) - growth.reach;
  const high = Math.min(low + growth.reach, Number(to?.point ?? Infinity));
  return stepped(
    [
      [low, 0, 0],
      [high, 0, valueRows],
    ],
    type,
  );
}

function addSteps(steps: Step[], whole: Distribution, bounds: readonly number[], [from, to]: Range): void {
  const rowsBelow = (cut: Cut): number => (whole.shareBelow(cut) ?? 0) * whole.valueRows;
  const [first, last] = [from ? rowsBelow(from) : 0, to ? rowsBelow(to) : whole.valueRows];
  if (last <= first) return;
  const step = stepOf(whole.type);
  const low = Math.max(bounds[0], from ? Number(from.point) + step * +from.isAfter : -Infinity);
  const high = Math.min(bounds[bounds.length - 1], to ? Number(to.point) - step * +!to.isAfter : Infinity);
  const before = (steps.at(-1)?.[2] ?? 0) - first;
  for (const point of [low, ...bounds.filter((bound) => bound > low && bound < high), Math.max(low, high)]) {
    const [below, upTo] = [false, true].map((isAfter) => clamp(rowsBelow({ point, isAfter }), first, last));
    steps.push([point, upTo - below, before + upTo]);
  }
}

/** The sampled rows that pass a column's filters and are no more likely than others to be in the sample. */
function sampledRowsOf({ distribution, table, allowed }: ColumnEstimate): SampleRows | undefined {
  const sample = distribution?.sample;
  if (!sample) return undefined;
  const passed = table?.exactPassingRows(sample) ?? allRowsOf(sample.draw);
  const uniform = passed.subarray(extremeIn(passed, sample.draw));
  return allowed ? rowsAllowedBy(allowed, uniform, sample) : uniform;
}

const isWhollySampled = ({ distribution }: ColumnEstimate): boolean =>
  distribution?.sample !== undefined &&
  !distribution.growth &&
  weightOf(distribution.sample.draw, distribution.rows) === 1;

/** So many sampled rows are enough to show whether a filter on other columns moves a column's values. */
const LOOKED_AT = 256;

/** The Kolmogorov-Smirnov statistic, times the root of the rows, that chance exceeds once in a thousand times. */
const CRITICAL_DISTANCE = 1.95;

/** The distribution of a column under its filters, if it can say how many rows lie below a point. */
export function shapeOf(column: ColumnEstimate, detail?: number): Distribution | undefined {
  const distribution = distributionOf(column, detail);
  return (
    (distribution && shapes.get([column, distribution], () => filtered(distribution, column) ?? false)) || undefined
  );
}

const shapes = new TupleCache<ColumnEstimate | Distribution, Distribution | false>();

function filtered(distribution: Distribution, column: ColumnEstimate): Distribution | undefined {
  const { allowed, table, domain } = column;
  const { sample, type } = distribution;
  const own = allowed ? parts.get([distribution, allowed], () => within(distribution, allowed) ?? false) : distribution;
  const shape = own && (own.isListed || own.histogram) ? own : undefined;
  if (!sample || (shape && !table?.exactPassingRows(sample))) return shape;
  const rows = sampledRowsOf(column) ?? [];
  const seen: Counted[] = [];
  for (const row of rows.slice(0, LOOKED_AT))
    if (sample.codes[row]) seen.push([sample.points[sample.codes[row] - 1], 1]);
  const isAll = isWhollySampled(column) && rows.length <= LOOKED_AT;
  const observed = spreadOver(seen, type, isAll ? 0 : Math.min(domain, valuesBehind(seen)));
  return observed && (!shape || isAll || distance(observed, shape) * Math.sqrt(seen.length) > CRITICAL_DISTANCE)
    ? observed
    : shape;
}

/** When most of the points are repeats, there are taken to be no others. */
const valuesBehind = (seen: readonly Counted[]): number =>
  2 * new Set(seen.map(([point]) => point)).size < seen.length ? 0 : Infinity;

const distance = (a: Distribution, b: Distribution): number =>
  Math.max(
    ...crowdedRanks(8).flatMap((rank) =>
      [false, true].map((isAfter) => {
        const cut = { point: a.pointAbove(rank) ?? 0, isAfter };
        return Math.abs((a.shareBelow(cut) ?? 0) - (b.shareBelow(cut) ?? 0));
      }),
    ),
  );

/** Sampled rows of some columns, if those are of one table and were drawn together. */
export interface JointRows {
  readonly rows: SampleRows;
  readonly samples: readonly SampledColumn[];
  /** Whether the relation has no others. */
  readonly isAll: boolean;
  pointsIn(row: number): (Point | null)[];
}

const ANY_VALUE: ValueSet = { startsInside: true, cuts: [], onNull: true };

export function jointRowsOf(columns: readonly ColumnEstimate[], withNulls = false): JointRows | undefined {
  const samples = columns.flatMap(({ distribution }) => distribution?.sample ?? []);
  let rows = samples.length === columns.length ? sampledRowsOf(columns[0]) : undefined;
  for (const [i, { table, allowed, nulls }] of columns.entries()) {
    if (!rows || samples[i].draw !== samples[0].draw || table !== columns[0].table) return undefined;
    const values = allowed ?? ANY_VALUE;
    if (allowed || samples[i].codes.includes(0))
      rows = rowsAllowedBy({ ...values, onNull: withNulls && nulls !== 0 && values.onNull }, rows, samples[i]);
  }
  const pointsIn = (row: number): (Point | null)[] =>
    samples.map(({ points, codes }) => (codes[row] ? points[codes[row] - 1] : null));
  return rows && { rows, samples, isAll: columns.every(isWhollySampled), pointsIn };
}
