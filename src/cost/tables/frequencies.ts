// How many rows each value of a skewed column has: that decides the values a filter leaves, and group sizes.
import { memoize } from '../../support/cache.ts';
import { groupBy, sum } from '../../support/lists.ts';
import { chanceOfAny } from '../profile.ts';
import type { Distribution } from './distribution.ts';

/** So many values have about so many rows each. */
interface Frequency {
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
