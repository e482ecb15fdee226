import type { ColumnSet } from '../../rel/column-set.ts';
import type { Column } from '../../rel/expr/expr.ts';
import type { Rel } from '../../rel/logical/index.ts';
import { rowBounds } from '../../rel/properties/index.ts';
import { renameColumns, type Substitution } from '../../rel/substitute.ts';

export function hasExactlyOneRow(plan: Rel): boolean {
  const { min, max } = rowBounds(plan);
  return min === 1 && max === 1;
}

/** The plan, reading other outer columns. */
export const rebind = (plan: Rel, replacements: Substitution<Column>): Rel =>
  renameColumns(plan, (column) => replacements.get(column.id) ?? column);

/** Those of the `outer` columns that the plan mentions. */
export function columnsReadFrom(plan: Rel, outer: ColumnSet): Column[] {
  const found = new Map<number, Column>();
  renameColumns(plan, (column) => {
    if (outer.has(column)) found.set(column.id, column);
    return column;
  });
  return [...found.values()];
}
