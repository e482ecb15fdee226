import { mapShared } from '../../support/lists.ts';
import type { Column, Expr, Literal } from '../expr/expr.ts';
import type { AggregateFunction, WindowFunction } from '../functions/function.ts';
import { mapOrder, type Order } from '../order.ts';
import { type Mapper, type Notes, type Rel, UnaryNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Limit: Limit;
    Window: Window;
    Rank: Rank;
  }
}

/** Picks rows by their place in `order`. Like every relation, what it gives is itself unordered. */
export class Limit extends UnaryNode {
  readonly kind = 'Limit';

  constructor(
    input: Rel,
    readonly order: Order,
    readonly offset: number,
    /** Infinity for an OFFSET alone. */
    readonly fetch: number,
    notes?: Notes,
  ) {
    super(input, input.columns, notes);
  }

  with({ input = this.input, order = this.order, offset = this.offset, fetch = this.fetch }: Partial<Limit>): Limit {
    return new Limit(input, order, offset, fetch, this.notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Limit {
    return this.with({ input, order: mapOrder(this.order, map.read) });
  }
}

export type FrameBound =
  | { readonly kind: 'unbounded' | 'current' }
  /** The distance is a count of rows or, for RANGE, a number or an interval. */
  | { readonly kind: 'preceding' | 'following'; readonly distance: Literal };

export const UNBOUNDED: FrameBound = { kind: 'unbounded' };
export const CURRENT_ROW: FrameBound = { kind: 'current' };

export interface Frame {
  readonly unit: 'ROWS' | 'RANGE';
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export const WHOLE_PARTITION: Frame = { unit: 'ROWS', start: UNBOUNDED, end: UNBOUNDED };

export const hasDistance = ({ start, end }: Frame): boolean => 'distance' in start || 'distance' in end;

export interface WindowCall {
  readonly column: Column;
  readonly fn: AggregateFunction | WindowFunction;
  /** Columns and literals. */
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly frame: Frame;
}

/** Adds to each row the results of OVER calls that share a partitioning and an order. */
export class Window extends UnaryNode {
  readonly kind = 'Window';

  constructor(
    input: Rel,
    readonly partition: readonly Column[],
    readonly order: Order,
    readonly calls: readonly WindowCall[],
    notes?: Notes,
  ) {
    super(input, input.columns.concat(calls.map((call) => call.column)), notes);
  }

  with({
    input = this.input,
    partition = this.partition,
    order = this.order,
    calls = this.calls,
  }: Partial<Window>): Window {
    return new Window(input, partition, order, calls, this.notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Window {
    const calls = this.calls.map((call) => ({
      ...call,
      column: map.output(call.column),
      args: mapShared(call.args, map.expr),
    }));
    return new Window(input, mapShared(this.partition, map.read), mapOrder(this.order, map.read), calls, this.notes);
  }
}

/** Which ranks to keep, counted from 1, both ends included. */
export interface RankRange {
  readonly type: 'ROW_NUMBER' | 'RANK' | 'DENSE_RANK';
  readonly start: number;
  readonly end: number;
}

/** Top-N for each partition. */
export class Rank extends UnaryNode {
  readonly kind = 'Rank';

  constructor(
    input: Rel,
    readonly partition: readonly Column[],
    readonly order: Order,
    readonly range: RankRange,
    /** Where the rank goes, if anything reads it. */
    readonly rankColumn: Column | undefined,
    notes?: Notes,
  ) {
    super(input, rankColumn ? [...input.columns, rankColumn] : input.columns, notes);
  }

  with({
    input = this.input,
    partition = this.partition,
    order = this.order,
    range = this.range,
  }: Partial<Rank>): Rank {
    return new Rank(input, partition, order, range, this.rankColumn, this.notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Rank {
    const [partition, order] = [mapShared(this.partition, map.read), mapOrder(this.order, map.read)];
    return new Rank(input, partition, order, this.range, this.rankColumn && map.output(this.rankColumn), this.notes);
  }
}

export const limit = (input: Rel, order: Order, offset: number, fetch: number, notes?: Notes): Limit =>
  new Limit(input, order, offset, fetch, notes);

export const window = (
  input: Rel,
  partition: readonly Column[],
  order: Order,
  calls: readonly WindowCall[],
  notes?: Notes,
): Window => new Window(input, partition, order, calls, notes);

export const rank = (
  input: Rel,
  partition: readonly Column[],
  order: Order,
  range: RankRange,
  rankColumn?: Column,
  notes?: Notes,
): Rank => new Rank(input, partition, order, range, rankColumn, notes);
