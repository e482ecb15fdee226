import type { Literal } from '../../rel/expr/expr.ts';
import { compareValues } from '../../rel/values/value.ts';
import { flatMap } from '../../support/lists.ts';

/** A place between values: just below or just above a literal or, without one, below or above them all. */
export interface Cut {
  readonly literal?: Literal;
  readonly side: -1 | 1;
}

/** The values between two cuts. */
export type Range = readonly [low: Cut, high: Cut];

/** Ranges in ascending order, none empty and no two touching. NULL is in none. */
export type RangeSet = readonly Range[];

export const BOTTOM: Cut = { side: -1 };
export const TOP: Cut = { side: 1 };

export const below = (literal: Literal): Cut => ({ literal, side: -1 });
export const above = (literal: Literal): Cut => ({ literal, side: 1 });

function compareCuts(a: Cut, b: Cut): number {
  if (a.literal && b.literal) return compareValues(a.literal.value, b.literal.value) || a.side - b.side;
  return (a.literal ? 0 : a.side) - (b.literal ? 0 : b.side);
}

/** The one value in a range, if it has just one. */
export function pointOf([low, high]: Range): Literal | undefined {
  return low.literal && high.literal && compareValues(low.literal.value, high.literal.value) === 0
    ? low.literal
    : undefined;
}

export function unionOf(ranges: readonly Range[]): RangeSet {
  const merged: [Cut, Cut][] = [];
  for (const [low, high] of ranges.toSorted((a, b) => compareCuts(a[0], b[0]))) {
    const last = merged.at(-1);
    if (!last || compareCuts(last[1], low) < 0) merged.push([low, high]);
    else if (compareCuts(last[1], high) < 0) last[1] = high;
  }
  return merged;
}

export function complementOf(set: RangeSet): RangeSet {
  const gaps = set.map(([low], i): Range => [set[i - 1]?.[1] ?? BOTTOM, low]);
  gaps.push([set.at(-1)?.[1] ?? BOTTOM, TOP]);
  return gaps.filter(([low, high]) => compareCuts(low, high) < 0);
}

export const intersectionOf = (sets: readonly RangeSet[]): RangeSet =>
  complementOf(unionOf(flatMap(sets, complementOf)));
