import type { ColumnSet } from '../../rel/column-set.ts';
import { type Expr, Flag, isCallOf } from '../../rel/expr/expr.ts';
import { EQUALS, IS_NOT_DISTINCT_FROM } from '../../rel/functions/core.ts';
import type { Rel } from '../../rel/logical/index.ts';
import { isHarmless, isMovable } from '../filters/movable.ts';

/** The sides of a comparison: something of a subquery's rows, and something that does not depend on them. */
export interface Operands {
  readonly inner: Expr;
  readonly outer: Expr;
}

/** Whether the operator itself may be evaluated for any row, any number of times. */
export const isHarmlessOperator = (node: Rel): boolean =>
  (node.ownFlags & (Flag.PER_ROW | Flag.CAN_FAIL | Flag.SUBQUERY)) === 0;

export function asEquation(conjunct: Expr, innerColumns: ColumnSet): Operands | undefined {
  const isEquation = isCallOf(conjunct, EQUALS) || isCallOf(conjunct, IS_NOT_DISTINCT_FROM);
  return isEquation ? operandsOf(conjunct, innerColumns) : undefined;
}

export function operandsOf(comparison: Expr, innerColumns: ColumnSet): Operands | undefined {
  const [a, b] = comparison.args;
  const [inner, outer] = a.columns.intersects(innerColumns) ? [a, b] : [b, a];
  const isSplit = inner.columns.isSubsetOf(innerColumns) && !outer.columns.intersects(innerColumns);
  return isSplit && isHarmless(inner) && isMovable(outer) ? { inner, outer } : undefined;
}
