// Scoria plans these two shapes so that they are right. Flink 2.2 does not, and it is Flink that runs the job.
import { sinkKeyOf } from '../changelog/demands.ts';
import { hasUpdates, modeOf } from '../changelog/modes.ts';
import { containing, upsertKeysOf, upsertKeysWithinTask } from '../changelog/upsert-keys.ts';
import { ColumnSet } from '../rel/column-set.ts';
import { columnsReadBy } from '../rel/expr/columns.ts';
import type { Column } from '../rel/expr/expr.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import { eachNode, type Remark } from './analyzer.ts';
import { historyOf, producerOf } from './facts/lineage.ts';
import { listOf, nameOf } from './facts/operators.ts';

type Sink = PhysicalNodeOf<'Sink'>;

/** The columns of a node below the sink that become the sink's key. */
function sinkKeyAt(node: PhysicalNode, sink: Sink): ColumnSet {
  const key = sinkKeyOf(sink);
  const places = sink.columns.flatMap((column) => (key.has(column) ? historyOf({ node: sink, column }) : []));
  return ColumnSet.of(places.filter((place) => place.node === node).map(({ column }) => column));
}

/** Flink takes the key of a numbered top-N's input for a key of its output. */
function inTopN(rank: PhysicalNodeOf<'StreamRank'>, sink: Sink): Remark | undefined {
  const key = sinkKeyAt(rank, sink);
  const isKeyed = (node: PhysicalNode): boolean => upsertKeysOf(node).some((each) => each.isSubsetOf(key));
  if (!rank.rankColumn || isKeyed(rank) || !isKeyed(rank.inputs[0])) return undefined;
  return {
    message: `This top-N updates its rows place by place, but ${nameOf(sink.target.table)} is not keyed by the place. Flink 2.2 adds no materializer here, so a row that is pushed out can stay in the sink, and one that moves up can be deleted.`,
    fix: `leave the row number out of the result, or key the sink by ${rank.partition.length > 0 ? `${listOf(rank.partition)} and ` : ''}the row number`,
  };
}

/** Flink lets a join take upserts when they keep its equalities, whatever else it tests. */
function inJoin(join: PhysicalNodeOf<'StreamJoin'>, sink: Sink): Remark | undefined {
  const isFiltered = (node: PhysicalNode): boolean =>
    node !== join && ((node.kind === 'Calc' && node.conjuncts.length > 0) || isFiltered(node.inputs[0]));
  if (!upsertKeysOf(sink).some((key) => key.equals(sinkKeyOf(sink))) || isFiltered(sink)) return undefined;
  const tested = columnsReadBy(join.conjuncts);
  const changing: Column[] = [];
  for (const [i, input] of join.inputs.entries()) {
    if (!hasUpdates(modeOf(input))) continue;
    const keys = containing(
      upsertKeysWithinTask(input),
      join.keys.map(({ left, right }) => (i === 0 ? left : right)),
    );
    if (keys.length === 0) return undefined;
    const read = input.columns.filter((column) => tested.has(column));
    if (containing(keys, read).length === 0) changing.push(...read.filter((column) => !keys[0].has(column)));
  }
  if (changing.length === 0) return undefined;
  return {
    message: `An update to ${listOf(changing)} can make a pair fail this join's condition. Flink 2.2 drops the old row of the update here, so the pair stays in ${nameOf(sink.target.table)}.`,
    fix: 'join on the keys alone, and write the rest of the condition to the sink as a column',
  };
}

export const staleRow = eachNode('stale-row', (sink) => {
  if (sink.kind !== 'Sink' || sinkKeyOf(sink).isEmpty) return undefined;
  const [input] = sink.inputs;
  if (!hasUpdates(modeOf(input)) || sink.target.table.sink?.changelogMode(modeOf(input)).includes('UB'))
    return undefined;
  const node = producerOf(input);
  const remark =
    node.kind === 'StreamRank' ? inTopN(node, sink) : node.kind === 'StreamJoin' ? inJoin(node, sink) : undefined;
  return remark && { ...remark, kind: 'WARNING', node };
});
