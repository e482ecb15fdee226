import { fixpoint, type Phase } from '../../search/program.ts';
import type { Rule } from '../../search/rule.ts';
import {
  groupCorrelatedAggregate,
  mergeFilterIntoDependentJoin,
  pullGenerateAboveDependentJoin,
  pullProjectAboveDependentJoin,
  pullUpCorrelation,
  removeDependency,
  simplifyJoinToOneRow,
} from './dependent-joins.ts';
import { joinOnDomain } from './domain.ts';
import { computeSubqueryBelowJoin, moveSubqueryOutOfJoin } from './join-conditions.ts';
import { hashNullAwareAntiJoin } from './not-in.ts';
import { joinSubqueriesOfFilter, joinSubqueriesOfValues } from './to-joins.ts';

/** They turn every subquery into a join, and take away the dependency where that is cheap. */
export const SUBQUERY_RULES: readonly Rule[] = [
  joinSubqueriesOfFilter,
  joinSubqueriesOfValues,
  computeSubqueryBelowJoin,
  moveSubqueryOutOfJoin,
  removeDependency,
  pullUpCorrelation,
  simplifyJoinToOneRow,
  pullProjectAboveDependentJoin,
  pullGenerateAboveDependentJoin,
  groupCorrelatedAggregate,
];

/** Leaves no dependent join. It is a phase of its own, so that simplification can first find a cheaper way. */
export const DECORRELATION: Phase = fixpoint('Decorrelate', [
  ...SUBQUERY_RULES,
  mergeFilterIntoDependentJoin,
  joinOnDomain,
]);

export const BATCH_SUBQUERY_RULES: readonly Rule[] = [hashNullAwareAntiJoin];
