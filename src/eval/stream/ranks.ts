import { isInsertOnly, modeOf } from '../../changelog/modes.ts';
import type { PhysicalNodeOf, StreamRank } from '../../rel/physical/index.ts';
import { timeAttributeOf } from '../../rel/time.ts';
import type { Row } from '../../rel/values/value.ts';
import { type Comparator, comparatorOf, picker } from '../relation.ts';
import {
  adds,
  applied,
  type Change,
  type Changelog,
  changesOf,
  keyedTask,
  keyReader,
  type Task,
  tableOf,
  transition,
} from './changes.ts';

type TopN = PhysicalNodeOf<'StreamRank' | 'StreamLimit'>;

function rankOf(node: TopN): Omit<StreamRank, 'kind'> {
  if (node.kind === 'StreamRank') return node;
  return {
    ...node,
    partition: [],
    range: { type: 'ROW_NUMBER', start: node.offset + 1, end: node.offset + node.fetch },
  };
}

/** Top-N, LIMIT and deduplication. The fast strategies forget the rows below the top, so a wrong choice of one shows. */
export function topNTask(node: TopN): Task {
  const { partition, order, range, rankColumn, strategy } = rankOf(node);
  const { columns } = node.inputs[0];
  const compare = comparatorOf(order, columns);
  const time = order.length === 1 ? timeAttributeOf(order[0].column) : undefined;
  const prefersLatest = time !== undefined && order[0].descending;
  const identify = strategy?.name === 'UpdateFastStrategy' ? keyReader(strategy.key, columns) : undefined;
  const forgets = strategy !== undefined && strategy.name !== 'RetractStrategy';
  const output = picker(node.columns, columns.concat(rankColumn ?? []));
  const shown = (rows: readonly Row[]): Row[] =>
    rows.slice(range.start - 1, range.end).map((row, i) => output([...row, BigInt(range.start + i)]));
  const updatesPlaces = rankColumn !== undefined || (node.kind === 'StreamRank' && range.end === 1);
  const groupOf = keyReader(partition, columns);
  const task = keyedTask(groupOf, (rows, change) => {
    if (forgets && !adds(change)) return [rows, []];
    const changed = applied(rows, change, identify);
    const isLatest = prefersLatest && adds(change);
    const all = (isLatest ? [change.row, ...changed.slice(0, -1)] : changed).toSorted(compare);
    const emitted = (updatesPlaces ? byPlace : byRow)(node, shown(rows), shown(all));
    return [forgets ? all.slice(0, range.end) : all, emitted];
  });
  const waits = time === 'ROWTIME' && !prefersLatest && range.end === 1 && isInsertOnly(modeOf(node));
  return waits ? inTimeOrder(task, compare) : task;
}

/** Each place in the ranking is a row that is updated. */
function byPlace(node: TopN, before: readonly Row[], after: readonly Row[]): Changelog {
  const places = before.length > after.length ? before : after;
  return places.flatMap((_, i) => transition(node, before[i], after[i]));
}

/** Without their numbers, rows only enter and leave. */
function byRow(_: TopN, before: readonly Row[], after: readonly Row[]): Changelog {
  const minus = (rows: readonly Row[], others: readonly Row[]): readonly Row[] =>
    tableOf([...changesOf('I', rows), ...changesOf('D', others)]);
  return [...changesOf('D', minus(before, after)), ...changesOf('I', minus(after, before))];
}

/** The first row by event time is known only when the watermark has passed, which here is at the end. */
function inTimeOrder(task: Task, compare: Comparator): Task {
  const held: Change[] = [];
  return {
    take(change) {
      held.push(change);
      return [];
    },
    finish: () => held.toSorted((a, b) => compare(a.row, b.row)).flatMap((change) => task.take(change, 0)),
  };
}
