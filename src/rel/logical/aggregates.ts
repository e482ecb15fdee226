import { mapShared, sameItems } from '../../support/lists.ts';
import { ColumnSet } from '../column-set.ts';
import { columnOf } from '../expr/columns.ts';
import { type Column, Flag } from '../expr/expr.ts';
import type { AggregateFunction } from '../functions/function.ts';
import { type Mapper, type Notes, type Rel, UnaryNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Aggregate: Aggregate;
    GroupingSets: GroupingSets;
  }
}

export interface AggregateCall {
  /** Where the result goes. */
  readonly column: Column;
  readonly fn: AggregateFunction;
  readonly args: readonly Column[];
  readonly distinct: boolean;
  /** Only the rows where this is TRUE count. */
  readonly filter?: Column;
}

/** A row for each group. Without keys it is global, and gives one row even when its input is empty. */
export class Aggregate extends UnaryNode {
  readonly kind = 'Aggregate';

  constructor(
    input: Rel,
    /** Input columns, which keep their ids. */
    readonly keys: readonly Column[],
    readonly calls: readonly AggregateCall[],
    notes?: Notes,
  ) {
    super(input, keys.concat(calls.map(columnOf)), notes);
  }

  get isGlobal(): boolean {
    return this.keys.length === 0;
  }

  get keySet(): ColumnSet {
    return ColumnSet.of(this.keys);
  }

  with({ input = this.input, keys = this.keys, calls = this.calls }: Partial<Aggregate>): Aggregate {
    const isSame = input === this.input && keys === this.keys && calls === this.calls;
    return isSame ? this : new Aggregate(input, keys, calls, this.notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Aggregate {
    return this.with({ input, keys: mapShared(this.keys, map.read), calls: mapCalls(this.calls, map) });
  }

  protected override get intrinsicFlags(): number {
    return flagsOfCalls(this.calls);
  }
}

/** A key of grouping sets. It gets a new id, since it is NULL in the sets that lack it. */
interface GroupingKey {
  readonly column: Column;
  readonly source: Column;
}

/** The union of one aggregate for each set of keys: GROUPING SETS, ROLLUP and CUBE. */
export class GroupingSets extends UnaryNode {
  readonly kind = 'GroupingSets';

  constructor(
    input: Rel,
    readonly keys: readonly GroupingKey[],
    /** Indexes into `keys`. A set may be there twice. */
    readonly sets: readonly (readonly number[])[],
    /** An INT: the index in `sets` of the set that a row belongs to. GROUPING() is computed from it. */
    readonly setIndex: Column,
    readonly calls: readonly AggregateCall[],
    notes?: Notes,
  ) {
    super(input, [...keys.map(columnOf), setIndex, ...calls.map(columnOf)], notes);
  }

  with({ input = this.input, calls = this.calls }: Partial<GroupingSets>): GroupingSets {
    return new GroupingSets(input, this.keys, this.sets, this.setIndex, calls, this.notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): GroupingSets {
    const keys = this.keys.map(({ column, source }) => ({ column: map.output(column), source: map.read(source) }));
    return new GroupingSets(input, keys, this.sets, map.output(this.setIndex), mapCalls(this.calls, map), this.notes);
  }

  protected override get intrinsicFlags(): number {
    return flagsOfCalls(this.calls);
  }
}

const flagsOfCalls = (calls: readonly AggregateCall[]): number =>
  calls.some(({ fn }) => fn.canFail) ? Flag.CAN_FAIL : 0;

export function mapCalls(calls: readonly AggregateCall[], map: Mapper): readonly AggregateCall[] {
  return mapShared(calls, (call) => {
    const column = map.output(call.column);
    const args = mapShared(call.args, map.read);
    const filter = call.filter && map.read(call.filter);
    return column === call.column && sameItems(args, call.args) && filter === call.filter
      ? call
      : { ...call, column, args, filter };
  });
}

/** The input columns that a call reads. */
export const columnsOfCall = ({ args, filter }: AggregateCall): ColumnSet =>
  ColumnSet.of(filter ? [...args, filter] : args);

export const aggregateCall = (column: Column, fn: AggregateFunction, args: readonly Column[]): AggregateCall => ({
  column,
  fn,
  args,
  distinct: false,
  filter: undefined,
});

export const aggregate = (
  input: Rel,
  keys: readonly Column[],
  calls: readonly AggregateCall[],
  notes?: Notes,
): Aggregate => new Aggregate(input, keys, calls, notes);

/** Whether partial results of all the calls can be merged. For DISTINCT, that means merging the sets of values seen. */
export const canRunInTwoPhases = (calls: readonly AggregateCall[]): boolean =>
  calls.every(({ fn }) => fn.accumulators !== undefined);
