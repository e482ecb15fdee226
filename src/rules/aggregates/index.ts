import type { Rule } from '../../search/rule.ts';
import { expandDistinctAggregate, splitDistinctAggregate } from './distinct.ts';
import { fuseGlobalAggregates } from './fuse.ts';
import { expandGroupingSets } from './grouping-sets.ts';
import { mergeAggregates, removeDistinctBelowUnion } from './merge.ts';
import { pushAggregateBelowJoin, pushAggregateBelowUnion, semiJoinToDistinctJoin } from './push-down.ts';
import { reduceAggregateBySemiJoin } from './reduction.ts';
import {
  reduceGroupingKeys,
  removeAggregateOfUniqueRows,
  removeAggregateOfUniqueStream,
  removeCallsOfFixedValues,
  removeConstantKeys,
  removeRedundantDistinct,
  simplifyAggregateCalls,
} from './simplify.ts';

export const AGGREGATE_RULES: readonly Rule[] = [
  expandGroupingSets,
  simplifyAggregateCalls,
  removeAggregateOfUniqueStream,
  removeConstantKeys,
  removeDistinctBelowUnion,
];

export const BATCH_AGGREGATE_RULES: readonly Rule[] = [
  removeAggregateOfUniqueRows,
  removeRedundantDistinct,
  removeCallsOfFixedValues,
  mergeAggregates,
];

/** These would hide things from the other rules, or need estimates of a settled plan, so they run afterwards. */
export const BATCH_AGGREGATE_LOWERING: readonly Rule[] = [
  fuseGlobalAggregates,
  reduceAggregateBySemiJoin,
  splitDistinctAggregate,
  expandDistinctAggregate,
  reduceGroupingKeys,
];

export const AGGREGATE_EXPLORATIONS: readonly Rule[] = [
  pushAggregateBelowUnion,
  pushAggregateBelowJoin,
  semiJoinToDistinctJoin,
];
