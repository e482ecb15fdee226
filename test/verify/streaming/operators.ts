// The rows that each streaming operator has emitted once its input has ended.
import { aggregateRows } from '../../../src/eval/aggregates.ts';
import type { OperatorEvaluator, Relation, Scope } from '../../../src/eval/index.ts';
import { joinRows } from '../../../src/eval/joins.ts';
import { rankRows } from '../../../src/eval/ordered.ts';
import { byHash, pick, sorted } from '../../../src/eval/relation.ts';
import { filterRows } from '../../../src/eval/row-wise.ts';
import { timeWindowRows } from '../../../src/eval/time-windows.ts';
import { equals, predicate } from '../../../src/rel/expr/build.ts';
import { Column, type Expr } from '../../../src/rel/expr/expr.ts';
import { scalar } from '../../../src/rel/functions/define.ts';
import { anyTimestamp } from '../../../src/rel/functions/params.ts';
import type {
  LookupJoin,
  Normalize,
  TimedJoin,
  Timing,
  WindowAggregate,
  WindowRank,
} from '../../../src/rel/logical/index.ts';
import { sortKey } from '../../../src/rel/order.ts';
import type { Windowing } from '../../../src/rel/time.ts';
import { BOOLEAN, timestamp } from '../../../src/rel/types/type.ts';
import { fromMillis } from '../../../src/rel/values/datetime.ts';

const [START, END] = [1000, 1001].map((id) => new Column(id, 'bound', timestamp(3)));

function withBounds(input: Relation, windowing: Windowing, scope: Scope): Relation {
  const columns = [...input.columns, START, END];
  if ('time' in windowing) {
    const properties = [
      { role: 'start', column: START },
      { role: 'end', column: END },
    ] as const;
    return { columns, rows: timeWindowRows(input, { windowing, properties }, scope) };
  }
  return { columns, rows: pick(input, [...input.columns, windowing.start, windowing.end]).rows };
}

function windowAggregate({ spec }: WindowAggregate, [input]: readonly Relation[], scope: Scope) {
  const keys = [START, END, ...spec.keys];
  const groups = aggregateRows(
    withBounds(input, spec.windowing, scope),
    { phase: 'complete', keys, calls: spec.calls },
    byHash,
    scope,
  );
  return groups.map(([start, end, ...rest]) => {
    const last = (end as bigint) - fromMillis(1);
    return [...rest, ...spec.properties.map(({ role }) => ({ start, end, rowtime: last, proctime: last })[role])];
  });
}

function windowRank({ spec }: WindowRank, [input]: readonly Relation[], scope: Scope) {
  const partition = [spec.windowing.start, spec.windowing.end, ...spec.partition];
  return rankRows(
    sorted(input, [...partition.map((column) => sortKey(column)), ...spec.order]),
    { ...spec, partition },
    scope,
  );
}

/** What the operator takes for granted of the pairs that it meets. */
function conditionsOf(timing: Timing): Expr[] {
  if (timing.kind === 'TemporalJoin') throw new Error('The sample tables have no versions');
  if (timing.kind === 'WindowJoin')
    return (['start', 'end'] as const).map((bound) => equals(timing.leftWindow[bound], timing.rightWindow[bound]));
  const isWithin = scalar('WITHIN', [anyTimestamp, anyTimestamp], BOOLEAN, (left, right) => {
    return left - right >= fromMillis(timing.lower) && left - right <= fromMillis(timing.upper);
  });
  return [predicate(isWithin, timing.leftTime, timing.rightTime)];
}

function join(node: TimedJoin | LookupJoin, [left, right]: readonly Relation[], scope: Scope) {
  const conjuncts = [...(node.kind === 'TimedJoin' ? conditionsOf(node.timing) : []), ...node.conjuncts];
  return joinRows(left, right, { joinType: node.type, conjuncts, keys: [] }, scope);
}

export const STREAM_OPERATORS = {
  Normalize: ({ conjuncts }: Normalize, [input]: readonly Relation[], scope: Scope) =>
    filterRows(input, conjuncts, scope),
  TemporalSort: (_: unknown, [input]: readonly Relation[]) => input.rows,
  WindowAggregate: windowAggregate,
  WindowRank: windowRank,
  TimedJoin: join,
  LookupJoin: join,
} as Record<string, OperatorEvaluator>;
