import type { Column } from '../rel/expr/expr.ts';
import type { Rel } from '../rel/logical/index.ts';
import type { PhysicalOperator, Traits } from '../rel/physical/index.ts';
import { type Pattern, spreadMatch } from './pattern.ts';
import type { RuleContext } from './rule.ts';

/** The best plan of a relation that has these traits. The relation may be one that the rule has just made. */
export interface Requirement {
  readonly rel: Rel;
  readonly traits: Traits;
  /** Set when the consumer reads by position: a Calc is added, if need be, to give exactly these columns. */
  readonly columns?: readonly Column[];
  /** The plan is computed once for all who need it, so its cost is no part of this choice. */
  readonly isShared?: boolean;
}

/** An operator inside a candidate, such as the local phase of an aggregate, whose rows are no relation of the query. */
export interface Step {
  readonly operator: PhysicalOperator;
  readonly columns: readonly Column[];
  readonly rowCount: number;
  readonly inputs: readonly (Requirement | Step)[];
}

/** One way to compute a relation. */
export interface Candidate {
  readonly operator: PhysicalOperator;
  /** What it promises of its own rows. The search drops a candidate that does not meet what is required. */
  readonly delivers: Traits;
  readonly inputs: readonly (Requirement | Step)[];
}

interface ImplementationContext extends RuleContext {
  /** What the consumer asks for. A rule may hand it on to an input, or ignore it and leave it to an enforcer. */
  readonly required: Traits;
}

/** Offers physical operators for a logical one. */
export interface Implementation {
  readonly kind: 'implementation';
  readonly name: string;
  readonly pattern: Pattern;
  apply(node: Rel, context: ImplementationContext): readonly Candidate[];
}

export function implementation<Nodes extends readonly Rel[]>(
  name: string,
  pattern: Pattern<Nodes>,
  offer: (...args: [...Nodes, ImplementationContext]) => readonly Candidate[],
): Implementation {
  return {
    kind: 'implementation',
    name,
    pattern,
    apply: spreadMatch(pattern, offer),
  };
}

export const needs = (rel: Rel, traits: Traits, columns?: readonly Column[]): Requirement => ({ rel, traits, columns });

/** Gives rows a trait that they lack, and changes nothing else: an exchange, a sort, a move between engines. */
export interface Enforcer {
  readonly name: string;
  /** An operator that delivers `required` from rows with the traits `from`. Undefined when it has nothing to add. */
  enforce(required: Traits): { readonly operator: PhysicalOperator; readonly from: Traits } | undefined;
}
