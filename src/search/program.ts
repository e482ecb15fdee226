import type { PhysicalNode, Traits } from '../rel/physical/index.ts';
import type { Enforcer, Implementation } from './implementation.ts';
import type { JoinEnumerator } from './join-order/enumerators.ts';
import type { ExpressionRule, Pass, Rule, RuleContext } from './rule.ts';

/** Always-good rules, applied until none fires. At a node, earlier rules are tried first. */
export interface Fixpoint {
  readonly kind: 'fixpoint';
  readonly name: string;
  readonly rules: readonly (Rule | ExpressionRule)[];
}

export const fixpoint = (name: string, rules: Fixpoint['rules']): Fixpoint => ({ kind: 'fixpoint', name, rules });

export type Phase = Fixpoint | Pass;

export const rulesOfPhase = (phase: Phase): readonly (Rule | ExpressionRule | Pass)[] =>
  phase.kind === 'pass' ? [phase] : phase.rules;

export type PhysicalPass = (roots: readonly PhysicalNode[], context: RuleContext) => readonly PhysicalNode[];

/** All that the optimizer does to a statement, as data. */
export interface Program {
  /** Run in order, to bring the plan to its normal form. */
  readonly phases: readonly Phase[];
  /** Orders joins, between the phases and the search. Without one they stay as written. */
  readonly joinEnumerator?: JoinEnumerator;
  /** Rules whose result is only sometimes better. Both forms go into the memo, and cost decides. */
  readonly explorations: readonly Rule[];
  readonly implementations: readonly Implementation[];
  readonly enforcers: readonly Enforcer[];
  /** Run in order on the plans that the search has chosen. */
  readonly finishing?: readonly PhysicalPass[];
  /** What is asked of each root. By default, only that it be in Flink's convention. */
  readonly rootTraits?: Traits;
}
