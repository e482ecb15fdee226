// A semi, anti or outer join on inequalities asks which rows have any match, and rows differ: the last has no later one.
import { chanceOfAny } from '../profile.ts';
import type { Verdict } from './compared-leaves.ts';
import type { Overlap } from './overlap.ts';

/** When the samples put a share this many times off the histograms', those say nothing of single rows. */
const OVERTURNED = 2;

export interface Candidates {
  /** The rows that agree with a row on the keys, itself among them if the table is joined to itself. */
  readonly rows: number;
  /** The share of them that pass the conjuncts other than the inequalities. */
  readonly passing: number;
  readonly hasKeys: boolean;
}

/** Of the rows that have candidates and no NULL to compare, the share that some candidate matches. */
export function shareInReach(overlap: Overlap, verdict: Verdict, { rows, passing, hasKeys }: Candidates): number {
  const { independent, ofOthers, own, holdsForOwn } = verdict;
  if (holdsForOwn && passing === 1) return 1;
  const others = rows - (own > 0 ? 1 : 0);
  // Intervals are taken not to overlap, as the versions of a row or the brackets of a tariff do not.
  const isCount = passing === 1 && (overlap.hasIntervals || (overlap.isExact && !hasKeys));
  const anyOf = (share: number): number =>
    isCount ? Math.min(1, others * share) : chanceOfAny(others, share * passing);
  const isOverturned = ofOthers > OVERTURNED * independent || independent > OVERTURNED * ofOthers;
  return isOverturned ? anyOf(ofOthers) : overlap.meanOf(anyOf);
}
