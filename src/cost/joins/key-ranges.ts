import type { Histogram } from '../../stats/histogram.ts';
import { TupleCache } from '../../support/cache.ts';
import { restricted, shareOfValues } from '../conditions/selectivity.ts';
import { setOfRange, type ValueSet } from '../conditions/value-set.ts';
import { weighEvidence } from '../evidence.ts';
import { type ColumnEstimate, unknownColumn } from '../profile.ts';
import { riseTogether } from '../samples/sample-pairs.ts';
import { extremeIn, rowsAllowedBy } from '../samples/sample-rows.ts';
import type { Distribution } from '../tables/distribution.ts';
import type { TableKey } from './key-shares.ts';

/** A range that keeps more of a column than this is not worth knowing. */
const NARROW = 0.5;

/** The values that a column may have, if more is known of them than their number. */
export function rangeOf({ allowed, distribution }: ColumnEstimate): ValueSet | undefined {
  const bounds = distribution?.histogram?.bounds;
  return allowed ?? (bounds && setOfRange(bounds[0], bounds[bounds.length - 1]));
}

/** Whether two columns are spread over much the same range. */
export function areAlike(a: Distribution | undefined, b: Distribution | undefined): boolean {
  if (!a?.histogram || !b?.histogram) return a === b;
  const isMostlyIn = (distribution: Distribution, { bounds }: Histogram): boolean =>
    !ifNarrow(setOfRange(bounds[0], bounds[bounds.length - 1]), distribution);
  return isMostlyIn(a, b.histogram) && isMostlyIn(b, a.histogram);
}

/** What is found from statistics alone is kept with them. False stands for no range. */
const sharedRanges = new TupleCache<Distribution, ValueSet | false>();

/** The range that a key shares with the keys that it equals, if that is a small part of its own. */
export function sharedRange({ distribution }: ColumnEstimate, peers: readonly ColumnEstimate[]): ValueSet | false {
  if (!distribution?.histogram) return false;
  const all = [distribution];
  for (const peer of peers) if (peer.distribution) all.push(peer.distribution);
  return sharedRanges.get(all, () => {
    let [low, high] = [-Infinity, Infinity];
    for (const { bounds } of all.flatMap(({ histogram }) => histogram ?? [])) {
      [low, high] = [Math.max(low, bounds[0]), Math.min(high, bounds[bounds.length - 1])];
    }
    return low <= high && ifNarrow(setOfRange(low, high), distribution);
  });
}

const ifNarrow = (range: ValueSet, distribution: Distribution | undefined): ValueSet | false =>
  shareOfValues(range, { ...unknownColumn(1), nulls: 0, distribution }) < NARROW && range;

/**
 * The range of column `to` in the rows where column `from` has the values, if the two rise together and those rows are
 * at most a share `widest` of their table. The same ranks hold in both: a calendar's year gives its days' keys.
 */
export function rangeFollowing(
  values: ValueSet,
  from: Distribution | undefined,
  to: Distribution | undefined,
  widest: number = NARROW,
): ValueSet | undefined {
  const { startsInside, cuts } = values;
  if (!from?.sample || !to?.sample || !from.isDetailed || !to.isDetailed || cuts.length === 0 || values.onNull)
    return undefined;
  if (from !== to && !riseTogether(from.sample, to.sample)) return undefined;
  const endsInside = startsInside === (cuts.length % 2 === 0);
  const first = startsInside ? 0 : from.shareBelow(cuts[0]);
  const last = endsInside ? 1 : from.shareBelow(cuts[cuts.length - 1]);
  if (first === undefined || last === undefined || last <= first || last - first > widest) return undefined;
  if (from === to) return values;
  const halfRow = Math.min(0.5 / to.valueRows, (last - first) / 2);
  const [low, high] = [to.pointAbove(first + halfRow), to.pointAbove(last - halfRow)];
  return low === undefined || high === undefined ? undefined : setOfRange(low, high);
}

/** A column of a table of which joins keep only a range of keys, as five years of sales do with a calendar. */
export function narrowedBy(column: ColumnEstimate, key: ColumnEstimate, keyRange: ValueSet): ColumnEstimate {
  const range = rangeFollowing(keyRange, key.distribution, column.distribution);
  return range ? { ...restricted(column, range), nulls: column.nulls } : column;
}

/** The chance that a table's key agrees with one that has only the `allowed` values, of which there are `domain`. */
export function agreementWithin(key: TableKey, allowed: ValueSet, domain: number): number {
  const { table, distribution } = key;
  const notNull = { ...key, nulls: 0 };
  const share = shareOfValues({ ...allowed, onNull: null }, notNull);
  const values = Math.max(1, domain, restricted(notNull, allowed).domain);
  const { sample } = distribution;
  const passed = sample && table.passingRows(sample);
  if (!passed || share >= NARROW) return share / values;
  const uniform = passed.subarray(extremeIn(passed, sample.draw));
  const within = rowsAllowedBy(allowed, uniform, sample).length;
  const ifAimedAtIt = Math.min(1, (share * table.tableRows) / table.rows);
  return weighEvidence(within, uniform.filter((row) => sample.codes[row] > 0).length, share, ifAimedAtIt) / values;
}
