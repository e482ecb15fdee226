import { EARLY_FIRE, LATE_FIRE } from '../options/streaming.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { ALL_CHANGES, type ChangelogMode, INSERT_ONLY, qualifiedName } from '../rel/table.ts';
import { timeAttributeOf } from '../rel/time.ts';
import { fail } from '../support/error.ts';
import { modeOf } from './modes.ts';

interface Consumer {
  readonly name: string;
  readonly accepts: ChangelogMode;
  /** What the user can change about the consumer. */
  readonly remedy?: string;
}

interface Producer {
  readonly name: string;
  /** How to get the same kind of result without updates. */
  readonly remedy?: string;
}

const ofInserts = (name: string, remedy?: string): Consumer => ({ name, accepts: INSERT_ONLY, remedy });

/** These drop a row once its time has passed, and could not take it back. */
const INSERT_ONLY_CONSUMERS: Partial<Record<PhysicalNode['kind'], Consumer>> = {
  IntervalJoin: ofInserts('An interval join', 'use a temporal join, or CAST the times to make it a regular join'),
  WindowJoin: ofInserts('A window join', 'join on one bound of the window, to make it a regular join'),
  WindowRank: ofInserts('A window top-N', 'partition by one bound of the window, to make it a regular top-N'),
  StreamOverAggregate: ofInserts('OVER in order of time'),
  TemporalSort: ofInserts('ORDER BY on time'),
  Match: ofInserts('MATCH_RECOGNIZE'),
};

function consumerOf(node: PhysicalNode, offered: ChangelogMode): Consumer {
  if (node.kind !== 'Sink') {
    const isByTime = node.kind !== 'StreamOverAggregate' || timeAttributeOf(node.order[0].column);
    return (isByTime && INSERT_ONLY_CONSUMERS[node.kind]) || { name: node.kind, accepts: ALL_CHANGES };
  }
  const { table } = node.target;
  return {
    name: `The sink '${qualifiedName(table.path)}'`,
    accepts: table.sink?.changelogMode(offered) ?? offered,
    remedy: 'write to a table that has a primary key and a connector that takes upserts',
  };
}

function producerOf(node: PhysicalNode): Producer {
  switch (node.kind) {
    case 'TableSourceScan':
      return { name: `the changelog source '${qualifiedName(node.table.path)}'` };
    case 'ChangelogNormalize':
      return producerOf(originOf(node.inputs[0], ['UA', 'D']));
    case 'GroupAggregate':
      return {
        name: 'this aggregation (GroupAggregate)',
        remedy: 'group by window_start and window_end of a window function',
      };
    case 'StreamJoin':
      return {
        name: `this ${node.joinType} join`,
        remedy: 'bound the join in time, so that it becomes an interval join',
      };
    case 'StreamRank':
      return { name: 'this top-N (Rank)', remedy: 'rank within a window, or keep the first row by a time attribute' };
    case 'StreamLimit':
      return { name: 'this LIMIT' };
    case 'StreamOverAggregate':
      return { name: 'this OVER (OverAggregate)', remedy: 'order it by a time attribute' };
    case 'WindowAggregate':
      return {
        name: 'this window, which emits early or late results',
        remedy: `turn off '${EARLY_FIRE.key}' and '${LATE_FIRE.key}'`,
      };
    default:
      return { name: node.kind };
  }
}

/** The lowest operator from which changes of these kinds come. */
function originOf(node: PhysicalNode, kinds: ChangelogMode): PhysicalNode {
  const passedOn =
    node.kind === 'WindowAggregate' ? [] : node.kind === 'TemporalJoin' ? node.inputs.slice(0, 1) : node.inputs;
  const below = passedOn.find((input) => modeOf(input).some((kind) => kinds.includes(kind)));
  return below ? originOf(below, kinds) : node;
}

/** Refuses an operator that cannot take the changes of its inputs, and points at where those begin. */
export function checkConsumer(node: PhysicalNode): void {
  for (const input of node.inputs) {
    const consumer = consumerOf(node, modeOf(input));
    const refused = modeOf(input).filter((kind) => (kind === 'UA' || kind === 'D') && !consumer.accepts.includes(kind));
    if (refused.length === 0) continue;
    const origin = originOf(input, refused);
    const producer = producerOf(origin);
    const changes = refused.map((kind) => (kind === 'UA' ? 'updates' : 'deletes')).join(' and ');
    const hint = [consumer.remedy, producer.remedy].filter(Boolean).join(', or ') || undefined;
    fail(
      'INVALID',
      `${consumer.name} cannot take the ${changes} that come from ${producer.name}`,
      origin.notes.span ?? node.notes.span,
      hint,
    );
  }
}
