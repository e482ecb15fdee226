import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { unsupported } from '../../support/error.ts';
import { taskRows } from '../physical.ts';
import { picker } from '../relation.ts';
import type { Scope } from '../scope.ts';
import { aggregateTask } from './aggregates.ts';
import { adds, changesOf, keyedTask, keyReader, type Task, transition } from './changes.ts';
import { joinTask } from './joins.ts';
import { topNTask } from './ranks.ts';

export function createTask(node: PhysicalNode, scope: Scope): Task {
  switch (node.kind) {
    case 'Calc':
    case 'Expand':
    case 'Correlate':
    case 'Union':
    case 'Reference':
    case 'Result':
    case 'Sink':
      return rowWiseTask(node, scope);
    case 'MiniBatchAssigner':
    case 'WatermarkAssigner':
      return { take: (change) => [change] };
    case 'DropUpdateBefore':
      return { take: (change) => (change.kind === 'UB' ? [] : [change]) };
    case 'ChangelogNormalize':
      return normalizeTask(node, scope);
    case 'GroupAggregate':
      return aggregateTask(node, scope);
    case 'StreamJoin':
      return joinTask(node, scope);
    case 'StreamRank':
    case 'StreamLimit':
      return topNTask(node);
    default:
      return unsupported(`Evaluating ${node.kind} on a changelog`, node.notes.span);
  }
}

/** Without state, an operator does to a change what it would do to a row. */
function rowWiseTask(node: PhysicalNode, scope: Scope): Task {
  return {
    take({ kind, row }, input) {
      const inputs = node.inputs.map(({ columns }, i) => ({ columns, rows: i === input ? [row] : [] }));
      return changesOf(kind, taskRows(node, inputs, scope));
    },
  };
}

function normalizeTask(node: PhysicalNodeOf<'ChangelogNormalize'>, scope: Scope): Task {
  const { columns } = node.inputs[0];
  const passes = scope.predicate(node.conjuncts, columns);
  const output = picker(node.columns, columns);
  return keyedTask(keyReader(node.key, columns), ([before], change) => {
    const kept = adds(change) && passes(change.row) ? [output(change.row)] : [];
    return [kept, transition(node, before, kept[0])];
  });
}
