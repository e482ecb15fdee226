import { mapShared, sameItems } from '../support/lists.ts';
import type { Column } from './expr/expr.ts';
import { compareSorted, type Value } from './values/value.ts';

export interface SortKey {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type Order = readonly SortKey[];

/** In Flink, NULL sorts below every value unless the query says otherwise. */
export const sortKey = (column: Column, descending: boolean = false, nullsFirst: boolean = !descending): SortKey => ({
  column,
  descending,
  nullsFirst,
});

export type Direction = Omit<SortKey, 'column'>;

export function compareIn({ descending, nullsFirst }: Direction, a: Value, b: Value): number {
  const isReversed = a === null || b === null ? !nullsFirst : descending;
  return isReversed ? compareSorted(b, a) : compareSorted(a, b);
}

const sameSortKey = (a: SortKey, b: SortKey): boolean =>
  a.column.id === b.column.id && a.descending === b.descending && a.nullsFirst === b.nullsFirst;

export const sameOrder = (a: Order, b: Order): boolean => sameItems(a, b, sameSortKey);

/** Whether rows sorted by `order` are also sorted by `prefix`. */
export const startsWith = (order: Order, prefix: Order): boolean =>
  prefix.length <= order.length && prefix.every((key, i) => sameSortKey(key, order[i]));

export const orderColumns = (order: Order): Column[] => order.map((key) => key.column);

export function mapOrder(order: Order, change: (column: Column) => Column): Order {
  return mapShared(order, (key) => {
    const column = change(key.column);
    return column === key.column ? key : { ...key, column };
  });
}
