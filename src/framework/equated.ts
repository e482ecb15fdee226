import { ColumnSet } from '../rel/column-set.ts';
import { type Column, canFail, type Expr, hasSubquery, isCallOf, isDeterministic } from '../rel/expr/expr.ts';
import { EQUALS } from '../rel/functions/core.ts';
import type { Rel } from '../rel/logical/index.ts';
import { isCharacter } from '../rel/types/families.ts';
import { sameType } from '../rel/types/type.ts';

/**
 * The conjuncts `column = key` by which an index could find the rows of `inner`. The key reads nothing but a row of
 * `outer`, if there is one, cannot fail, and is represented as the column's values are.
 */
export function equated(conjuncts: readonly Expr[], inner: Rel, outer?: Rel): { column: Column; key: Expr }[] {
  const known = outer?.columnSet ?? ColumnSet.EMPTY;
  const isKeyFor = ({ type }: Column, key: Expr): boolean =>
    key.columns.isSubsetOf(known) &&
    isDeterministic(key) &&
    !canFail(key) &&
    !hasSubquery(key) &&
    (sameType(type, key.type) || (isCharacter(type) && isCharacter(key.type)));
  return conjuncts
    .flatMap((conjunct) => (isCallOf(conjunct, EQUALS) ? [conjunct.args, conjunct.args.toReversed()] : []))
    .flatMap(([column, key]) =>
      column.kind === 'Column' && inner.columnSet.has(column) && isKeyFor(column, key) ? [{ column, key }] : [],
    );
}
