import type { SqlType } from '../../rel/types/type.ts';
import { type CommonValues, standsOut } from '../../stats/common-values.ts';
import { type Histogram, pointAtRank, rowsBelow, rowsIn } from '../../stats/histogram.ts';
import { countBelow, indexOfPoint, type Point, pointOf, scaleOf, stepOf } from '../../stats/point.ts';
import type { SampledColumn } from '../../stats/sample.ts';
import type { ColumnStatistics } from '../../stats/statistics.ts';
import { sum } from '../../support/lists.ts';
import { clamp } from '../../support/numbers.ts';
import type { Cut } from '../conditions/value-set.ts';

const NO_VALUES: CommonValues = { points: [], counts: [] };

/** What is known of the rows that a table has gained since a column was analyzed. */
export interface Growth {
  /** Their share of the table. */
  readonly share: number;
  /** The share of the table that one new value would have. */
  readonly valueShare: number;
  /** The least and the greatest value that were seen. */
  readonly ends: readonly [Point, Point];
  /** How far past an end the new rows would go at the old pace. NaN for text. */
  readonly reach: number;
  /** Whether the histogram and the sample have been extended by that much. */
  readonly rises: boolean;
}

/** A column's statistics, indexed to answer questions. Shares are of the rows that are not NULL. */
export class Distribution {
  static #created = 0;
  /** Orders distributions, so that a set of them is cached under one key. */
  readonly serial = Distribution.#created++;
  /** The rows, NULLs included, that the statistics were taken from. */
  readonly rows: number;
  readonly nulls: number | undefined;
  readonly ndv: number | undefined;
  readonly common: CommonValues;
  /** Whether `common` lists every value. */
  readonly isListed: boolean;
  /** Whether some values are much more frequent than others. */
  readonly isSkewed: boolean;
  /** With only a minimum and a maximum, it has one bucket. */
  readonly histogram: Histogram | undefined;
  /** Whether more is known of it than its ends and its distinct count. */
  readonly isDetailed: boolean;
  /** The rows that are not NULL. */
  readonly valueRows: number;
  private readonly step: number;
  private readonly commonBelow: Float64Array;

  constructor(
    readonly statistics: ColumnStatistics,
    readonly type: SqlType,
    tableRows: number,
    readonly sample: SampledColumn | undefined,
    readonly growth?: Growth,
  ) {
    const { rowCount = tableRows, nullCount } = statistics;
    this.rows = Math.max(1, rowCount);
    this.nulls = nullCount === undefined ? undefined : Math.min(1, nullCount / this.rows);
    this.valueRows = Math.max(1, rowCount - (nullCount ?? 0));
    this.step = stepOf(type);
    const truths = truthsOf(statistics);
    this.common = statistics.common ?? truths ?? NO_VALUES;
    this.ndv = statistics.ndv ?? truths?.points.length;
    this.histogram = statistics.histogram ?? evenlySpread(statistics, type, this.valueRows);
    const { counts } = this.common;
    this.commonBelow = new Float64Array(counts.length + 1);
    for (let i = 0; i < counts.length; i++) this.commonBelow[i + 1] = this.commonBelow[i] + counts[i];
    this.isListed = counts.length > 0 && counts.length >= (this.ndv ?? Infinity);
    this.isSkewed = counts.some((count) => standsOut(count, this.valueRows / (this.ndv ?? 1)));
    this.isDetailed = this.isListed || statistics.histogram !== undefined;
  }

  /** The rows of each value that is not among the common ones. */
  get rowsPerOther(): number | undefined {
    if (this.ndv === undefined) return undefined;
    const listed = this.common.points.length;
    return this.isListed ? 0 : Math.max(0, this.valueRows - this.commonBelow[listed]) / Math.max(1, this.ndv - listed);
  }

  /** The least and the greatest value, if they are known. */
  get ends(): readonly [Point, Point] | undefined {
    const points = this.isListed ? this.common.points : (this.histogram?.bounds ?? this.sample?.points);
    return points?.length ? [points[0], points[points.length - 1]] : undefined;
  }

  isInRange(point: Point): boolean {
    const bounds = this.histogram?.bounds;
    return !bounds || typeof point === 'string' || (point >= bounds[0] && point <= bounds[bounds.length - 1]);
  }

  shareAt(point: Point): number | undefined {
    if (this.ndv === undefined && this.isDetailed && this.step > 0)
      return (this.shareBelow({ point, isAfter: true }) ?? 0) - (this.shareBelow({ point, isAfter: false }) ?? 0);
    const index = indexOfPoint(this.common.points, point);
    const rows = index >= 0 ? this.common.counts[index] : this.isInRange(point) ? this.rowsPerOther : 0;
    return rows && rows / this.valueRows;
  }

  shareBelow({ point, isAfter }: Cut): number | undefined {
    if (this.isListed) return this.commonBelow[countBelow(this.common.points, point, isAfter)] / this.valueRows;
    if (!this.histogram || typeof point === 'string') return undefined;
    return clamp(rowsBelow(this.histogram, point, isAfter, this.step) / rowsIn(this.histogram), 0, 1);
  }

  /** The value that has about that share of the rows below it. */
  pointAbove(share: number): Point | undefined {
    const {
      common: { points },
      histogram,
    } = this;
    if (!this.isListed) return histogram && pointAtRank(histogram, share * rowsIn(histogram), this.step);
    return points[clamp(countBelow(this.commonBelow, share * this.valueRows, true), 1, points.length) - 1];
  }

  /** How many distinct values lie between two cuts, given the share of the rows that do. */
  distinctBetween(from: Cut | undefined, to: Cut | undefined, share: number): number {
    const { points } = this.common;
    const first = from ? countBelow(points, from.point, from.isAfter) : 0;
    const end = to ? countBelow(points, to.point, to.isAfter) : points.length;
    const otherRows = Math.max(0, share * this.valueRows - (this.commonBelow[end] - this.commonBelow[first]));
    const rowsEach = this.rowsPerOther || (this.growth ? this.growth.valueShare * this.valueRows : Infinity);
    return Math.min(this.roomBetween(from, to), end - first + otherRows / rowsEach);
  }

  /** How many values of its type fit between two cuts. */
  private roomBetween(from: Cut | undefined, to: Cut | undefined): number {
    if (this.step === 0 || typeof from?.point !== 'number' || typeof to?.point !== 'number') return Infinity;
    return Math.max(0, Math.ceil((to.point - from.point) / this.step) + +to.isAfter - +from.isAfter);
  }
}

function truthsOf({ trueCount, falseCount }: ColumnStatistics): CommonValues | undefined {
  if (trueCount === undefined || falseCount === undefined) return undefined;
  const counts = [falseCount, trueCount];
  return sum(counts, Number) === 0
    ? undefined
    : { points: [0, 1].filter((i) => counts[i] > 0), counts: counts.filter(Boolean) };
}

function evenlySpread({ min, max, ndv }: ColumnStatistics, type: SqlType, rows: number): Histogram | undefined {
  if (min === undefined || min === null || max === undefined || max === null || !scaleOf(type)) return undefined;
  const [low, high] = [pointOf(min, type), pointOf(max, type)];
  if (typeof low === 'string' || typeof high === 'string') return undefined;
  if (low >= high) return { bounds: [low], at: [rows], upTo: [rows] };
  const atEnd = rows / Math.max(2, ndv ?? (high - low) / stepOf(type) + 1);
  return { bounds: [low, high], at: [atEnd, atEnd], upTo: [atEnd, rows] };
}
