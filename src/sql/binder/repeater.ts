import { type ColumnFactory, type Expr, hasSubquery, Subquery } from '../../rel/expr/expr.ts';
import type { Rel } from '../../rel/logical/index.ts';
import { copyPlan, substitute } from '../../rel/substitute.ts';
import { mapArgs, visitExpr } from '../../rel/transform.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import type { Bound } from './bound.ts';

/** In expression nodes. Repeats inside repeats multiply, so a short text can stand for more than could be planned. */
const MAX_REPEATED = 1_000_000;
const NODES_PER_COLUMN = 20;

/** Repeats the values that SQL writes once and the algebra needs again, such as the operand of BETWEEN. */
export class Repeater {
  private repeated = 0;

  constructor(private readonly factory: ColumnFactory) {}

  /** Subqueries get new columns, since an id is defined only once in a plan. */
  repeat({ expr, nullable }: Bound, span: Span): Bound {
    let size = 0;
    visitExpr(expr, () => size++);
    this.spend(size, span);
    return { expr: this.copy(expr, span), nullable };
  }

  repeatPlan(plan: Rel, span: Span): ReturnType<typeof copyPlan> {
    const copy = copyPlan(plan, this.factory);
    this.spend(copy.renamed.size * NODES_PER_COLUMN, span);
    return copy;
  }

  /** Gives the value itself when first called, and repeats after that. */
  supplier(value: Bound, span: Span): () => Bound {
    let uses = 0;
    return () => (uses++ === 0 ? value : this.repeat(value, span));
  }

  private spend(size: number, span: Span): void {
    this.repeated += size;
    if (this.repeated <= MAX_REPEATED) return;
    const reason = 'the statement is too large once this is written out for each of its uses';
    fail('LIMIT_EXCEEDED', reason, span, 'compute it once, in a subquery in FROM');
  }

  private copy(expr: Expr, place: Span): Expr {
    if (expr.kind !== 'Subquery') return hasSubquery(expr) ? mapArgs(expr, (arg) => this.copy(arg, place)) : expr;
    const { test, span } = expr;
    const { plan, renamed } = this.repeatPlan(expr.plan, place);
    switch (test.kind) {
      case 'exists':
        return new Subquery(plan, test, span);
      case 'scalar':
        return new Subquery(plan, { kind: 'scalar', value: renamed.get(test.value.id) ?? test.value }, span);
      case 'any':
        return new Subquery(
          plan,
          { kind: 'any', condition: this.copy(substitute(test.condition, renamed), place) },
          span,
        );
    }
  }
}
