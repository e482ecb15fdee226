// The joins of streams that need not keep every row for ever.
import { mapShared } from '../../support/lists.ts';
import type { Column, Expr } from '../expr/expr.ts';
import { type AttachedWindows, mapWindowing } from '../time.ts';
import { JoinNode, type JoinType } from './joins.ts';
import type { Mapper, Notes, Rel } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    TimedJoin: TimedJoin;
    LookupJoin: LookupJoin;
  }
}

/** Rows meet only within a window. The equalities of its bounds are no longer among the conjuncts. */
export interface WithinWindow {
  readonly kind: 'WindowJoin';
  readonly leftWindow: AttachedWindows;
  readonly rightWindow: AttachedWindows;
}

/** The conjuncts hold only where `lower <= leftTime - rightTime <= upper`, in milliseconds. */
export interface WithinInterval {
  readonly kind: 'IntervalJoin';
  readonly leftTime: Column;
  readonly rightTime: Column;
  readonly lower: number;
  readonly upper: number;
}

/** A left row meets each key's last right row as of `leftTime`. Filtering the right would bring back older ones. */
export interface AsOf {
  readonly kind: 'TemporalJoin';
  readonly leftTime: Column;
  readonly rightTime: Column;
}

export type Timing = WithinWindow | WithinInterval | AsOf;

function mapTiming(timing: Timing, { read }: Mapper): Timing {
  return timing.kind === 'WindowJoin'
    ? {
        ...timing,
        leftWindow: mapWindowing(timing.leftWindow, read),
        rightWindow: mapWindowing(timing.rightWindow, read),
      }
    : { ...timing, leftTime: read(timing.leftTime), rightTime: read(timing.rightTime) };
}

export class TimedJoin extends JoinNode {
  readonly kind = 'TimedJoin';

  constructor(
    type: JoinType,
    left: Rel,
    right: Rel,
    conjuncts: readonly Expr[],
    readonly timing: Timing,
    notes?: Notes,
  ) {
    super(type, left, right, conjuncts, notes);
  }

  with({ left = this.left, right = this.right, conjuncts = this.conjuncts }: Partial<JoinNode>): TimedJoin {
    return new TimedJoin(this.type, left, right, conjuncts, this.timing, this.notes);
  }

  rebuild([left, right]: readonly Rel[], map: Mapper): TimedJoin {
    const conjuncts = mapShared(this.conjuncts, map.condition);
    return new TimedJoin(this.type, left, right, conjuncts, mapTiming(this.timing, map), this.notes);
  }
}

/** An inner or left join that asks a table for each left row's matches. The right is a scan, filtered and projected. */
export class LookupJoin extends JoinNode {
  readonly kind = 'LookupJoin';

  with({
    type = this.type,
    left = this.left,
    right = this.right,
    conjuncts = this.conjuncts,
  }: Partial<JoinNode>): LookupJoin {
    return new LookupJoin(type, left, right, conjuncts, this.notes);
  }

  rebuild([left, right]: readonly Rel[], map: Mapper): LookupJoin {
    return this.with({ left, right, conjuncts: mapShared(this.conjuncts, map.condition) });
  }
}
