import { isInsertOnly, modeOf } from '../changelog/modes.ts';
import { keepsUnmatched, otherSide, type Side } from '../rel/logical/index.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import { quoteName } from '../support/text.ts';
import { eachNode, type Remark } from './analyzer.ts';
import { fieldBehind, producerOf, type Scan } from './facts/lineage.ts';
import { nameOf } from './facts/operators.ts';
import { grows } from './facts/sizes.ts';
import { rowtimeBelow } from './facts/time.ts';

/** The table that an input only filters and projects. */
function scanOf(input: PhysicalNode): Scan | undefined {
  const producer = producerOf(input);
  if (producer.kind === 'ChangelogNormalize') return scanOf(producer.inputs[0]);
  return producer.kind === 'TableSourceScan' ? producer : undefined;
}

/** Whether the join enriches a stream of events from a table on `side`, and how it could without keeping the events. */
function remarkOn({ inputs, keys, joinType }: PhysicalNodeOf<'StreamJoin'>, side: Side): Remark | undefined {
  const [events, other] = side === 'right' ? inputs : inputs.toReversed();
  const table = scanOf(other)?.table;
  const isEnriching = !keepsUnmatched(joinType, side) && (joinType === 'inner' || joinType === otherSide(side));
  if (!table || !isEnriching || !grows(events) || !isInsertOnly(modeOf(events))) return undefined;
  const fields = keys.flatMap((key) => fieldBehind({ node: other, column: key[side] })?.field ?? []);
  const name = nameOf(table);
  const place = `${side === 'left' ? `put ${name} on the right, and ` : ''}write JOIN ${quoteName(table.path[2])} FOR SYSTEM_TIME AS OF`;
  if (table.source?.bounded && table.source.lookup && fields.length > 0) {
    return {
      message: `This join reads ${name} once, when the job starts, and keeps every row of the stream. A lookup join would keep nothing, and see later changes to ${name}.`,
      fix: `${place} a PROCTIME() column of the stream`,
    };
  }
  const isByKey =
    table.primaryKey.length > 0 && table.primaryKey.every((field) => fields.includes(table.fields[field]));
  if (!isByKey || isInsertOnly(modeOf(other))) return undefined;
  const time = rowtimeBelow(events);
  const lacking = [...(time ? [] : ['the stream']), ...(rowtimeBelow(other) ? [] : [name])];
  const first = lacking.length > 0 ? `declare a WATERMARK on ${lacking.join(' and on ')}, then ` : '';
  return {
    message: `This join keeps every row of the stream, and rewrites past results whenever a row of ${name} changes. A temporal join would keep only recent versions, and emit only inserts.`,
    fix: `if each event should meet ${name} as it was at the time, ${first}${place} the stream's ${time ? quoteName(time.name) : 'event time'}`,
  };
}

export const temporalJoin = eachNode('temporal-join', (node) =>
  node.kind === 'StreamJoin' ? (remarkOn(node, 'right') ?? remarkOn(node, 'left')) : undefined,
);
