import type { ColumnSet } from '../../rel/column-set.ts';
import { type Expr, hasSubquery, isDeterministic } from '../../rel/expr/expr.ts';
import { failsDespiteGuards } from '../expressions/guards.ts';

/** Whether it may be evaluated elsewhere, or twice, for the same rows. */
export const isMovable = (expr: Expr): boolean => isDeterministic(expr) && !hasSubquery(expr);

/** Whether it may also be evaluated for rows that would not have reached it. */
export const isHarmless = (expr: Expr): boolean => isMovable(expr) && !failsDespiteGuards(expr);

export const avoids =
  (columns: ColumnSet) =>
  (expr: Expr): boolean =>
    !expr.columns.intersects(columns);

/**
 * Splits conjuncts into those that can go below an operator that drops no row, and the rest.
 * One that can fail goes only with all before it: in `b <> 0 AND a / b > 1` it relies on them.
 */
export function splitInOrder(conjuncts: readonly Expr[], fits: (conjunct: Expr) => boolean): [Expr[], Expr[]] {
  const moved: Expr[] = [];
  const kept: Expr[] = [];
  for (const conjunct of conjuncts) {
    const mayMove = kept.length === 0 ? isMovable(conjunct) : isHarmless(conjunct);
    (mayMove && fits(conjunct) ? moved : kept).push(conjunct);
  }
  return [moved, kept];
}
