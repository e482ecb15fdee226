import { ColumnSet } from '../column-set.ts';
import type { Column, Expr } from './expr.ts';

/** Names aside. */
export const sameColumn = (a: Column, b: Column): boolean => a.id === b.id;

/** -1 if it is not there. */
export const indexOfColumn = (columns: readonly Column[], { id }: Column): number =>
  columns.findIndex((column) => column.id === id);

/** The column of a projection's item, a call, a sort key or the like. */
export const columnOf = ({ column }: { readonly column: Column }): Column => column;

const columnsOf = (expr: Expr): ColumnSet => expr.columns;

export const columnsReadBy = (exprs: readonly Expr[]): ColumnSet => ColumnSet.unionOf(exprs, columnsOf);

export const distinctColumns = (columns: readonly Column[]): Column[] => [
  ...new Map(columns.map((column) => [column.id, column])).values(),
];
