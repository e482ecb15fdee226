import { mapShared } from '../../support/lists.ts';
import { columnOf } from '../expr/columns.ts';
import type { Column } from '../expr/expr.ts';
import { mapOrder, type Order } from '../order.ts';
import {
  type AttachedWindows,
  mapWindowing,
  type Windowing,
  type WindowProperty,
  type WindowsByTime,
} from '../time.ts';
import { type AggregateCall, mapCalls } from './aggregates.ts';
import { type Mapper, type Notes, type Rel, UnaryNode } from './node.ts';
import type { RankRange } from './ordered.ts';

declare module './node.ts' {
  interface LogicalOperators {
    WindowTableFunction: WindowTableFunction;
    WindowAggregate: WindowAggregate;
    WindowRank: WindowRank;
  }
}

const mapProperties = (properties: readonly WindowProperty[], map: Mapper): WindowProperty[] =>
  properties.map(({ role, column }) => ({ role, column: map.output(column) }));

/** TUMBLE, HOP, CUMULATE or SESSION: each row, once for each window that its time is in. */
export class WindowTableFunction extends UnaryNode {
  readonly kind = 'WindowTableFunction';

  constructor(
    input: Rel,
    readonly windowing: WindowsByTime,
    readonly properties: readonly WindowProperty[],
    notes?: Notes,
  ) {
    super(input, input.columns.concat(properties.map(columnOf)), notes);
  }

  override get keepsInputValues(): boolean {
    return true;
  }

  rebuild([input]: readonly Rel[], map: Mapper): WindowTableFunction {
    const windowing = mapWindowing(this.windowing, map.read);
    return new WindowTableFunction(input, windowing, mapProperties(this.properties, map), this.notes);
  }
}

export interface WindowAggregateSpec {
  readonly windowing: Windowing;
  /** Without the window's bounds. */
  readonly keys: readonly Column[];
  readonly calls: readonly AggregateCall[];
  readonly properties: readonly WindowProperty[];
  /** It was written as `GROUP BY TUMBLE(...)`, which Flink runs with an older operator. */
  readonly isGroupWindow: boolean;
}

/** A row for each group in each window, once the window has ended. */
export class WindowAggregate extends UnaryNode {
  readonly kind = 'WindowAggregate';

  constructor(
    input: Rel,
    readonly spec: WindowAggregateSpec,
    notes?: Notes,
  ) {
    super(input, spec.keys.concat(spec.calls.map(columnOf), spec.properties.map(columnOf)), notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): WindowAggregate {
    const { windowing, keys, calls, properties, isGroupWindow } = this.spec;
    const spec = {
      windowing: mapWindowing(windowing, map.read),
      keys: mapShared(keys, map.read),
      calls: mapCalls(calls, map),
      properties: mapProperties(properties, map),
      isGroupWindow,
    };
    return new WindowAggregate(input, spec, this.notes);
  }
}

export interface WindowRankSpec {
  readonly windowing: AttachedWindows;
  /** Without the window's bounds. */
  readonly partition: readonly Column[];
  readonly order: Order;
  readonly range: RankRange;
  readonly rankColumn: Column | undefined;
}

/** Top-N for each partition in each window, once the window has ended. */
export class WindowRank extends UnaryNode {
  readonly kind = 'WindowRank';

  constructor(
    input: Rel,
    readonly spec: WindowRankSpec,
    notes?: Notes,
  ) {
    super(input, input.columns.concat(spec.rankColumn ?? []), notes);
  }

  override get keepsInputRows(): boolean {
    return true;
  }

  rebuild([input]: readonly Rel[], map: Mapper): WindowRank {
    const { windowing, partition, order, range, rankColumn } = this.spec;
    const spec = {
      windowing: mapWindowing(windowing, map.read),
      partition: mapShared(partition, map.read),
      order: mapOrder(order, map.read),
      range,
      rankColumn: rankColumn && map.output(rankColumn),
    };
    return new WindowRank(input, spec, this.notes);
  }
}
