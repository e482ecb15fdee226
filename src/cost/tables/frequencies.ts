// How many rows each value of a skewed column has: that decides the values a filter leaves, and group sizes.
import type { Column } from '../../rel/expr/expr.ts';
import { memoize } from '../../support/cache.ts';
import { groupBy, sum } from '../../support/lists.ts';
import { chanceOfAny, type Profile } from '../profile.ts';
import type { Distribution } from './distribution.ts';

/** So many values have about so many rows each. */
export interface Frequency {
  readonly rows: number;
  readonly values: number;
}

const CLASSES_PER_DOUBLING = 2;
const UNLISTED_CLASSES = 8;

/** Ascending. Values that are not listed are taken to fall off geometrically from one row. */
export const frequenciesOf = memoize(({ common: { counts }, ndv = 0, rowsPerOther = 1 }: Distribution): Frequency[] => {
  const alike = groupBy(counts, (count) => Math.round(CLASSES_PER_DOUBLING * Math.log2(count)));
  const listed = [...alike.values()].map((group) => ({
    rows: sum(group, Number) / group.length,
    values: group.length,
  }));
  const unlisted = Array.from({ length: ndv > counts.length ? UNLISTED_CLASSES : 0 }, (_, i) => ({
    rows: 1 - Math.max(0, rowsPerOther - 1) * Math.log((i + 0.5) / UNLISTED_CLASSES),
    values: (ndv - counts.length) / UNLISTED_CLASSES,
  }));
  return listed.concat(unlisted).sort((a, b) => a.rows - b.rows);
});

/** The share of a column's values that remain when a random `share` of its rows does. */
export function shareOfValuesLeft(distribution: Distribution, share: number): number {
  const frequencies = frequenciesOf(distribution);
  return (
    sum(frequencies, ({ rows, values }) => values * chanceOfAny(rows, share)) / sum(frequencies, ({ values }) => values)
  );
}

/** The sizes of the groups of a key, ascending, if its statistics show them. */
export function groupSizesOf(keys: readonly Column[], input: Profile, groups: number): Frequency[] | undefined {
  const key = keys.length === 1 ? input.column(keys[0]) : undefined;
  const { table, distribution } = key ?? {};
  if (!table || !distribution) return undefined;
  const { isListed, isSkewed, common, rows: all, ndv = 1, valueRows } = distribution;
  if (isListed && input.rows === all && table.rows === all) {
    const alike = [...groupBy(common.counts, Number)].map(([rows, { length }]) => ({ rows, values: length }));
    if (all > valueRows) alike.push({ rows: all - valueRows, values: 1 });
    return alike.sort((a, b) => a.rows - b.rows);
  }
  if (!isSkewed) return undefined;
  const scale = ((input.rows / groups) * ndv) / valueRows;
  return frequenciesOf(distribution).map(({ rows, values }) => ({
    rows: Math.max(1, rows * scale),
    values: (values * groups) / ndv,
  }));
}
