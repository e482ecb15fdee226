// The physical operators that go by time. Batch plans have only WindowTableFunction and Match.

import { indexOfColumn } from '../expr/columns.ts';
import type { Column, Expr } from '../expr/expr.ts';
import type {
  AsOf,
  MatchSpec,
  Notes,
  ProjectItem,
  Scan,
  WindowAggregateSpec,
  WindowRankSpec,
  WithinInterval,
  WithinWindow,
} from '../logical/index.ts';
import type { Order } from '../order.ts';
import type { WindowProperty, WindowsByTime } from '../time.ts';
import type { AggregateSpec, OverAggregate } from './batch.ts';
import type { JoinSpec } from './common.ts';

declare module './plan.ts' {
  interface PhysicalOperators {
    WatermarkAssigner: WatermarkAssigner;
    WindowTableFunction: PhysicalWindowTableFunction;
    WindowAggregate: PhysicalWindowAggregate;
    WindowRank: PhysicalWindowRank;
    WindowJoin: WindowJoin;
    IntervalJoin: IntervalJoin;
    TemporalJoin: TemporalJoin;
    LookupJoin: PhysicalLookupJoin;
    StreamOverAggregate: StreamOverAggregate;
    TemporalSort: PhysicalTemporalSort;
    Match: PhysicalMatch;
  }
}

export interface WatermarkAssigner {
  readonly kind: 'WatermarkAssigner';
  readonly rowtime: Column;
  readonly watermark: Expr;
}

export interface PhysicalWindowTableFunction {
  readonly kind: 'WindowTableFunction';
  readonly windowing: WindowsByTime;
  readonly properties: readonly WindowProperty[];
}

export interface PhysicalWindowAggregate extends WindowAggregateSpec {
  readonly kind: 'WindowAggregate';
  readonly phase: AggregateSpec['phase'];
  /** For a group window that also emits before it ends, or for late rows: how often, in milliseconds. */
  readonly firing?: { readonly early?: number; readonly late?: number };
  /** Whether rows can be taken back from it. Set by changelog inference. */
  readonly retracts?: boolean;
}

export interface PhysicalWindowRank extends WindowRankSpec {
  readonly kind: 'WindowRank';
}

export interface WindowJoin extends JoinSpec, WithinWindow {}

export interface IntervalJoin extends JoinSpec, WithinInterval {}

export interface TemporalJoin extends JoinSpec, AsOf {
  /** The right input's key, of which it keeps the versions. */
  readonly versionKey: readonly Column[];
}

/** It has one input. The table's rows are fetched by `lookup`, pass `tableConjuncts`, and become `tableItems`. */
export interface PhysicalLookupJoin {
  readonly kind: 'LookupJoin';
  readonly joinType: JoinSpec['joinType'];
  readonly scan: Pick<Scan, 'table' | 'columns' | 'fields' | 'notes'>;
  /** Columns of the scan, each with the input column or the literal that it must equal. */
  readonly lookup: readonly ProjectItem[];
  readonly tableConjuncts: readonly Expr[];
  readonly tableItems: readonly ProjectItem[];
  /** The rest of the join's condition. */
  readonly conjuncts: readonly Expr[];
  /** It remembers what it found for each row, so as to take the same back. */
  readonly upsertMaterialize?: boolean;
}

/** Its calls have one frame, which ends at the current row. */
export interface StreamOverAggregate extends Omit<OverAggregate, 'kind'> {
  readonly kind: 'StreamOverAggregate';
}

export interface PhysicalTemporalSort {
  readonly kind: 'TemporalSort';
  readonly order: Order;
}

export interface PhysicalMatch extends MatchSpec {
  readonly kind: 'Match';
}

/** Whether the lookup is by the table's whole primary key, so that it finds one row at most. */
export function looksUpByKey({ scan, lookup }: PhysicalLookupJoin): boolean {
  const fields = lookup.map(({ column }) => scan.fields[indexOfColumn(scan.columns, column)]);
  const { primaryKey } = scan.table;
  return primaryKey.length > 0 && primaryKey.every((field) => fields.includes(field));
}

/** What the LOOKUP hint on a join says. */
export const lookupOptions = ({ hints }: Notes): ReadonlyMap<string, string> =>
  new Map(hints?.find(({ name }) => name === 'LOOKUP')?.options);
