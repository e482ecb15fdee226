import type { Options } from '../options/option.ts';
import { canRunInTwoPhases } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { eachNode } from './analyzer.ts';
import { producerOf } from './facts/lineage.ts';
import { groupingOf, nounFor } from './facts/operators.ts';
import { enableLocalPhase, forbidsTwoPhases } from './facts/phases.ts';
import { grows, knownRows, roughly } from './facts/sizes.ts';

/** One task gets through this many rows in a moment. */
const FEW_ROWS = 100_000;

/** Whether parallel tasks have already cut the rows down. */
function isReduced(input: PhysicalNode): boolean {
  const producer = producerOf(input);
  return (
    'range' in producer ||
    'fetch' in producer ||
    ('phase' in producer && (producer.phase === 'local' || producer.keys.length === 0))
  );
}

function fixFor(node: PhysicalNode, options: Options): string {
  if ('phase' in node)
    return enableLocalPhase(node, options) ?? 'aggregate by a key first, and then combine the results of the keys';
  if (node.kind === 'WindowRank') return 'add a key to the PARTITION BY, besides the window';
  return 'calls' in node || node.kind === 'Match'
    ? 'add a PARTITION BY'
    : 'add a PARTITION BY, or first take the top rows of each bucket, as with PARTITION BY MOD(id, 64), and rank those';
}

export const singleTask = eachNode('single-task', (node, context) => {
  const [input] = node.inputs;
  const isLocal = ('phase' in node && node.phase === 'local') || (node.kind === 'Rank' && !node.isGlobal);
  const isPlainLimit = node.kind === 'StreamLimit' && node.order.length === 0;
  if (groupingOf(node)?.length !== 0 || isLocal || isPlainLimit || node.notes.splitStage || isReduced(input))
    return undefined;
  // In batch, an aggregate that is free to have a local phase lacks one only because its input is small.
  const isByChoice =
    (node.kind === 'HashAggregate' || node.kind === 'SortAggregate') &&
    canRunInTwoPhases(node.calls) &&
    !forbidsTwoPhases(context.options);
  const rows = grows(input) ? undefined : knownRows(input, context);
  if (isByChoice || (rows !== undefined && rows < FEW_ROWS)) return undefined;
  const amount = rows === undefined ? 'every row' : `about ${roughly(rows)} rows`;
  return {
    message: `This ${nounFor(node)} has no key, so a single task takes ${amount}, whatever the parallelism.`,
    fix: fixFor(node, context.options),
  };
});
