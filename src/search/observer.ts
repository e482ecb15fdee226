import type { Expr } from '../rel/expr/expr.ts';
import type { Rel, Root } from '../rel/logical/index.ts';
import type { PhysicalNode, Traits } from '../rel/physical/index.ts';
import type { Choice } from './choice.ts';

/** A candidate that the search has looked at. */
interface Consideration {
  readonly rule: string;
  /** The same two objects for all the candidates that compete with each other. */
  readonly rel: Rel;
  readonly required: Traits;
  /** Undefined when it was given up: it had no plan, or could no longer win. */
  readonly choice: Choice | undefined;
}

/** Told what the optimizer does. Tracing and checking are observers, and cost nothing when there is none. */
export interface Observer {
  phaseStarted?(name: string, roots: readonly Root[]): void;
  ruleFired?(rule: string, before: Rel, after: Rel): void;
  expressionRuleFired?(rule: string, before: Expr, after: Expr): void;
  passRan?(pass: string, before: readonly Root[], after: readonly Root[]): void;
  considered?(consideration: Consideration): void;
  /** `finish` makes physical plans of these choices, or of others for the same roots. */
  searched?(winners: readonly Choice[], finish: (choices: readonly Choice[]) => readonly PhysicalNode[]): void;
}
