import type { Options } from '../../options/option.ts';
import { AGG_PHASE_STRATEGY } from '../../options/planner.ts';
import { INCREMENTAL_AGGREGATE, MINI_BATCH, MINI_BATCH_LATENCY, MINI_BATCH_SIZE } from '../../options/streaming.ts';
import { canRunInTwoPhases, emitsRight } from '../../rel/logical/index.ts';
import {
  type MiniBatchAssigner,
  mapNodes,
  nodesOf,
  type PhysicalNode,
  type PhysicalNodeOf,
  placeAbove,
} from '../../rel/physical/index.ts';
import { INSERT_ONLY } from '../../rel/table.ts';
import { timeAttributeOf } from '../../rel/time.ts';
import type { PhysicalPass } from '../../search/program.ts';
import { memoize } from '../../support/cache.ts';
import { fail } from '../../support/error.ts';

/** Marks mini-batches at the sources, and lets the operators that can gain from them do so. */
export const applyMiniBatch: PhysicalPass = (roots, { options }) => {
  if (!options.get(MINI_BATCH)) return roots;
  checkSettings(options, roots[0]);
  const maySplit = options.get(AGG_PHASE_STRATEGY) !== 'ONE_PHASE';
  const marked = nodesOf(roots).every(gainsNothing) ? roots : withAssigners(roots, options.get(MINI_BATCH_LATENCY));
  return mapNodes(marked, (node) => {
    if (node.kind === 'StreamJoin') return { ...node, miniBatch: true };
    if (node.kind !== 'GroupAggregate' || !maySplit || !canRunInTwoPhases(node.calls)) return node;
    return (options.get(INCREMENTAL_AGGREGATE) && asIncremental(node)) || inTwoPhases(node);
  });
};

function checkSettings(options: Options, root: PhysicalNode): void {
  for (const setting of [MINI_BATCH_LATENCY, MINI_BATCH_SIZE]) {
    if (options.get(setting) > 0) continue;
    fail(
      'INVALID_OPTION',
      `Mini-batch is on, so '${setting.key}' must be above zero`,
      root.notes.span,
      `SET '${setting.key}'`,
    );
  }
}

const ROW_BY_ROW = new Set<PhysicalNode['kind']>([
  'Sink',
  'Result',
  'Calc',
  'Union',
  'Exchange',
  'Values',
  'Reference',
  'DropUpdateBefore',
  'ChangelogNormalize',
]);

/** Flink marks no mini-batches in a job that has only such operators. */
function gainsNothing(node: PhysicalNode): boolean {
  if (node.kind === 'TableSourceScan') return !node.pushed.watermark;
  return node.kind === 'StreamJoin' ? !emitsRight(node.joinType) : ROW_BY_ROW.has(node.kind);
}

/** What ends a mini-batch. Below a group window of event time, nothing does but the window. */
type Clock = MiniBatchAssigner['mode'] | 'none';

function clockBelow(node: PhysicalNode, above: Clock): Clock {
  if (!waitsForWatermarks(node)) return above;
  return above === 'none' || (node.kind === 'WindowAggregate' && node.isGroupWindow) ? 'none' : 'RowTime';
}

function waitsForWatermarks(node: PhysicalNode): boolean {
  if ('windowing' in node) return !node.windowing.window.isProctime;
  if ('leftTime' in node) return timeAttributeOf(node.leftTime) === 'ROWTIME';
  if ('order' in node && node.kind !== 'StreamLimit')
    return node.order.length > 0 && timeAttributeOf(node.order[0].column) === 'ROWTIME';
  return node.kind === 'WindowJoin';
}

function withAssigners(roots: readonly PhysicalNode[], intervalMs: number): PhysicalNode[] {
  const assign = (node: PhysicalNode, mode: Clock): PhysicalNode => {
    if (mode === 'none') return node;
    if (node.kind === 'WatermarkAssigner' || node.kind === 'TableSourceScan') {
      return placeAbove(node, { kind: 'MiniBatchAssigner', intervalMs, mode });
    }
    return { ...node, inputs: node.inputs.map((input) => assigned[clockBelow(node, mode)](input)) };
  };
  const by = (mode: Clock): ((node: PhysicalNode) => PhysicalNode) =>
    memoize((node: PhysicalNode) => assign(node, mode));
  const assigned = { ProcTime: by('ProcTime'), RowTime: by('RowTime'), none: by('none') };
  return roots.map((root) => assigned.ProcTime(root));
}

type Aggregate = PhysicalNodeOf<'GroupAggregate'>;

/** The aggregate's global phase, over a node that gives accumulators. They are plain inserts, whatever it took in. */
function mergingFrom(aggregate: Aggregate, accumulating: PhysicalNode): Aggregate {
  const [exchange] = aggregate.inputs;
  const partial = { columns: aggregate.columns, rowCount: exchange.rowCount, changelogMode: INSERT_ONLY };
  return {
    ...aggregate,
    phase: 'global',
    inputs: [{ ...exchange, ...partial, inputs: [{ ...accumulating, ...partial }] }],
  };
}

/** The local phase sums up a mini-batch before the exchange. */
const inTwoPhases = (aggregate: Aggregate): PhysicalNode =>
  mergingFrom(aggregate, { ...aggregate, phase: 'local', inputs: aggregate.inputs[0].inputs });

/** Between the halves of a split DISTINCT aggregate, one operator can pass on how each bucket's result has grown. */
function asIncremental(final: Aggregate): PhysicalNode | undefined {
  const [partial] = final.inputs[0].inputs;
  if (final.notes.splitStage !== 'FINAL' || partial.kind !== 'GroupAggregate' || partial.phase !== 'global')
    return undefined;
  const { phase: _, ...merging } = partial;
  return mergingFrom(
    { ...final, retracts: partial.retracts },
    { ...merging, kind: 'IncrementalGroupAggregate', finalKeys: final.keys },
  );
}
