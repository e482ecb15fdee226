import { type Fixpoint, fixpoint, type Phase } from '../search/program.ts';
import type { Rule } from '../search/rule.ts';
import { AGGREGATE_RULES, BATCH_AGGREGATE_LOWERING, BATCH_AGGREGATE_RULES } from './aggregates/index.ts';
import { BATCH_EMPTY_RULES, EMPTY_RULES } from './empty/index.ts';
import { EXPRESSION_RULES } from './expressions/index.ts';
import { CONJUNCT_RULES, FILTER_INFERENCE, FILTER_RULES, RANGE_RULES } from './filters/index.ts';
import { pushFilterBelowTimeWindows } from './filters/time-windows.ts';
import {
  BATCH_JOIN_RULES,
  JOIN_RULES,
  joinOnFailingEquality,
  projectJoinKeys,
  recheckFailingJoinKeys,
} from './joins/index.ts';
import { BATCH_LIMIT_RULES, LIMIT_RULES } from './limits/index.ts';
import { PROJECTION_RULES, pruneColumns, removeAliases, shareSubexpressions } from './projections/index.ts';
import { inlineDefinitions, pushFiltersIntoDefinitions, reuseCommonSubplans } from './reuse/index.ts';
import { SET_RULES } from './sets/index.ts';
import { SOURCE_RULES } from './sources/index.ts';
import { BATCH_SUBQUERY_RULES, DECORRELATION, SUBQUERY_RULES } from './subqueries/index.ts';
import { BATCH_WINDOW_RULES, WINDOW_RULES } from './windows/index.ts';

/** The rules that are good for batches and streams alike. At a node, the earlier are tried first. */
export const SHARED_RULES: Fixpoint['rules'] = [
  ...EXPRESSION_RULES,
  ...EMPTY_RULES,
  ...CONJUNCT_RULES,
  ...SUBQUERY_RULES,
  ...FILTER_RULES,
  ...JOIN_RULES,
  // After those that move conjuncts, so that these look at them only where they come to rest.
  ...RANGE_RULES,
  ...PROJECTION_RULES,
  ...SET_RULES,
  ...AGGREGATE_RULES,
  ...LIMIT_RULES,
  ...WINDOW_RULES,
];

/** Rules that would give a stream other stateful operators, or other changes, than it has in Flink. */
const BATCH_RULES: readonly Rule[] = [...BATCH_EMPTY_RULES, ...BATCH_JOIN_RULES, pushFilterBelowTimeWindows];

/** More of those, which wait until filters have been inferred: none gets through a removed grouping key. */
const LATE_BATCH_RULES: readonly Rule[] = [...BATCH_AGGREGATE_RULES, ...BATCH_LIMIT_RULES, ...BATCH_WINDOW_RULES];

/** Takes a plan as it was bound to one with no subquery, its filters as low as they go, and no unused column. */
export function simplification(rules: Fixpoint['rules'], lateRules: readonly Rule[]): Phase[] {
  return [
    inlineDefinitions,
    fixpoint('Simplify', rules),
    DECORRELATION,
    // Simplifying may have left a definition cheap, or with one user.
    inlineDefinitions,
    pushFiltersIntoDefinitions,
    removeAliases,
    ...FILTER_INFERENCE,
    pruneColumns,
    // Inferred filters have yet to sink, and some rules can only see now that a column is unused.
    fixpoint('SimplifyPruned', [...rules, ...lateRules]),
  ];
}

/** Shapes a simplified plan for the search. Simplifying it again would undo some of this. */
export function preparation(keyRules: readonly Rule[], rules: readonly Rule[]): Phase[] {
  return [
    fixpoint('PrepareJoins', [...keyRules, projectJoinKeys, ...PROJECTION_RULES]),
    removeAliases,
    pruneColumns,
    fixpoint('PushIntoSources', [...SOURCE_RULES, ...rules]),
  ];
}

/** The streaming program is made of the same two parts, with other rules. */
export const NORMALIZE_BATCH: readonly Phase[] = [
  ...simplification([...SHARED_RULES, ...BATCH_RULES], LATE_BATCH_RULES),
  fixpoint('LowerForBatch', [...BATCH_SUBQUERY_RULES, ...BATCH_AGGREGATE_LOWERING]),
  ...preparation([joinOnFailingEquality, recheckFailingJoinKeys], [shareSubexpressions]),
  reuseCommonSubplans,
];
