import type { PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { Row } from '../../rel/values/value.ts';
import { aggregateRows } from '../aggregates.ts';
import { byHash, picker } from '../relation.ts';
import type { Scope } from '../scope.ts';
import { adds, applied, keyedTask, keyReader, type Task, transition } from './changes.ts';

type Aggregate = PhysicalNodeOf<'GroupAggregate'>;

/** The accumulator that passes between two phases is simply the change seen, after the keys. */
export function aggregateTask(node: Aggregate, scope: Scope): Task {
  const [input] = node.inputs;
  if (node.phase === 'complete') return wholeAggregate(node, input.columns, scope);
  if (node.phase === 'local') {
    const keysOf = picker(node.keys, input.columns);
    return { take: (change) => [{ kind: 'I', row: [...keysOf(change.row), adds(change), change.row] }] };
  }
  const [local] = input.inputs;
  const whole = wholeAggregate(node, local.inputs[0].columns, scope);
  return { take: ({ row }) => whole.take({ kind: row.at(-2) ? 'I' : 'D', row: row.at(-1) as Row }, 0) };
}

/** A group without rows has no result, even when there are no keys. */
function wholeAggregate(node: Aggregate, columns: Aggregate['columns'], scope: Scope): Task {
  const output = picker(node.columns, [...node.keys, ...node.calls.map(({ column }) => column)]);
  const resultOf = (rows: readonly Row[]): Row | undefined =>
    rows.length > 0
      ? output(aggregateRows({ columns, rows }, { ...node, phase: 'complete' }, byHash, scope)[0])
      : undefined;
  return keyedTask(keyReader(node.keys, columns), (rows, change) => {
    const kept = adds(change) || node.retracts ? applied(rows, change) : rows;
    return [kept, transition(node, resultOf(rows), resultOf(kept))];
  });
}
