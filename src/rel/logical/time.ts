import type { Column, Expr } from '../expr/expr.ts';
import { mapOrder, type Order } from '../order.ts';
import { type Mapper, type Notes, type Rel, UnaryNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Watermark: Watermark;
    TemporalSort: TemporalSort;
  }

  interface Notes {
    /** On a Window: its SELECT has an earlier OVER clause that differs. */
    readonly followsOtherWindow?: boolean;
    /** On a WindowAggregate of sessions: conditions on their rows that Flink tests before it cuts them. */
    readonly earlyConjuncts?: readonly Expr[];
    /** On an Aggregate: which half of a split DISTINCT aggregate it is. */
    readonly splitStage?: 'PARTIAL' | 'FINAL';
  }
}

/** A table's rows, with the promise that event time has reached `watermark`. A filter below would hold time back. */
export class Watermark extends UnaryNode {
  readonly kind = 'Watermark';

  constructor(
    input: Rel,
    readonly rowtime: Column,
    readonly watermark: Expr,
    notes?: Notes,
  ) {
    super(input, input.columns, notes);
  }

  override get keepsInputRows(): boolean {
    return true;
  }

  rebuild([input]: readonly Rel[], map: Mapper): Watermark {
    return new Watermark(input, map.read(this.rowtime), map.expr(this.watermark), this.notes);
  }
}

/** The ORDER BY of a stream: it holds each row back until its time has passed. */
export class TemporalSort extends UnaryNode {
  readonly kind = 'TemporalSort';

  constructor(
    input: Rel,
    readonly order: Order,
    notes?: Notes,
  ) {
    super(input, input.columns, notes);
  }

  override get keepsInputRows(): boolean {
    return true;
  }

  rebuild([input]: readonly Rel[], map: Mapper): TemporalSort {
    return new TemporalSort(input, mapOrder(this.order, map.read), this.notes);
  }
}
