import { PARALLELISM, RUNTIME_MODE } from '../options/planner.ts';
import { SPLIT_DISTINCT } from '../options/streaming.ts';
import { ColumnSet } from '../rel/column-set.ts';
import { isSplittable } from '../rel/functions/aggregate/aggregates.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import { eachNode } from './analyzer.ts';
import { rawInputOf } from './facts/lineage.ts';
import { listOf } from './facts/operators.ts';
import { hasFewValues, knownGroups, roughly } from './facts/sizes.ts';
import { hotKeyOf } from './facts/skew.ts';

/** With this many keys to a task, the tasks have about the same load. */
const KEYS_A_TASK = 4;

function canSplit(node: PhysicalNode): node is PhysicalNodeOf<'GroupAggregate' | 'WindowAggregate'> {
  if (node.kind === 'WindowAggregate') {
    const { isProctime, kind } = node.windowing.window;
    if (node.isGroupWindow || isProctime || kind === 'SESSION') return false;
  } else if (node.kind !== 'GroupAggregate') return false;
  return node.phase !== 'local' && node.calls.every(({ fn }) => isSplittable(fn));
}

export const splitDistinct = eachNode('split-distinct', (node, context) => {
  const { options } = context;
  if (options.get(RUNTIME_MODE) === 'batch' || options.get(SPLIT_DISTINCT) || !canSplit(node)) return undefined;
  const [input, { keys }] = [rawInputOf(node), node];
  const enough = KEYS_A_TASK * options.get(PARALLELISM);
  const call = node.calls.find(
    ({ distinct, args }) =>
      distinct &&
      !args.every((arg) => hasFewValues(arg) || ColumnSet.of(keys).has(arg)) &&
      (knownGroups(input, args, context) ?? enough) >= enough,
  );
  if (!call) return undefined;
  const [groups, hot] = [knownGroups(input, keys, context), hotKeyOf(input, keys, context)];
  if (groups !== undefined && groups >= enough && !hot) return undefined;
  const spread = hot
    ? `About ${Math.round(100 * hot.share)}% of the rows have one value of ${listOf(keys)}, and so go to one task`
    : groups === undefined
      ? `If ${listOf(keys)} has few values or a popular one, few tasks do the work`
      : keys.length > 0
        ? `${listOf(keys)} has only about ${roughly(groups)} values, so few tasks do the work`
        : 'It has no key, so one task does the work';
  return {
    message: `${call.fn.name}(DISTINCT ${listOf(call.args).slice(1)} sends every value to the task of its key, even after a local phase. ${spread}.`,
    fix: `SET '${SPLIT_DISTINCT.key}' = 'true'`,
  };
});
