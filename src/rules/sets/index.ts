import type { Rule } from '../../search/rule.ts';
import { lowerExceptAll, lowerIntersectAll, lowerIntersectAndExcept, lowerUnionDistinct } from './lower.ts';
import { flattenUnions, mergeValuesOfUnion } from './unions.ts';

export const SET_RULES: readonly Rule[] = [
  lowerUnionDistinct,
  lowerIntersectAndExcept,
  lowerExceptAll,
  lowerIntersectAll,
  flattenUnions,
  mergeValuesOfUnion,
];
