import type { ColumnSet } from '../rel/column-set.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import { getOrAdd } from '../support/cache.ts';
import type { ValueSet } from './conditions/value-set.ts';
import type { Distribution } from './tables/distribution.ts';
import type { TableProfile } from './tables/table-profile.ts';

/** What is believed of a relation. Columns are worked out when asked for, since a query asks about few. */
export interface Profile {
  readonly rows: number;
  readonly columns: ColumnSet;
  column(column: Column): ColumnEstimate;
  /** How many different combinations of values these columns have, if that can be told. */
  distinct(columns: readonly Column[]): number | undefined;
  /** The rows that pass the conjuncts. */
  filtered(conjuncts: readonly Expr[]): Profile;
}

export interface ColumnEstimate {
  /** Whether the two counts below are estimates. If not, they are only upper bounds. */
  readonly isCounted: boolean;
  /** The values, NULL aside, that the relation has. */
  readonly distinct: number;
  /** The values that those are a random choice from: filters on other columns leave it as it was. */
  readonly domain: number;
  /** The share of rows that are NULL, if it is known. */
  readonly nulls?: number;
  /** Of the table column that the values come from. */
  readonly distribution?: Distribution;
  /** Stands in for one that is costly to work out and seldom needed. `detail` is how many rows to try for it. */
  readonly derive?: (detail: number) => Distribution | undefined;
  /** What filters have left of that distribution. */
  readonly allowed?: ValueSet;
  /** The filtered table, as long as each value is about as frequent here as there. */
  readonly table?: TableProfile;
  /** Known to include all its values. */
  readonly among?: Selection;
  /** Of a MAX or a MIN: what it picks from, and by how many keys that was grouped. */
  readonly extremeOf?: { readonly argument: ColumnEstimate; readonly isMaximum: boolean; readonly keys: number };
}

/** The few values that a filter on other columns leaves in a table's column. */
export interface Selection {
  readonly table: TableProfile;
  readonly distribution: Distribution;
  readonly distinct: number;
}

export type ColumnLookup = (column: Column) => ColumnEstimate;

/** Far above any real count, and low enough for costs to stay finite. */
export const MAX_ROWS = 1e100;

/** The least chance that anything has, so that logarithms stay finite. */
export const LEAST_CHANCE = 1e-100;

/** Every estimate is this or a copy of it with changes. They then share one layout, which makes copying quick. */
export const unknownColumn = (rows: number): ColumnEstimate => ({
  isCounted: false,
  distinct: rows,
  domain: rows,
  nulls: undefined,
  distribution: undefined,
  derive: undefined,
  allowed: undefined,
  table: undefined,
  among: undefined,
  extremeOf: undefined,
});

export const countedColumn = (distinct: number, nulls?: number): ColumnEstimate => ({
  ...unknownColumn(distinct),
  isCounted: true,
  nulls,
});

/** Rows enough to place a value to within a few in a hundred, and to tell a mean to about a tenth. */
export const [FINE, ROUGH] = [384, 64];

export const distributionOf = ({ distribution, derive }: ColumnEstimate, detail = FINE): Distribution | undefined =>
  distribution ?? derive?.(detail);

/** A `derive` that works once for each detail. */
export function lazily(derive: (detail: number) => Distribution | undefined): ColumnEstimate['derive'] {
  const known = new Map<number, Distribution | undefined>();
  return (detail) => getOrAdd(known, detail, derive);
}

export const notNullShare = ({ nulls = 0 }: ColumnEstimate): number => 1 - nulls;

/** The groups that a column makes: NULL is one too. */
export const groupsOf = ({ isCounted, distinct, nulls }: ColumnEstimate): number | undefined =>
  isCounted ? Math.max(1, distinct + (nulls ? 1 : 0)) : undefined;

/** The chance that at least one of `rows` rows is kept, when each is kept with chance `share`. */
export const chanceOfAny = (rows: number, share: number): number =>
  share >= 1 || rows <= 1 ? Math.min(1, share) * Math.min(1, rows) : -Math.expm1(rows * Math.log1p(-share));

/** How many of `distinct` values remain when a random `share` of their `rows` rows does. */
export const survivors = (distinct: number, rows: number, share: number): number =>
  distinct <= 1 ? distinct : Math.max(1, distinct * chanceOfAny(Math.max(1, rows / distinct), share));

/** How many combinations `rows` rows have of independent parts that have `counts` values each. */
export function combinations(counts: readonly (number | undefined)[], rows: number): number | undefined {
  let [product, largest] = [1, 1];
  for (const count of counts) {
    if (count === undefined) return undefined;
    product = Math.min(MAX_ROWS, product * count);
    largest = Math.max(largest, count);
  }
  const drawn = product === largest || rows === Infinity ? product : -product * Math.expm1(-rows / product);
  return Math.min(rows, Math.max(largest, drawn));
}

export function remembered(estimate: ColumnLookup): ColumnLookup {
  let known: Map<number, ColumnEstimate> | undefined;
  return (column) => {
    known ??= new Map();
    const old = known.get(column.id);
    if (old) return old;
    const made = estimate(column);
    known.set(column.id, made);
    return made;
  };
}
