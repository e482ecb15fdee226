import type { ColumnFactory } from '../../rel/expr/expr.ts';
import { type AggregateCall, aggregateCall } from '../../rel/logical/index.ts';

/** Calls in two stages: `partial` over parts of each group, and `final` over their results, into the old columns. */
interface Stages {
  readonly partial: readonly AggregateCall[];
  readonly final: readonly AggregateCall[];
}

/** Undefined unless every call's result for a whole follows from its results for the parts. */
export function inStages(calls: readonly AggregateCall[], factory: ColumnFactory): Stages | undefined {
  const partial: AggregateCall[] = [];
  const final: AggregateCall[] = [];
  for (const call of calls) {
    if (call.distinct || call.fn.canFail || !call.fn.rollup) return undefined;
    const column = factory.copy(call.column);
    partial.push({ ...call, column });
    final.push(aggregateCall(call.column, call.fn.rollup(), [column]));
  }
  return { partial, final };
}
