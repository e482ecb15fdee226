// The physical operators of batch plans. Each works on one task's rows: exchanges and sorts bring it the right ones.
import type { Column } from '../expr/expr.ts';
import type { AggregateCall, RankRange, Side, WindowCall } from '../logical/index.ts';
import type { Order } from '../order.ts';
import type { JoinSpec } from './common.ts';

declare module './plan.ts' {
  interface PhysicalOperators {
    Sort: Sort;
    Limit: PhysicalLimit;
    SortLimit: SortLimit;
    HashJoin: HashJoin;
    SortMergeJoin: SortMergeJoin;
    NestedLoopJoin: NestedLoopJoin;
    HashAggregate: HashAggregate;
    SortAggregate: SortAggregate;
    OverAggregate: OverAggregate;
    Rank: PhysicalRank;
  }
}

export interface Sort {
  readonly kind: 'Sort';
  readonly order: Order;
}

export interface PhysicalLimit {
  readonly kind: 'Limit';
  readonly offset: number;
  readonly fetch: number;
  /** False for the one that trims each task's rows before they are gathered. */
  readonly isGlobal: boolean;
}

/** Keeps the first rows in a heap, and emits them in order. */
export interface SortLimit extends Omit<PhysicalLimit, 'kind'> {
  readonly kind: 'SortLimit';
  readonly order: Order;
}

export interface HashJoin extends JoinSpec {
  readonly kind: 'HashJoin';
  /** The input that goes into the hash table. */
  readonly build: Side;
  readonly isBroadcast: boolean;
}

/** As in Flink, it sorts its inputs itself. It emits inner, semi and anti joins in the order of the keys. */
export interface SortMergeJoin extends JoinSpec {
  readonly kind: 'SortMergeJoin';
  /** The inputs that arrive in the order of the keys, and that it need not sort. */
  readonly presorted: readonly Side[];
}

export interface NestedLoopJoin extends JoinSpec {
  readonly kind: 'NestedLoopJoin';
  /** The input that is held in memory. */
  readonly build: Side;
  readonly isSingleRow: boolean;
}

export interface AggregateSpec {
  /** A local phase leaves each call's accumulator in the call's column, and the global phase merges them from there. */
  readonly phase: 'complete' | 'local' | 'global';
  readonly keys: readonly Column[];
  readonly calls: readonly AggregateCall[];
}

export interface HashAggregate extends AggregateSpec {
  readonly kind: 'HashAggregate';
}

/** Ends a group whenever the keys change, so it needs its input sorted by them. It keeps that order. */
export interface SortAggregate extends AggregateSpec {
  readonly kind: 'SortAggregate';
}

/** Needs its input sorted by the partition and then the order, and keeps it so. */
export interface OverAggregate {
  readonly kind: 'OverAggregate';
  readonly partition: readonly Column[];
  readonly order: Order;
  readonly calls: readonly WindowCall[];
}

/** Needs its input sorted by the partition and then the order, and keeps it so. */
export interface PhysicalRank {
  readonly kind: 'Rank';
  readonly partition: readonly Column[];
  readonly order: Order;
  readonly range: RankRange;
  readonly rankColumn?: Column;
  readonly isGlobal: boolean;
}
