import type { Expr } from '../../rel/expr/expr.ts';
import type { Rel } from '../../rel/logical/index.ts';
import type { RuleContext } from '../../search/rule.ts';

/** A subquery's value: an expression over plans that each have at most one row for an outer row. */
export interface Answer {
  readonly plans: readonly Rel[];
  readonly expr: Expr;
}

/** Where a subquery stands. */
export interface Place {
  readonly rows: Rel;
  /** Whether FALSE will do for NULL. */
  readonly isCondition: boolean;
  /** Whether some rows do not evaluate it, as in a branch of CASE. */
  readonly isSkippable: boolean;
  readonly context: RuleContext;
}
