// The first pass of changelog inference: from the sources up, whether each operator inserts, updates and deletes.

import type { Options } from '../options/option.ts';
import { MINI_BATCH } from '../options/streaming.ts';
import { mapNodes, type PhysicalNode } from '../rel/physical/index.ts';
import type { ChangelogMode } from '../rel/table.ts';
import { ALL_CHANGES, INSERT_ONLY } from '../rel/table.ts';
import { timeAttributeOf } from '../rel/time.ts';
import { keepsFirstRow } from './deduplication.ts';
import { isInsertOnly, modeOf, unionOfModes } from './modes.ts';
import { checkConsumer } from './refusals.ts';

/** Gives each node the mode that it would have if all updates came with their old rows. */
export function inferChanges(roots: readonly PhysicalNode[], options: Options): PhysicalNode[] {
  return mapNodes(roots, (node) => {
    checkConsumer(node);
    return { ...node, changelogMode: changesOf(node, options) };
  });
}

function changesOf(node: PhysicalNode, options: Options): ChangelogMode {
  const arriving = unionOfModes(node.inputs.map(modeOf));
  const onlyInsertsArrive = isInsertOnly(arriving);
  switch (node.kind) {
    case 'TableSourceScan':
      return node.table.source?.changelogMode ?? INSERT_ONLY;
    case 'Values':
      return INSERT_ONLY;
    case 'Sink':
      return [];
    case 'ChangelogNormalize':
      return ALL_CHANGES;
    case 'GroupAggregate':
      // A group disappears only when its last row is taken back.
      return onlyInsertsArrive ? ['I', 'UB', 'UA'] : ALL_CHANGES;
    case 'StreamJoin':
      // The other joins emit a row for the lack of a match, and take it back when one arrives.
      return node.joinType === 'inner' || node.joinType === 'semi' ? arriving : ALL_CHANGES;
    case 'StreamRank':
      return onlyInsertsArrive && keepsFirstRow(node) && !options.get(MINI_BATCH) ? INSERT_ONLY : ALL_CHANGES;
    case 'StreamLimit':
      return onlyInsertsArrive && node.order.length === 0 ? INSERT_ONLY : ALL_CHANGES;
    case 'WindowAggregate':
      if (node.phase === 'local') return arriving;
      return node.firing ? ['I', 'UB', 'UA'] : INSERT_ONLY;
    case 'StreamOverAggregate':
      // In any other order than time, a new row comes before old ones and changes their results.
      return timeAttributeOf(node.order[0].column) ? INSERT_ONLY : ALL_CHANGES;
    case 'TemporalJoin':
      return modeOf(node.inputs[0]);
    default:
      return arriving;
  }
}
