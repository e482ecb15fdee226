import type { ColumnSet } from '../../rel/column-set.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import type { Substitution } from '../../rel/substitute.ts';
import { getOrAdd } from '../../support/cache.ts';
import { partition } from '../../support/lists.ts';
import { clamp } from '../../support/numbers.ts';
import { conditionsOf } from '../conditions/restrictions.ts';
import { restricted, shareOfConditions, shareOfValues } from '../conditions/selectivity.ts';
import {
  type ColumnEstimate,
  type ColumnLookup,
  combinations,
  groupsOf,
  LEAST_CHANCE,
  MAX_ROWS,
  type Profile,
  remembered,
  survivors,
  unknownColumn,
} from '../profile.ts';

export interface SemiJoinKey {
  readonly column: Column;
  /** Of the column that it is looked for in. */
  readonly estimate: ColumnEstimate;
}

interface Derivation {
  readonly rows: number;
  readonly columns: ColumnSet;
  readonly column: ColumnLookup;
  /** Without it, columns are taken to be independent. */
  readonly distinct?: Profile['distinct'];
  /**
   * Marks a leaf that only adds columns to the rows of its join block, and scales their number by `rows`,
   * which may then be less than one.
   */
  readonly isAttached?: boolean;
  /** Columns that give a row's place in one order. Of the bounds on them, only the strictest counts. */
  readonly places?: ColumnSet;
  /** For the attached leaf of a projection, what its columns are computed from. */
  readonly definitions?: Substitution;
  /** For the attached leaf of a semi join, the columns of its block that must find a match. */
  readonly semiJoinKeys?: readonly SemiJoinKey[];
}

/** The profile of an operator's result, which has no sample of its own. */
export class DerivedProfile implements Profile {
  readonly rows: number;
  readonly columns: ColumnSet;
  readonly column: ColumnLookup;
  /** The most distinct values that it can have. */
  private readonly capacity: number;
  #distinct: Map<string, number | undefined> | undefined;

  constructor(readonly derivation: Derivation) {
    const { rows, columns, column, isAttached } = derivation;
    this.rows = clamp(rows, isAttached ? LEAST_CHANCE : 1, MAX_ROWS);
    this.capacity = isAttached ? Infinity : this.rows;
    this.columns = columns;
    this.column = remembered((wanted) => {
      if (!columns.has(wanted)) return unknownColumn(1);
      const estimate = column(wanted);
      return estimate.distinct > this.capacity ? { ...estimate, distinct: this.capacity } : estimate;
    });
  }

  /** Remembered, since views that each use the one before twice would otherwise be asked exponentially often. */
  distinct(columns: readonly Column[]): number | undefined {
    this.#distinct ??= new Map();
    return getOrAdd(this.#distinct, columns.map(({ id }) => id).join(), () => this.countDistinct(columns));
  }

  private countDistinct(columns: readonly Column[]): number | undefined {
    const joint = this.derivation.distinct?.(columns);
    // A projection is also asked about the columns that it passes on.
    if (this.derivation.definitions) return joint;
    const counts = columns.map((column) => groupsOf(this.column(column)));
    return joint === undefined
      ? combinations(counts, this.capacity)
      : Math.min(joint, combinations(counts, Infinity) ?? Infinity, this.capacity);
  }

  filtered(conjuncts: readonly Expr[]): Profile {
    const conditions = conditionsOf(conjuncts);
    const { isAttached, places } = this.derivation;
    const [onPlaces, restrictions] = partition(conditions.restrictions, ({ column }) => places?.has(column) === true);
    const share =
      shareOfConditions({ restrictions, others: conditions.others }, this.column) *
      Math.min(1, ...onPlaces.map(({ column, values }) => shareOfValues(values, this.column(column))));
    const left = (distinct: number): number => (isAttached ? distinct : survivors(distinct, this.rows, share));
    return new DerivedProfile({
      rows: this.rows * share,
      columns: this.columns,
      isAttached,
      column: (column) => {
        const before = this.column(column);
        const own = conditions.restrictions.find((restriction) => restriction.column.id === column.id);
        return own ? restricted(before, own.values) : { ...before, distinct: left(before.distinct) };
      },
      distinct: (columns) => {
        const before = this.distinct(columns);
        return before && left(before);
      },
    });
  }
}
