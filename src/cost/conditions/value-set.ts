import { comparePoints, type Point } from '../../stats/point.ts';
import { firstIndex } from '../../support/lists.ts';

/** A place between values: just before a point, or just after it. */
export interface Cut {
  readonly point: Point;
  readonly isAfter: boolean;
}

/** An end that is missing is unbounded. */
export type Range = readonly [from: Cut | undefined, to: Cut | undefined];

/** The values of one column for which a condition is TRUE. Each cut, in ascending order, enters or leaves the set. */
export interface ValueSet {
  readonly startsInside: boolean;
  readonly cuts: readonly Cut[];
  /** What the condition gives for NULL. */
  readonly onNull: boolean | null;
}

export const ONLY_NULL: ValueSet = { startsInside: false, cuts: [], onNull: true };

const compareCuts = (a: Cut, b: Cut): number => comparePoints(a.point, b.point) || +a.isAfter - +b.isAfter;

export function setOfPoints(points: readonly Point[]): ValueSet {
  const cuts: Cut[] = [];
  for (const point of [...new Set(points)].sort(comparePoints))
    cuts.push({ point, isAfter: false }, { point, isAfter: true });
  return { startsInside: false, cuts, onNull: null };
}

/** Both ends are included. */
export const setOfRange = (low: Point, high: Point): ValueSet => ({
  startsInside: false,
  cuts: [
    { point: low, isAfter: false },
    { point: high, isAfter: true },
  ],
  onNull: null,
});

/** The values whose order against `point`, as a sign, `holds`. */
export function setOfComparison(point: Point, holds: (order: number) => boolean): ValueSet {
  const cuts: Cut[] = [];
  if (holds(-1) !== holds(0)) cuts.push({ point, isAfter: false });
  if (holds(0) !== holds(1)) cuts.push({ point, isAfter: true });
  return { startsInside: holds(-1), cuts, onNull: null };
}

export const complement = ({ startsInside, cuts, onNull }: ValueSet): ValueSet => ({
  startsInside: !startsInside,
  cuts,
  onNull: onNull === null ? null : !onNull,
});

export function intersection(sets: readonly ValueSet[]): ValueSet {
  if (sets.length === 1) return sets[0];
  const crossings: { readonly cut: Cut; readonly change: number }[] = [];
  let outside = 0;
  let onNull: boolean | null = true;
  for (const set of sets) {
    if (!set.startsInside) outside++;
    if (onNull !== false && set.onNull !== true) onNull = set.onNull;
    for (const [i, cut] of set.cuts.entries())
      crossings.push({ cut, change: set.startsInside === (i % 2 === 0) ? 1 : -1 });
  }
  crossings.sort((a, b) => compareCuts(a.cut, b.cut));
  const startsInside = outside === 0;
  const cuts: Cut[] = [];
  crossings.forEach(({ cut, change }, i) => {
    outside += change;
    if (i + 1 < crossings.length && compareCuts(cut, crossings[i + 1].cut) === 0) return;
    const wasInside = startsInside === (cuts.length % 2 === 0);
    if (wasInside !== (outside === 0)) cuts.push(cut);
  });
  return { startsInside, cuts, onNull };
}

/** `set` without most of its cuts that lie outside `other`, so that a long list meets a short one quickly. */
export function near(set: ValueSet, other: ValueSet): ValueSet {
  const { cuts } = set;
  const countBelow = (cut: Cut): number => firstIndex(cuts, (each) => compareCuts(each, cut) >= 0);
  const { startsInside, cuts: bounds } = other;
  if (bounds.length === 0 || cuts.length <= 2) return set;
  const endsInside = startsInside === (bounds.length % 2 === 0);
  const from = startsInside ? 0 : countBelow(bounds[0]) & ~1;
  return { ...set, cuts: cuts.slice(from, endsInside ? undefined : countBelow(bounds[bounds.length - 1])) };
}

export const includes = ({ startsInside, cuts }: ValueSet, point: Point): boolean =>
  startsInside === (firstIndex(cuts, (cut) => compareCuts(cut, { point, isAfter: false }) > 0) % 2 === 0);

export const unionOf = (sets: readonly ValueSet[]): ValueSet => complement(intersection(sets.map(complement)));

export function rangesOf({ startsInside, cuts }: ValueSet): Range[] {
  const ranges: Range[] = [];
  for (let i = startsInside ? -1 : 0; i < cuts.length; i += 2)
    ranges.push([i < 0 ? undefined : cuts[i], cuts.at(i + 1)]);
  return ranges;
}

/** The one point that a range holds, if it is that narrow. */
export const onlyPointOf = ([from, to]: Range): Point | undefined =>
  from && from.point === to?.point ? from.point : undefined;

/** The set's values, if it is a list of single points. */
export function pointsOf({ startsInside, cuts }: ValueSet): Point[] | undefined {
  if (startsInside) return undefined;
  const points: Point[] = [];
  for (let i = 0; i < cuts.length; i += 2) {
    if (cuts[i].point !== cuts.at(i + 1)?.point) return undefined;
    points.push(cuts[i].point);
  }
  return points;
}
