// The physical operators that batch and streaming plans have in common.
import type { Column, Expr, Literal } from '../expr/expr.ts';
import type { JoinType, ProjectItem, Pushdown, SinkTarget } from '../logical/index.ts';
import type { Table } from '../table.ts';
import type { Distribution } from './traits.ts';

declare module './plan.ts' {
  interface PhysicalOperators {
    TableSourceScan: TableSourceScan;
    Values: PhysicalValues;
    Calc: Calc;
    Exchange: Exchange;
    Union: PhysicalUnion;
    Expand: PhysicalExpand;
    Correlate: Correlate;
    Reference: PhysicalReference;
    Result: PhysicalResult;
    Sink: PhysicalSink;
  }
}

export interface TableSourceScan {
  readonly kind: 'TableSourceScan';
  readonly table: Table;
  /** For each column, its index in the table's fields. */
  readonly fields: readonly number[];
  readonly pushed: Pushdown;
}

export interface PhysicalValues {
  readonly kind: 'Values';
  readonly rows: readonly (readonly Literal[])[];
}

/** A filter, then a projection. */
export interface Calc {
  readonly kind: 'Calc';
  readonly conjuncts: readonly Expr[];
  readonly items: readonly ProjectItem[];
}

/** Moves rows between tasks. It keeps no order. */
export interface Exchange {
  readonly kind: 'Exchange';
  readonly distribution: Distribution;
}

export interface PhysicalUnion {
  readonly kind: 'Union';
  /** For each input, the column of it that feeds each output column. */
  readonly inputColumns: readonly (readonly Column[])[];
}

export interface PhysicalExpand {
  readonly kind: 'Expand';
  readonly projections: readonly (readonly Expr[])[];
}

/** Runs a table function for each row: the logical Generate. */
export interface Correlate {
  readonly kind: 'Correlate';
  readonly generator: Expr;
  readonly generated: readonly Column[];
  readonly isOuter: boolean;
}

/** One use of a shared subplan, which is its input. It only renames, so EXPLAIN does not show it. */
export interface PhysicalReference {
  readonly kind: 'Reference';
  /** The input column behind each output column. */
  readonly inputColumns: readonly Column[];
}

/** The root of a query, which EXPLAIN does not show. Its columns are the result's. */
export interface PhysicalResult {
  readonly kind: 'Result';
}

/** The root of an INSERT. Its columns are the ones written. */
export interface PhysicalSink {
  readonly kind: 'Sink';
  readonly target: SinkTarget;
  /** It keeps state, to put right updates that reach a key out of order. */
  readonly upsertMaterialize?: boolean;
}

/** An equality between a column of each input of a join. */
export interface JoinKey {
  readonly left: Column;
  readonly right: Column;
  /** Whether NULL matches NULL. */
  readonly nullSafe: boolean;
}

/** What every join algorithm is told. */
export interface JoinSpec {
  readonly joinType: JoinType;
  /** The whole condition, with the equalities that `keys` repeats. */
  readonly conjuncts: readonly Expr[];
  readonly keys: readonly JoinKey[];
}
