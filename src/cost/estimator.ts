import type { ColumnSet } from '../rel/column-set.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import type { Rel } from '../rel/logical/index.ts';

/** Relations to be joined in any order, with the conjuncts that hold between them. */
export interface InnerJoinGraph {
  readonly relations: readonly Rel[];
  readonly conjuncts: readonly Expr[];
}

/** Says how large relations are. One serves one statement, so it may remember its answers. */
export interface Estimator {
  /** At least 1, unless the relation is surely empty. */
  rowCount(node: Rel): number;
  /** The average size of a row, in bytes. */
  rowWidth(node: Rel): number;
  columnWidth(column: Column): number;
  /** How many different combinations of values these columns have, if anything is known of it. */
  distinctCount(node: Rel, columns: ColumnSet): number | undefined;
  /**
   * A function that gives the row count of the join of any subset of the relations, named by their indexes.
   * The join enumerator calls it thousands of times, so it does its heavy work once, beforehand.
   */
  joinSizes(graph: InnerJoinGraph): (members: readonly number[]) => number;
}
