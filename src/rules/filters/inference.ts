import type { ColumnSet } from '../../rel/column-set.ts';
import { and, or } from '../../rel/expr/build.ts';
import { type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { AND, OR } from '../../rel/functions/core.ts';
import { keepsUnmatched, otherSide, padsWithNulls } from '../../rel/logical/index.ts';
import { flatMap } from '../../support/lists.ts';
import { columnConditions, copyAcross, guaranteesOf } from './guarantees.ts';
import { impliedFilters } from './implied.ts';
import { isHarmless } from './movable.ts';

/** A condition on `columns` alone that is TRUE wherever `condition` is, if there is one. */
export function weaken(condition: Expr, columns: ColumnSet): Expr | undefined {
  if (!condition.columns.intersects(columns)) return;
  if (condition.columns.isSubsetOf(columns) && isHarmless(condition)) return condition;
  if (!isCallOf(condition, AND) && !isCallOf(condition, OR)) return;
  const terms = flatMap(condition.args, (term) => weaken(term, columns) ?? []);
  if (condition.fn === AND) return terms.length > 0 ? and(terms) : undefined;
  return terms.length === condition.args.length ? or(terms) : undefined;
}

/**
 * x JOIN y ON (p(x) AND q(y)) OR (r(x) AND s(y)) → Filter(x, p OR r) JOIN Filter(y, q OR s) ON the same.
 * A row of x that passes neither p nor r matches nothing. Not for a side whose unmatched rows are kept.
 */
export const deriveFiltersFromOr = impliedFilters('DeriveFiltersFromOr', (join, side, above) => {
  const inherited = padsWithNulls(join.type, side) ? [] : above;
  const own = keepsUnmatched(join.type, side) ? [] : join.conjuncts.filter((conjunct) => isCallOf(conjunct, OR));
  return flatMap(inherited.concat(own), (condition) => weaken(condition, join[side].columnSet) ?? []);
});

/**
 * Filter(x, a > 5) JOIN y ON a = b → Filter(x, a > 5) JOIN Filter(y, b > 5) ON a = b, along any chain of equalities.
 * A row of y that fails `b > 5` matches nothing. Not for a side whose unmatched rows are kept.
 */
export const inferFiltersAcrossEqualities = impliedFilters('InferFiltersAcrossEqualities', (join, side, above) => {
  const { columnSet } = join[side];
  const inherited = padsWithNulls(join.type, side) ? [] : above.filter(({ columns }) => columns.isSubsetOf(columnSet));
  if (keepsUnmatched(join.type, side)) return columnConditions(inherited);
  const known = guaranteesOf(join[otherSide(side)]).concat(columnConditions(above.concat(join.conjuncts)));
  return columnConditions(inherited.concat(copyAcross(join, side, known)));
});
