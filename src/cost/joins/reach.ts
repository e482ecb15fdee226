// A semi, anti or outer join on inequalities asks which rows have any match, and rows differ: the last has no later one.
import type { Column } from '../../rel/expr/expr.ts';
import { chanceOfAny, type Profile } from '../profile.ts';
import type { ComparedLeaves } from './compared-leaves.ts';
import type { KeyPair } from './join-keys.ts';

/** When the samples put a share this many times off the histograms', those say nothing of single rows. */
const OVERTURNED = 2;

/** The rows that a row may match, since they agree with it on the key that rules out most. */
export interface Candidates {
  readonly profile: Profile;
  /** Its columns that are join keys. */
  readonly keys: readonly Column[];
  /** How many a row has, if any. When a table is joined to itself, the row is among them. */
  readonly perRow: number;
  /** The share of them that pass the whole condition. */
  readonly passing: number;
  /** Whether the condition has more than keys and the inequalities. */
  readonly hasResidual: boolean;
}

/** Of the rows that have candidates, the share that some candidate matches. Undefined without statistics. */
export function shareInReach(
  compared: ComparedLeaves,
  pairs: readonly KeyPair[],
  candidates: Candidates,
): number | undefined {
  const { profile, keys, perRow, passing, hasResidual } = candidates;
  const verdict = compared.verdict(pairs);
  const overlap = verdict && compared.overlapWith(profile.columns);
  if (!verdict || !overlap) return undefined;
  const { share, notNull, independent, ofOthers, own, holdsForOwn } = verdict;
  if (holdsForOwn && !hasResidual) return notNull;

  // One row of each key is its last, however uneven the keys are.
  const isOrder = own > 0 && !hasResidual && compared.conjuncts.length === 1;
  const groups = isOrder && (keys.length > 0 ? profile.distinct(keys) : 1);
  const others = (groups ? profile.rows / groups : perRow) - (own > 0 ? 1 : 0);
  const rest = groups || (!hasResidual && keys.length <= 1) ? 1 : Math.min(1, passing / share) || 0;
  // Intervals are taken not to overlap, as the versions of a row or the brackets of a tariff do not.
  const isCount = rest === 1 && (overlap.hasIntervals || (overlap.isExact && keys.length === 0));
  const anyOf = (inRange: number): number =>
    isCount ? Math.min(1, others * inRange) : chanceOfAny(others, inRange * rest);
  const isOverturned = ofOthers > OVERTURNED * independent || independent > OVERTURNED * ofOthers;
  const matched = isOverturned ? anyOf(ofOthers) : overlap.meanOf(anyOf);
  return Number.isNaN(matched) ? undefined : notNull * Math.max(0, matched);
}
