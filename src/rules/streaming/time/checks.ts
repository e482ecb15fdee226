// What operators ask of the times that they go by.
import type { Column } from '../../../rel/expr/expr.ts';
import type { Rel, Sink } from '../../../rel/logical/index.ts';
import type { Order } from '../../../rel/order.ts';
import { timeAttributeOf } from '../../../rel/time.ts';
import { fail } from '../../../support/error.ts';
import { positionOf } from '../../../support/source.ts';
import { LOSSES, type Loss } from './losses.ts';

type Losses = ReadonlyMap<number, Loss>;

function needTime(subject: string, time: Column, { span }: Rel['notes'], losses: Losses): void {
  if (timeAttributeOf(time)) return;
  const loss = losses.get(time.id);
  const place = loss?.span ? ` at line ${positionOf(loss.span).line}` : '';
  const why = loss ? `no longer is one: ${loss.cause}${place}` : 'is not one';
  fail(
    'INVALID',
    `${subject} goes by a time attribute, and '${time.name}' ${why}`,
    span,
    (loss ?? LOSSES.other).remedy,
  );
}

function needAscendingTime(subject: string, [first]: Order, notes: Rel['notes'], losses: Losses): void {
  needTime(subject, first.column, notes, losses);
  if (first.descending) fail('INVALID', `${subject} must be in ascending order of time`, notes.span, 'remove DESC');
}

function checkOneRowtime({ columns, notes }: Sink): void {
  const rowtimes = columns.filter((column) => timeAttributeOf(column) === 'ROWTIME');
  if (rowtimes.length < 2) return;
  const reason = `A row can be written with only one event time, and this query gives ${rowtimes.length}: ${rowtimes.map(({ name }) => name).join(', ')}`;
  fail('INVALID', reason, notes.span, 'CAST all but one of them to TIMESTAMP(3)');
}

export function checkTimes(node: Rel, losses: Losses): void {
  // A group window is content with a time that was declared an attribute, as it is in Flink.
  if (node.kind === 'WindowTableFunction')
    needTime(node.windowing.window.kind, node.windowing.time, node.notes, losses);
  if (node.kind === 'TemporalSort') needAscendingTime("A stream's ORDER BY", node.order, node.notes, losses);
  if (node.kind === 'Match') needAscendingTime('MATCH_RECOGNIZE', node.spec.order, node.notes, losses);
  if (node.kind === 'Sink') checkOneRowtime(node);
}
