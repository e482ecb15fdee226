import type { Rule } from '../../search/rule.ts';
import {
  inlineSingleRow,
  removeSelfJoin,
  removeUnusedOuterJoin,
  removeUnusedSingleRow,
  simplifyJoinThatAlwaysMatches,
} from './elimination.ts';
import { liftProjectAboveJoin } from './lift.ts';
import { outerJoinToAntiJoin, simplifyOuterJoin, simplifyOuterJoinBelowJoin } from './outer.ts';
import { mergeFilterIntoJoin, pushFilterBelowJoin, pushJoinConditionIntoInputs } from './pushdown.ts';
import { pushSemiJoinBelowJoin, removeDistinctBelowSemiJoin, semiJoinToInnerJoin } from './semi.ts';

export { joinOnFailingEquality, recheckFailingJoinKeys, tryFailingJoinKeys } from './failing-keys.ts';
export { projectJoinKeys } from './keys.ts';

export const JOIN_RULES: readonly Rule[] = [
  simplifyOuterJoin,
  mergeFilterIntoJoin,
  pushFilterBelowJoin,
  pushJoinConditionIntoInputs,
  pushSemiJoinBelowJoin,
];

/** Flink has none of these. In a stream they would change which joins there are, what they keep, or what they emit. */
export const BATCH_JOIN_RULES: readonly Rule[] = [
  simplifyOuterJoinBelowJoin,
  outerJoinToAntiJoin,
  removeDistinctBelowSemiJoin,
  simplifyJoinThatAlwaysMatches,
  semiJoinToInnerJoin,
  inlineSingleRow,
  removeSelfJoin,
  removeUnusedOuterJoin,
  removeUnusedSingleRow,
  liftProjectAboveJoin,
];
