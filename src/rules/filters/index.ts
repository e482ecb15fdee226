import type { Pass, Rule } from '../../search/rule.ts';
import { detectContradiction, flattenConjuncts, mergeFilters, mergeRangeConjuncts } from './conjuncts.ts';
import { deriveFiltersFromOr, inferFiltersAcrossEqualities } from './inference.ts';
import {
  pushFilterBelowAggregate,
  pushFilterBelowExpand,
  pushFilterBelowGenerate,
  pushFilterBelowGroupingSets,
  pushFilterBelowProject,
  pushFilterBelowRank,
  pushFilterBelowWindow,
  pushFilterIntoSetOperation,
  pushFilterIntoUnion,
} from './pushdown.ts';

export const CONJUNCT_RULES: readonly Rule[] = [mergeFilters, flattenConjuncts];

export const RANGE_RULES: readonly Rule[] = [detectContradiction, mergeRangeConjuncts];

export const FILTER_RULES: readonly Rule[] = [
  pushFilterBelowProject,
  pushFilterBelowAggregate,
  pushFilterBelowGroupingSets,
  pushFilterBelowExpand,
  pushFilterBelowGenerate,
  pushFilterBelowWindow,
  pushFilterBelowRank,
  pushFilterIntoUnion,
  pushFilterIntoSetOperation,
];

export const FILTER_INFERENCE: readonly Pass[] = [deriveFiltersFromOr, inferFiltersAcrossEqualities];
