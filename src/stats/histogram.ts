import { countBelow } from './point.ts';

/** Exact ranks of some of a column's values, the least and the greatest among them. Between two, rows lie evenly. */
export interface Histogram {
  /** Ascending points. */
  readonly bounds: readonly number[];
  /** The rows at each bound. */
  readonly at: readonly number[];
  /** The rows at or below each bound. NULLs do not count. */
  readonly upTo: readonly number[];
}

export const rowsIn = ({ upTo }: Histogram): number => upTo[upTo.length - 1];

export const scaled = ({ bounds, at, upTo }: Histogram, factor: number): Histogram => ({
  bounds,
  at: at.map((rows) => rows * factor),
  upTo: upTo.map((rows) => rows * factor),
});

/** The rows below `point` or, with `orAt`, at or below it. `step` is the distance between neighbouring values. */
export function rowsBelow(histogram: Histogram, point: number, orAt: boolean, step: number): number {
  const { bounds, at, upTo } = histogram;
  const next = countBelow(bounds, point);
  if (next === bounds.length) return rowsIn(histogram);
  if (bounds[next] === point) return orAt ? upTo[next] : upTo[next] - at[next];
  if (next === 0) return 0;
  const between = upTo[next] - at[next] - upTo[next - 1];
  const share = (point - bounds[next - 1] - (orAt ? 0 : step)) / (bounds[next] - bounds[next - 1] - step);
  return upTo[next - 1] + (share > 0 ? between * Math.min(1, share) : 0);
}

/** The value of the row that has `rank` rows below it, roughly: a multiple of `step` past a bound. */
export function pointAtRank({ bounds, at, upTo }: Histogram, rank: number, step: number): number {
  const next = Math.min(bounds.length - 1, countBelow(upTo, rank, true));
  const end = upTo[next] - at[next];
  if (next === 0 || rank >= end) return bounds[next];
  const offset = ((rank - upTo[next - 1]) / (end - upTo[next - 1])) * (bounds[next] - bounds[next - 1] - step);
  return bounds[next - 1] + (step > 0 ? step * Math.floor(offset / step + 1) : offset);
}

/** Buckets are narrow at both ends, where a small error in rank is a large error in a filter's result. */
const bucketOf = (rank: number, buckets: number): number =>
  Math.floor((buckets * Math.acos(1 - 2 * Math.min(1, rank))) / Math.PI);

/** Keeps the first and last bounds, and those where a new one of `buckets` buckets begins. */
export function coarsen(histogram: Histogram, buckets: number): Histogram {
  const { bounds, at, upTo } = histogram;
  const total = rowsIn(histogram);
  const isKept = (_: number, i: number): boolean =>
    i === 0 || i === bounds.length - 1 || bucketOf(upTo[i] / total, buckets) > bucketOf(upTo[i - 1] / total, buckets);
  return { bounds: bounds.filter(isKept), at: at.filter(isKept), upTo: upTo.filter(isKept) };
}

/** The histogram of all the parts' rows, with every bound that any of them has. */
export function mergeHistograms(parts: readonly Histogram[]): Histogram {
  const bounds = [...Float64Array.from(new Set(parts.flatMap((part) => part.bounds))).sort()];
  const at = bounds.map(() => 0);
  const densityChange = new Float64Array(bounds.length);
  for (const part of parts) {
    let previous = 0;
    part.bounds.forEach((bound, i) => {
      const index = countBelow(bounds, bound);
      const density = i === 0 ? 0 : (part.upTo[i] - part.at[i] - part.upTo[i - 1]) / (bound - part.bounds[i - 1]);
      at[index] += part.at[i];
      densityChange[previous] += density;
      densityChange[index] -= density;
      previous = index;
    });
  }
  let [rows, density] = [0, 0];
  const upTo = bounds.map((bound, i) => {
    rows += at[i] + (density > 0 ? density * Math.min(bound - bounds[i - 1], Number.MAX_VALUE) : 0);
    density += densityChange[i];
    return rows;
  });
  return { bounds, at, upTo };
}

/** A histogram from bounds in ascending order, of which neighbours may be one point. Undefined without any. */
export function histogramOf(
  steps: Iterable<readonly [bound: number, at: number, upTo: number]>,
): Histogram | undefined {
  const [bounds, at, upTo]: number[][] = [[], [], []];
  for (const [bound, rows, total] of steps) {
    const isRepeated = bounds.at(-1) === bound;
    if (!isRepeated) bounds.push(bound);
    at.push(isRepeated ? (at.pop() ?? 0) + total - (upTo.pop() ?? 0) : rows);
    upTo.push(total);
  }
  return bounds.length > 0 ? { bounds, at, upTo } : undefined;
}
