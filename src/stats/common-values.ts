import { comparePoints, type Point } from './point.ts';

/** A column's most common values, or all its values if they are few. */
export interface CommonValues {
  /** Ascending. */
  readonly points: readonly Point[];
  /** The rows that have each. */
  readonly counts: readonly number[];
}

export type Counted = readonly [point: Point, count: number];

/** The `limit` most frequent of the candidates. */
export function mostCommon(candidates: readonly Counted[], limit: number): CommonValues {
  const kept =
    candidates.length <= limit
      ? candidates
      : candidates.toSorted((a, b) => b[1] - a[1] || comparePoints(a[0], b[0])).slice(0, limit);
  const ascending = kept.toSorted((a, b) => comparePoints(a[0], b[0]));
  return { points: ascending.map(([point]) => point), counts: ascending.map(([, count]) => count) };
}

export const countedOf = ({ points, counts }: CommonValues): Counted[] => points.map((point, i) => [point, counts[i]]);

/** Whether a value with `count` rows stands out by more than chance from values that have `mean` rows each. */
export const standsOut = (count: number, mean: number): boolean => count > 1.5 * mean + 5 * Math.sqrt(mean);

/**
 * What is worth keeping of the most frequent values of a column that has `ndv` values in `rows` rows:
 * all if they are all there, and otherwise those above the mean, provided that the column is skewed at all.
 */
export function commonValuesOf(
  top: readonly Counted[],
  ndv: number,
  rows: number,
  limit: number,
): CommonValues | undefined {
  if (ndv <= Math.min(top.length, limit)) return mostCommon(top, limit);
  const mean = rows / ndv;
  if (!top.some(([, count]) => standsOut(count, mean))) return undefined;
  return mostCommon(
    top.filter(([, count]) => count > mean),
    limit,
  );
}

/** Adds up the counts. A value that some part did not list is counted low, by less than that part's rarest. */
export function mergeCounts(parts: readonly CommonValues[]): Counted[] {
  const totals = new Map<Point, number>();
  for (const { points, counts } of parts) {
    for (let i = 0; i < points.length; i++) totals.set(points[i], (totals.get(points[i]) ?? 0) + counts[i]);
  }
  return [...totals];
}
