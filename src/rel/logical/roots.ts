import { mapShared } from '../../support/lists.ts';
import type { Column } from '../expr/expr.ts';
import { mapOrder, type Order } from '../order.ts';
import type { Table } from '../table.ts';
import { type Mapper, type Notes, type Rel, UnaryNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Result: Result;
    Sink: Sink;
  }
}

/** The top of a plan: the only place where the order of columns, and of rows, means anything. */
export type Root = Result | Sink;

/** The root of a query. Its columns are input columns, under the names that the user sees. */
export class Result extends UnaryNode {
  readonly kind = 'Result';

  constructor(
    input: Rel,
    columns: readonly Column[],
    /** May be on input columns that are not in the result. */
    readonly order: Order,
    notes?: Notes,
  ) {
    super(input, columns, notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Result {
    const columns = mapShared(this.columns, (column) => map.read(column).named(column.name));
    return new Result(input, columns, mapOrder(this.order, map.read), this.notes);
  }
}

export interface SinkTarget {
  readonly table: Table;
  readonly overwrite: boolean;
  /** Whether some column of the query had to be converted to its field's type. */
  readonly converts?: boolean;
  /** The fields named by the INSERT's column list, if it has one. */
  readonly listedFields?: readonly number[];
  /** The values given in its PARTITION clause. The rows hold them too; an overwrite replaces only this partition. */
  readonly staticPartition: readonly (readonly [key: string, value: string])[];
}

/** The root of an INSERT. Its columns are input columns: one for each field of the table that is not virtual. */
export class Sink extends UnaryNode {
  readonly kind = 'Sink';

  constructor(
    input: Rel,
    columns: readonly Column[],
    readonly order: Order,
    readonly target: SinkTarget,
    notes?: Notes,
  ) {
    super(input, columns, notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Sink {
    return new Sink(input, mapShared(this.columns, map.read), mapOrder(this.order, map.read), this.target, this.notes);
  }
}

export const result = (
  input: Rel,
  columns: readonly Column[] = input.columns,
  order: Order = [],
  notes?: Notes,
): Result => new Result(input, columns, order, notes);

export const sink = (input: Rel, columns: readonly Column[], order: Order, target: SinkTarget, notes?: Notes): Sink =>
  new Sink(input, columns, order, target, notes);
