import { countBelow, indexOfPoint, type Point } from '../../stats/point.ts';
import { TupleCache } from '../../support/cache.ts';
import { groupBy, sum } from '../../support/lists.ts';
import type { Cut } from '../conditions/value-set.ts';
import { weighEvidence } from '../evidence.ts';
import type { Distribution } from '../tables/distribution.ts';

/** One of the joined columns, bin by bin. */
interface BinCounts {
  readonly rows: Float64Array;
  readonly distinct: Float64Array;
  /** The bin of each sampled row; one past the last for NULL. Empty without a sample. */
  readonly binOfRow: Uint16Array;
  /** How many extreme and uniform sampled rows each bin has. */
  readonly extreme: Float64Array;
  readonly uniform: Float64Array;
}

export interface BinnedColumn extends BinCounts {
  /** Of the rows that are not NULL. */
  readonly shares: readonly number[];
}

/**
 * The values of some join keys, sorted into bins of values that look alike: about as frequent as each other in every
 * one of the columns. A very frequent value has a bin to itself. Within a bin the textbook formula for joins holds.
 */
export interface KeyBins {
  readonly columns: readonly BinnedColumn[];
  /** For each bin, the chance that one row of it from each column all agree. Zero where some column has no rows. */
  readonly agreement: Float64Array;
  /** How many of the bins, the first ones, hold the values that no column lists. */
  readonly stretches: number;
}

const cache = new TupleCache<Distribution, KeyBins>();

export const keyBinsOf = (keys: readonly Distribution[]): KeyBins => cache.get(keys, () => binKeys(keys));

/** How many bins there are for each doubling of a value's frequency. */
const BINS_PER_DOUBLING = 2;
const SKEWED_STRETCHES = 8;

/** The first bins are stretches of the key's range, for values that no column lists. The listed values' bins follow. */
function binKeys(keys: readonly Distribution[]): KeyBins {
  const cuts = cutsOf(keys);
  const stretchOf = (point: Point): number => {
    let stretch = 0;
    while (
      stretch < cuts.length &&
      (cuts[stretch].isAfter ? cuts[stretch].point < point : cuts[stretch].point <= point)
    )
      stretch++;
    return stretch;
  };
  const listed = [...new Set(keys.flatMap(({ common }) => common.points))];
  const likenessOf = (point: Point): string =>
    keys
      .map((key) =>
        Math.round(BINS_PER_DOUBLING * Math.log2(listedRows(key, point) ?? (key.isInRange(point) ? 0.5 : 0))),
      )
      .join();
  const groups = [...groupBy(listed, likenessOf).values()];
  const binOfListed = new Map(groups.flatMap((points, i) => points.map((point) => [point, cuts.length + 1 + i])));
  const binCount = cuts.length + 1 + groups.length;

  const columns = keys.map((key) => {
    const column = emptyColumn(key, binCount, (point) => binOfListed.get(point) ?? stretchOf(point));
    fillStretches(column, key, cuts);
    groups.forEach((points, i) => {
      fillListed(column, cuts.length + 1 + i, points, key, keys, stretchOf);
    });
    return { ...column, shares: Array.from(column.rows, (rows) => rows / key.valueRows) };
  });
  return { columns, agreement: agreementOf(columns), stretches: cuts.length + 1 };
}

/** The column with most values is taken to have all the others' in every bin, as a primary key has. */
function agreementOf(columns: readonly BinnedColumn[]): Float64Array {
  const isShared = (bin: number): boolean => columns.every(({ rows }) => rows[bin] > 0);
  const totals = columns.map(({ distinct }) =>
    distinct.reduce((total, count, bin) => (isShared(bin) ? total + count : total), 0),
  );
  return columns[totals.indexOf(Math.max(...totals))].distinct.map((most, bin) => {
    const counts = columns.map(({ distinct }) => Math.max(1, Math.min(most, distinct[bin])));
    return isShared(bin) ? Math.min(...counts) / counts.reduce((a, b) => a * b) : 0;
  });
}

const listedRows = ({ common }: Distribution, point: Point): number | undefined =>
  common.counts[indexOfPoint(common.points, point)];

/** Cuts off what lies outside the range that all the keys share. With skew, the shared range is cut up too. */
function cutsOf(keys: readonly Distribution[]): Cut[] {
  const histograms = keys.flatMap(({ histogram }) => histogram ?? []);
  if (histograms.length < keys.length) return [];
  const low = Math.max(...histograms.map(({ bounds }) => bounds[0]));
  const high = Math.min(...histograms.map(({ bounds }) => bounds[bounds.length - 1]));
  if (low > high) return [{ point: high, isAfter: true }];
  const { bounds = [], upTo = [] } = keys.find((key) => key.isSkewed)?.histogram ?? {};
  const quantile = (_: unknown, i: number): number =>
    bounds[countBelow(upTo, (upTo[upTo.length - 1] * i) / SKEWED_STRETCHES)];
  const inner = new Set(
    Array.from({ length: SKEWED_STRETCHES }, quantile).filter((point) => point > low && point < high),
  );
  return [low, ...inner, high].map((point, i) => ({ point, isAfter: i > 0 }));
}

function emptyColumn({ sample }: Distribution, binCount: number, binOf: (point: Point) => number): BinCounts {
  const [rows, distinct, extreme, uniform] = [0, 0, 1, 1].map((forNull) => new Float64Array(binCount + forNull));
  const binOfCode = [binCount, ...(sample?.points.map(binOf) ?? [])];
  const { codes = [], draw } = sample ?? {};
  const binOfRow = new Uint16Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    binOfRow[row] = binOfCode[codes[row]];
    (draw && row < draw.extreme ? extreme : uniform)[binOfRow[row]]++;
  }
  return { rows, distinct, binOfRow, extreme, uniform };
}

function fillStretches({ rows, distinct }: BinCounts, key: Distribution, cuts: readonly Cut[]): void {
  if (key.isListed) return;
  const shares = [0, ...cuts.map((cut) => key.shareBelow(cut) ?? 0), 1];
  for (let bin = 0; bin <= cuts.length; bin++) {
    const share = shares[bin + 1] - shares[bin];
    rows[bin] = share * key.valueRows;
    distinct[bin] = key.distinctBetween(cuts[bin - 1], cuts[bin], share);
  }
}

/** Moves some listed values out of their stretches, into a bin. Where this key does not list them, its sample helps. */
function fillListed(
  { rows, distinct, extreme, uniform }: BinCounts,
  bin: number,
  points: readonly Point[],
  key: Distribution,
  keys: readonly Distribution[],
  stretchOf: (point: Point) => number,
): void {
  const [first] = points;
  const isListed = listedRows(key, first) !== undefined;
  const { ndv = 1, sample, rowsPerOther = 0 } = key;
  // The key with fewer values is taken to have no value that the other lacks.
  const fewest = Math.min(...keys.filter((other) => listedRows(other, first)).map((other) => other.ndv ?? 1));
  const presence = isListed ? 1 : key.isInRange(first) ? Math.min(1, ndv / fewest) : 0;
  distinct[bin] = points.length;
  rows[bin] = sum(points, (point) => listedRows(key, point) ?? presence * rowsPerOther);
  if (!isListed && sample && rows[bin] > 0 && ndv < key.valueRows) {
    const others = key.rows - sample.draw.extreme;
    rows[bin] =
      extreme[bin] + others * weighEvidence(uniform[bin], sample.draw.uniform, Math.min(1, rows[bin] / key.rows));
  }
  for (const point of points) {
    const stretch = stretchOf(point);
    rows[stretch] = Math.max(0, rows[stretch] - (listedRows(key, point) ?? rows[bin] / points.length));
    distinct[stretch] = Math.max(0, distinct[stretch] - presence);
  }
}
