import type { Column } from '../rel/expr/expr.ts';
import { compareIn, type Order, orderColumns } from '../rel/order.ts';
import { compareValues, type Row, type Value } from '../rel/values/value.ts';
import { groupBy } from '../support/lists.ts';

/** Rows, each with a value for each of the columns. */
export interface Relation {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

export type Comparator = (a: Row, b: Row) => number;

export function positionsOf(wanted: readonly Column[], columns: readonly Column[]): number[] {
  const positions = new Map(columns.map(({ id }, i) => [id, i]));
  return wanted.map((column) => positions.get(column.id) ?? missingColumn(column));
}

export function missingColumn({ name, id }: Column): never {
  throw new Error(`The plan reads ${name}#${id}, which no input provides`);
}

/** Reads some columns out of the rows of a relation that has `columns`. */
export function picker(wanted: readonly Column[], columns: readonly Column[]): (row: Row) => Row {
  const positions = positionsOf(wanted, columns);
  return (row) => positions.map((position) => row[position]);
}

export const pick = ({ columns, rows }: Relation, wanted: readonly Column[]): Relation => ({
  columns: wanted,
  rows: rows.map(picker(wanted, columns)),
});

export const nullsFor = (columns: readonly Column[]): Row => columns.map(() => null);

/** A text that two values of one type share exactly when they are not distinct. */
export function keyOf(value: Value): string {
  if (typeof value === 'string') return `${value.length}'${value}`;
  if (typeof value !== 'object' || value === null) return String(value);
  return `[${value instanceof Uint8Array ? value.join() : value.map(keyOf).join()}]`;
}

export const distinctRows = (rows: readonly Row[]): Row[] => [...groupBy(rows, keyOf).values()].map(([row]) => row);

/** Cuts rows into groups that agree on some keys. */
export type Grouping = (input: Relation, keys: readonly Column[]) => (readonly Row[])[];

export const byHash: Grouping = ({ columns, rows }, keys) => {
  const keysOf = picker(keys, columns);
  return [...groupBy(rows, (row) => keyOf(keysOf(row))).values()];
};

/** Ends a group whenever the keys change, so it is right only for sorted rows. */
export const byAdjacency: Grouping = ({ columns, rows }, keys) => {
  const keysOf = picker(keys, columns);
  return runsOf(rows, (a, b) => compareValues(keysOf(a), keysOf(b)));
};

/** The longest stretches of neighbours that tie. */
export function runsOf(rows: readonly Row[], compare: Comparator): Row[][] {
  const runs: Row[][] = [];
  rows.forEach((row, i) => {
    if (i === 0 || compare(rows[i - 1], row) !== 0) runs.push([row]);
    else runs[runs.length - 1].push(row);
  });
  return runs;
}

export function comparatorOf(order: Order, columns: readonly Column[]): Comparator {
  const positions = positionsOf(orderColumns(order), columns);
  return (a, b) => {
    for (let i = 0; i < order.length; i++) {
      const sign = compareIn(order[i], a[positions[i]], b[positions[i]]);
      if (sign !== 0) return sign;
    }
    return 0;
  };
}

export const sorted = ({ columns, rows }: Relation, order: Order): Relation => ({
  columns,
  rows: rows.toSorted(comparatorOf(order, columns)),
});
