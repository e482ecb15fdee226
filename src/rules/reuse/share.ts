import type { Column, ColumnFactory } from '../../rel/expr/expr.ts';
import { Definition, type Rel, reference } from '../../rel/logical/index.ts';
import { copyPlan, pairUp } from '../../rel/substitute.ts';
import { isCheap } from './size.ts';

/** One of several readings of a plan. `own` gives its column for one of the plan's. */
interface Use {
  readonly plan: Rel;
  readonly own: (column: Column) => Column;
}

export interface Shared {
  /** The plan's rows under the plan's columns. */
  readonly original: Rel;
  /** The same rows under new columns. */
  another(): Use;
}

/** Lets a rule read a plan several times. It is computed once, unless it is cheap or, being correlated, cannot be. */
export function share(plan: Rel, factory: ColumnFactory): Shared {
  const original = isCheap(plan) || !plan.outerColumns.isEmpty ? plan : reference(define(plan, factory), plan.columns);
  return { original, another: () => copyOf(original, factory) };
}

export function copyOf(plan: Rel, factory: ColumnFactory): Use {
  const copy = copyPlan(plan, factory);
  return { plan: copy.plan, own: (column) => copy.renamed.get(column.id) ?? column };
}

/** A definition with the rows of an uncorrelated plan, under columns of its own. */
export function define(plan: Rel, factory: ColumnFactory): Definition {
  const columns = plan.columns.map((column) => factory.copy(column));
  return new Definition('shared', copyPlan(plan, factory, pairUp(plan.columns, columns)).plan, columns);
}
