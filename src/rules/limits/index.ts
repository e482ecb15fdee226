import type { Rule } from '../../search/rule.ts';
import { pushLimitBelowProject, pushLimitIntoOuterJoin, pushLimitIntoUnion } from './push-down.ts';
import { mergeLimits, reduceSortKeys, removeLimitOfNothing, removeLooseLimit } from './simplify.ts';

export const LIMIT_RULES: readonly Rule[] = [removeLimitOfNothing, pushLimitBelowProject];

export const BATCH_LIMIT_RULES: readonly Rule[] = [
  removeLooseLimit,
  mergeLimits,
  reduceSortKeys,
  pushLimitIntoUnion,
  pushLimitIntoOuterJoin,
];
