// The relational operators of streaming plans. Each takes changes and emits changes.
import type { Column, Expr } from '../expr/expr.ts';
import type { RankRange } from '../logical/index.ts';
import type { Order } from '../order.ts';
import type { AggregateSpec } from './batch.ts';
import type { JoinSpec } from './common.ts';

declare module './plan.ts' {
  interface PhysicalOperators {
    GroupAggregate: GroupAggregate;
    IncrementalGroupAggregate: IncrementalGroupAggregate;
    StreamJoin: StreamJoin;
    StreamRank: StreamRank;
    StreamLimit: StreamLimit;
    ChangelogNormalize: ChangelogNormalize;
    DropUpdateBefore: DropUpdateBefore;
    MiniBatchAssigner: MiniBatchAssigner;
  }
}

/** Keeps accumulators for each key, and updates the key's row on each change. */
export interface GroupAggregate extends AggregateSpec {
  readonly kind: 'GroupAggregate';
  /** Whether rows can be taken back from it. Set by changelog inference. */
  readonly retracts?: boolean;
}

/** The middle of a split DISTINCT aggregate: it merges the buckets of `keys`, and sends the changes for `finalKeys`. */
export interface IncrementalGroupAggregate extends Omit<GroupAggregate, 'kind' | 'phase'> {
  readonly kind: 'IncrementalGroupAggregate';
  readonly finalKeys: readonly Column[];
}

/** How a join stores the rows of an input: under the join key alone, under a key of their own, or as a multiset. */
export type JoinState = 'JoinKeyContainsUniqueKey' | 'HasUniqueKey' | 'NoUniqueKey';

/** A regular join: it keeps all the rows of both inputs. */
export interface StreamJoin extends JoinSpec {
  readonly kind: 'StreamJoin';
  /** For the left input and the right. Set by changelog inference. */
  readonly state?: readonly JoinState[];
  readonly miniBatch?: boolean;
}

export type RankStrategy =
  /** Rows only arrive, so it keeps just the top ones. */
  | { readonly name: 'AppendFastStrategy' }
  /** Rows only move up the order, and are updated by `key`, so it still keeps just the top ones. */
  | { readonly name: 'UpdateFastStrategy'; readonly key: readonly Column[] }
  /** Any row may reach the top when another leaves, so it keeps them all. */
  | { readonly name: 'RetractStrategy' };

/** Top-N. With one row a partition and an order on time, it deduplicates. */
export interface StreamRank {
  readonly kind: 'StreamRank';
  readonly partition: readonly Column[];
  readonly order: Order;
  readonly range: RankRange;
  readonly rankColumn?: Column;
  /** Set by changelog inference. */
  readonly strategy?: RankStrategy;
}

/** LIMIT, which with an order is a top-N of the whole stream. */
export interface StreamLimit {
  readonly kind: 'StreamLimit';
  readonly order: Order;
  readonly offset: number;
  readonly fetch: number;
  /** Set by changelog inference, when there is an order. */
  readonly strategy?: RankStrategy;
}

/** Keeps each key's last row, so as to emit it before an update. A row that fails the conjuncts counts as deleted. */
export interface ChangelogNormalize {
  readonly kind: 'ChangelogNormalize';
  readonly key: readonly Column[];
  readonly conjuncts: readonly Expr[];
}

export interface DropUpdateBefore {
  readonly kind: 'DropUpdateBefore';
}

/** Marks where each mini-batch ends. */
export interface MiniBatchAssigner {
  readonly kind: 'MiniBatchAssigner';
  readonly intervalMs: number;
  readonly mode: 'ProcTime' | 'RowTime';
}
