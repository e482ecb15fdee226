// A table may have more rows than it had when its columns were analyzed. Their values were never seen.

import { rowsIn, scaled } from '../../stats/histogram.ts';
import { countBelow, type Point, scaleOf, stepOf } from '../../stats/point.ts';
import { type SampledColumn, sampledColumn } from '../../stats/sample.ts';
import { clamp } from '../../support/numbers.ts';
import { onlyPointOf, type Range, rangesOf, type ValueSet } from '../conditions/value-set.ts';
import type { ColumnEstimate } from '../profile.ts';
import { lookIndependent, riseTogether } from '../samples/sample-pairs.ts';
import { Distribution } from './distribution.ts';

/** The most that a guess between two likely accounts of the new rows is allowed to be off, whichever is true. */
const HEDGE = 2.5;

/** Ids may skip some numbers. Unique values that lie further apart than this are taken for hashes. */
const WIDEST_ID_GAP = 1000;

/** A constant this many times the column's range away from it is taken to stand for "never". */
const FARTHEST = 100;

const LAST_DAY = Date.UTC(9999, 11, 31);

const isTime = ({ type }: Distribution): boolean => scaleOf(type) === 'instant';

const isSerial = ({ type, ndv = 0, valueRows, ends }: Distribution): boolean =>
  scaleOf(type) === 'number' && stepOf(type) === 1 && ndv > 0.95 * valueRows && widthOf(ends) < WIDEST_ID_GAP * ndv;

const widthOf = (ends: Distribution['ends']): number => Number(ends?.[1]) - Number(ends?.[0]);

/** Whether new rows should have greater values: serial ids, times that go with them, and what rises with either. */
export function isRising(column: Distribution, table: readonly Distribution[]): boolean {
  const { sample } = column;
  const shows = (test: typeof riseTogether, other: Distribution): boolean =>
    sample !== undefined && other.sample !== undefined && test(other.sample, sample);
  const serials = table.filter(isSerial);
  if (isTime(column)) return serials.length === 0 || serials.some((serial) => !shows(lookIndependent, serial));
  return isSerial(column) || table.some((other) => (isSerial(other) || isTime(other)) && shows(riseTogether, other));
}

/** A column of a table that has grown to `rows` rows. One that rises goes on above its maximum, at the same pace. */
export function grown(old: Distribution, rows: number, rises: boolean): Distribution {
  const { statistics, type, histogram, ndv, ends, sample, valueRows } = old;
  if (!ends) return old;
  const factor = rows / old.rows;
  const step = stepOf(type);
  const room = isTime(old) ? Math.max(0, LAST_DAY - Number(ends[1])) : Infinity;
  const reach = Math.min(room, (widthOf(ends) + step) * (factor - 1));
  const growth = { ends, reach, share: 1 - 1 / factor, valueShare: 1 / (factor * (ndv ?? valueRows)), rises };
  const end = Number(ends[1]) + (step > 0 ? step * Math.round(reach / step) : reach);
  if (!rises || !histogram || !(end > Number(ends[1]) && end < Infinity) || ndv === 1)
    return new Distribution(statistics, type, old.rows, sample, { ...growth, rises: false });

  // The new rows may yet repeat the old values, so the more there are, the more the old range is given of them.
  const refill = clamp(factor / HEDGE, 1, HEDGE);
  const { bounds, at, upTo } = scaled(histogram, refill);
  const atEnd = (rowsIn(histogram) * (factor - refill)) / Math.max(1, (ndv ?? valueRows) * (factor - 1));
  const extended = {
    rowCount: rows,
    nullCount: old.nulls && old.nulls * rows,
    ndv: ndv && Math.ceil(ndv * factor),
    common: { points: old.common.points, counts: old.common.counts.map((count) => count * refill) },
    histogram: {
      bounds: [...bounds, end],
      at: [...at, atEnd],
      upTo: [...upTo, rowsIn(histogram) * factor],
    },
  };
  const stretchedSample = sample && stretched(sample, new Distribution(extended, type, rows, undefined));
  return new Distribution(extended, type, rows, stretchedSample, growth);
}

/** Each row keeps its rank and takes the value that has that rank, so columns go together as they did. */
function stretched({ draw, codes }: SampledColumn, over: Distribution): SampledColumn {
  const ascending = codes.toSorted();
  const nulls = countBelow(ascending, 1);
  const ties: number[] = [];
  const pointOf = (code: number): Point | null => {
    ties[code] = (ties[code] ?? -0.5) + 1;
    const rank = (countBelow(ascending, code) + ties[code] - nulls) / (codes.length - nulls);
    return code === 0 ? null : (over.pointAbove(rank) ?? null);
  };
  return sampledColumn(draw, Array.from(codes, pointOf));
}

/**
 * The share of the rows in a range that lies wholly outside the analyzed one. Undefined for any other range.
 * A query that asks for such values is a sign that there are some, even where the old pace would not bring them.
 */
export function shareOfNewRows(range: Range, { growth, type }: Distribution): number | undefined {
  if (!growth) return undefined;
  const [from, to] = range;
  const { ends, reach, share, valueShare, rises } = growth;
  const isAbove = from !== undefined && (from.isAfter ? from.point >= ends[1] : from.point > ends[1]);
  const isBelow = to !== undefined && (to.isAfter ? to.point < ends[0] : to.point <= ends[0]);
  if (!isAbove && !isBelow) return undefined;
  const distance = isAbove ? Number(from.point) - Number(ends[1]) : Number(ends[0]) - Number(to?.point);
  if (distance > FARTHEST * Math.max(reach, widthOf(ends))) return 0;
  // The square leaves room for a pause before the new rows, or a slower pace.
  const ahead = 1 - (distance / reach) ** 2;
  const beyond = share * (ahead > 0 ? ahead / (rises && isAbove ? 1 : HEDGE) : 1 / HEDGE);
  if (onlyPointOf(range) !== undefined) return Math.min(valueShare, share);
  if (!from || !to) return beyond;
  const width = Number(to.point) - Number(from.point) + stepOf(type) * (+to.isAfter - +from.isAfter);
  return Math.min(beyond, Math.max(valueShare, (share * width) / reach || beyond));
}

/** Whether the values all lie outside the analyzed range of a table that has grown. */
export const areOfNewRows = (values: ValueSet, distribution: Distribution | undefined): boolean =>
  distribution?.growth !== undefined &&
  !values.onNull &&
  rangesOf(values).every((range) => shareOfNewRows(range, distribution) !== undefined);

/** Results outside those that a column's known values give may come from its new rows. */
export function grownAlong(results: Distribution, { growth }: Distribution): Distribution {
  const { statistics, type, rows, ends, ndv = 1 } = results;
  if (!growth || !ends) return results;
  const { share } = growth;
  const reach = (widthOf(ends) + stepOf(type)) * share;
  return new Distribution(statistics, type, rows, undefined, { ends, reach, share, valueShare: 1 / ndv, rises: false });
}

/** A column of a table, as it is in partitions that came after the table was analyzed. */
export function amongNewRows(whole: Distribution): Distribution {
  const { statistics, type, rows, sample, growth } = whole;
  return growth ? new Distribution(statistics, type, rows, sample, { ...growth, share: 1 }) : whole;
}

/** When a key's new rows have new values, so do those of a key that refers to it, though nothing else shows that. */
export function inStepWith(key: ColumnEstimate, others: readonly ColumnEstimate[]): ColumnEstimate {
  const growth = key.distribution?.growth;
  if (!growth || growth.rises) return key;
  const most = Math.max(...others.map(({ distribution }) => (distribution?.growth?.rises && distribution.ndv) || 0));
  const factor = Math.min(1 / (1 - growth.share), most / (key.distribution.ndv ?? most));
  if (!(factor > 1)) return key;
  return {
    ...key,
    distinct: key.distinct * factor,
    domain: key.domain * factor,
    distribution: undefined,
    table: undefined,
  };
}
