// Queries that Flink 2.2 plans wrongly. The plan at hand is the right one, so nothing in it would tell the user.

import { hasUpdates, modeOf } from '../changelog/modes.ts';
import type { Options } from '../options/option.ts';
import { MINI_BATCH, SPLIT_DISTINCT } from '../options/streaming.ts';
import { FIRST_VALUE, isSplittable, LAST_VALUE } from '../rel/functions/aggregate/aggregates.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import { eachNode, type Remark } from './analyzer.ts';

/** Flink takes any first row for the first to arrive, unless the order is one descending column. */
function inFirstRow(rank: PhysicalNodeOf<'StreamRank'>, options: Options): Remark | undefined {
  const { range, order, inputs } = rank;
  const isLast = order.length === 1 && order[0].descending;
  if (
    range.end !== 1 ||
    isLast ||
    options.get(MINI_BATCH) ||
    hasUpdates(modeOf(inputs[0])) ||
    !hasUpdates(modeOf(rank))
  )
    return undefined;
  return {
    message:
      'A later row can replace the first row of a partition, but Flink 2.2 plans this top-1 as insert-only. Nothing takes a replaced row back, so an aggregate or a sink keeps both.',
    fix: `order by one descending column, such as a negated value, or SET '${MINI_BATCH.key}' = 'true' with a latency and a size`,
  };
}

function inSplitAggregate({ calls }: PhysicalNodeOf<'GroupAggregate'>, options: Options): Remark | undefined {
  const picking = calls.filter(({ fn }) => fn === FIRST_VALUE || fn === LAST_VALUE);
  const othersSplit = calls.every((call) => picking.includes(call) || isSplittable(call.fn));
  if (!options.get(SPLIT_DISTINCT) || picking.length === 0 || !othersSplit || !calls.some(({ distinct }) => distinct))
    return undefined;
  return {
    message: `Flink 2.2 splits this aggregate into buckets of its DISTINCT values, and then takes ${picking[0].fn.name} of the buckets and not of the rows.`,
    fix: `SET '${SPLIT_DISTINCT.key}' = 'false'`,
  };
}

function inSessions(node: PhysicalNodeOf<'WindowTableFunction'>): Remark | undefined {
  if (node.windowing.window.kind !== 'SESSION' || !hasUpdates(modeOf(node)) || modeOf(node).includes('UB'))
    return undefined;
  return {
    message:
      'Flink 2.2 drops the old row of an update before this SESSION, so that row still shapes its session and stays in it.',
    fix: 'write the rows to a sink that takes UPDATE_BEFORE, or aggregate them by the session',
  };
}

const LOST_BY_LATERAL: Remark = {
  message:
    'An aggregate without GROUP BY has a row even where nothing matches, but Flink 2.2 plans this LATERAL as an inner join, and loses the rows without a match.',
  fix: 'write LEFT JOIN LATERAL (...) ON TRUE',
};

function remarkOn(node: PhysicalNode, options: Options): Remark | undefined {
  switch (node.kind) {
    case 'StreamRank':
      return inFirstRow(node, options);
    case 'GroupAggregate':
      return inSplitAggregate(node, options);
    case 'WindowTableFunction':
      return inSessions(node);
    case 'StreamJoin':
      return node.notes.isInnerLateral && node.joinType === 'left' ? LOST_BY_LATERAL : undefined;
    default:
      return undefined;
  }
}

export const wrongRows = eachNode('wrong-rows', (node, { options }) => {
  const remark = remarkOn(node, options);
  return remark && { ...remark, kind: 'WARNING' };
});
