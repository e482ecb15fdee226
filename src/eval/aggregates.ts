import type { Column } from '../rel/expr/expr.ts';
import type { AggregateCall, GroupingSets } from '../rel/logical/index.ts';
import type { AggregateSpec } from '../rel/physical/index.ts';
import type { Row, Value } from '../rel/values/value.ts';
import { byHash, distinctRows, type Grouping, picker, positionsOf, type Relation } from './relation.ts';
import type { Scope } from './scope.ts';

/** A row for each group: its keys, then the results of the calls. */
export function aggregateRows(input: Relation, spec: AggregateSpec, grouping: Grouping, scope: Scope): Row[] {
  const { phase, keys, calls } = spec;
  const keysOf = picker(keys, input.columns);
  const results = calls.map((call) => resultFor(call, phase, input.columns, scope));
  const groups = keys.length === 0 ? [input.rows] : grouping(input, keys);
  return groups.map((group) => keysOf(group[0]).concat(results.map((result) => result(group))));
}

/** The accumulator that passes between two phases is simply the list of the arguments seen. */
function resultFor(
  call: AggregateCall,
  phase: AggregateSpec['phase'],
  columns: readonly Column[],
  scope: Scope,
): (group: readonly Row[]) => Value {
  const { fn, distinct, column } = call;
  if (phase !== 'complete' && (distinct || !fn.accumulators))
    throw new Error(`${fn.name} cannot run in two phases here`);
  const argumentsOf = phase === 'global' ? accumulated(call, columns) : argumentsIn(call, columns);
  if (phase === 'local') return argumentsOf;
  const types = call.args.map((arg) => arg.type);
  return (group) => {
    const args = distinct ? distinctRows(argumentsOf(group)) : argumentsOf(group);
    return fn.evaluate(fn.orderSensitive ? scope.breakTie(args) : args, types, column.type);
  };
}

function argumentsIn({ args, filter }: AggregateCall, columns: readonly Column[]): (group: readonly Row[]) => Row[] {
  const argumentsOf = picker(args, columns);
  if (!filter) return (group) => group.map(argumentsOf);
  const [position] = positionsOf([filter], columns);
  return (group) => group.filter((row) => row[position] === true).map(argumentsOf);
}

function accumulated({ column }: AggregateCall, columns: readonly Column[]): (group: readonly Row[]) => Row[] {
  const [position] = positionsOf([column], columns);
  return (group) => group.flatMap((row) => row[position] as readonly Row[]);
}

export function groupingSetRows(input: Relation, { keys, sets, calls }: GroupingSets, scope: Scope): Row[] {
  return sets.flatMap((set, setIndex) => {
    const sources = set.map((key) => keys[key].source);
    return aggregateRows(input, { phase: 'complete', keys: sources, calls }, byHash, scope).map((row) => [
      ...keys.map((_, key) => (set.includes(key) ? row[set.indexOf(key)] : null)),
      setIndex,
      ...row.slice(set.length),
    ]);
  });
}
