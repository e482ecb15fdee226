// TUMBLE, HOP and CUMULATE, computed in milliseconds on the session's clock. Batch plans have no sessions.
import type { PhysicalNodeOf } from '../../rel/physical/index.ts';
import { type Block, extend, read, type Sql } from '../sql/block.ts';
import { spareColumn } from '../sql/ordered.ts';
import { essenceOf } from '../sql/sharing.ts';
import type { Writer } from '../sql/writer.ts';
import { fromWallClock, wallClock } from './moments.ts';

export function timeWindowBlock(node: PhysicalNodeOf<'WindowTableFunction'>, timeZone: string, writer: Writer): Block {
  const {
    window: { kind, size, step, offset },
    time,
  } = node.windowing;
  if (kind === 'SESSION') writer.refuse(kind);
  const millisIn = ({ scope }: Block): Sql =>
    `epoch_ms(date_trunc('millisecond', ${wallClock(read(scope, time), time.type, timeZone)}))`;
  const floorIn = (block: Block, length: number): Sql =>
    `(${millisIn(block)} - ((${millisIn(block)} - (${offset})) % ${length} + ${length}) % ${length})`;

  const input = writer.open(node.inputs[0]);
  const floor = floorIn(input, step);
  const ends =
    kind === 'CUMULATE'
      ? `unnest(generate_series(${floor} + ${step}, ${floorIn(input, size)} + ${size}, ${step}))`
      : `unnest(range(${floor} + ${size}, ${millisIn(input)}, -${step}))`;
  const endColumn = spareColumn([...essenceOf(node.inputs[0]).columns, ...node.columns], 'ends');
  const block = writer.nest(extend(input, new Map([[endColumn.id, ends]])), [
    ...essenceOf(node.inputs[0]).columns,
    endColumn,
  ]);

  const end = read(block.scope, endColumn);
  const start = kind === 'CUMULATE' ? floorIn(block, size) : `${end} - ${size}`;
  const properties = node.properties.map(({ role, column }): [number, Sql] => {
    const bound = role === 'start' ? start : role === 'end' ? end : `${end} - 1`;
    return [column.id, fromWallClock(`epoch_ms(${bound})`, column.type, timeZone)];
  });
  return extend(block, new Map(properties));
}
