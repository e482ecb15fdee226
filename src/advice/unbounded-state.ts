import { STATE_TTL } from '../options/advice.ts';
import { duration } from '../options/types.ts';
import type { Column } from '../rel/expr/expr.ts';
import { MAX, MIN } from '../rel/functions/aggregate/aggregates.ts';
import type { Side } from '../rel/logical/index.ts';
import { SIDES } from '../rel/logical/index.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import { type AnalysisContext, eachNode } from './analyzer.ts';
import { rawInputOf } from './facts/lineage.ts';
import { listOf, nounFor } from './facts/operators.ts';
import { allRowsOf, grows, type Holding, hasFewValues, knownGroups, sizeSentence } from './facts/sizes.ts';

interface State extends Holding {
  /** What is kept, in words. */
  readonly what: string;
  readonly side?: Side;
}

/** The parts of a node's state that grow with its input. Normalizing and materializing have analyzers of their own. */
function growingStateOf(node: PhysicalNode, context: AnalysisContext): State[] {
  const [input] = node.inputs;
  if (node.kind === 'StreamJoin') {
    return SIDES.flatMap((side, i) =>
      grows(node.inputs[i])
        ? { ...allRowsOf(node.inputs[i], context), side, what: `every row of its ${side} input` }
        : [],
    );
  }
  if (!input || !grows(input)) return [];
  const everyRow = (): State[] => [{ ...allRowsOf(input, context), what: 'every row of its input' }];
  switch (node.kind) {
    case 'GroupAggregate':
      return node.phase === 'local' ? [] : stateOfAggregate(node, context);
    case 'IncrementalGroupAggregate':
      return stateOfAggregate(node, context);
    case 'Match':
      return node.within === undefined && isOpenEnded(node)
        ? [{ what: 'the rows of every unfinished match', rows: undefined, columns: [] }]
        : [];
    case 'StreamLimit':
      return node.strategy?.name === 'RetractStrategy' ? everyRow() : [];
    case 'StreamRank':
      if (node.strategy?.name === 'RetractStrategy') return everyRow();
      return perKey(input, node.partition, node.range.end, input.columns, context);
    case 'StreamOverAggregate': {
      // A frame that is bounded in time is cleared by timers.
      const expires = node.calls.every(({ frame }) => frame.unit === 'RANGE' && frame.start.kind !== 'unbounded');
      return expires ? [] : perKey(input, node.partition, 1, node.columns, context);
    }
    case 'LookupJoin':
      return node.upsertMaterialize ? everyRow() : [];
    default:
      return [];
  }
}

/** Whether unfinished matches can pile up, or one can grow without end. */
const isOpenEnded = ({ steps, partition }: PhysicalNodeOf<'Match'>): boolean =>
  steps.some(({ repeat }) => repeat?.max === Infinity) || (steps.length > 1 && !partition.every(hasFewValues));

function perKey(
  input: PhysicalNode,
  keys: readonly Column[],
  each: number,
  columns: readonly Column[],
  context: AnalysisContext,
): State[] {
  if (keys.every(hasFewValues)) return [];
  const groups = knownGroups(input, keys, context);
  const what = `${each === 1 ? 'a row' : `up to ${each} rows`} for each ${listOf(keys)}`;
  return [{ what, columns, rows: groups && Math.min(groups * each, input.rowCount) }];
}

/** DISTINCT remembers the values that it has seen. So do MIN and MAX, if the extreme can be taken back. */
function stateOfAggregate(
  node: PhysicalNodeOf<'GroupAggregate' | 'IncrementalGroupAggregate'>,
  context: AnalysisContext,
): State[] {
  const { keys, calls, retracts, columns } = node;
  const input = rawInputOf(node);
  const remembered = calls.filter(
    ({ fn, distinct, args }) => (distinct || (retracts && (fn === MIN || fn === MAX))) && !args.every(hasFewValues),
  );
  const values = new Map(remembered.map(({ args }) => [`every value of ${listOf(args)}`, keys.concat(args)]));
  return [
    ...perKey(input, keys, 1, columns, context),
    ...[...values].map(([what, held]) => ({ what, columns: held, rows: knownGroups(input, held, context) })),
  ];
}

/** A hint overrides the option, even with zero. Pattern matching heeds neither. */
function expires({ kind, notes }: PhysicalNode, { side }: State, { options }: AnalysisContext): boolean {
  const hint = notes.hints?.find((each) => each.name === 'STATE_TTL' && each.side === side);
  return kind !== 'Match' && ((hint && duration.parse(hint.options[0][1].trim())) ?? options.get(STATE_TTL)) > 0;
}

const ALTERNATIVES: Partial<Record<PhysicalNode['kind'], string>> = {
  StreamJoin: ", or give each input of the join its own with /*+ STATE_TTL('alias' = '1 d') */ after SELECT",
  GroupAggregate: ", or add /*+ STATE_TTL('alias' = '1 d') */ after SELECT, or aggregate by window",
  StreamRank: ', or rank within a window',
  StreamOverAggregate: ", or use a frame such as RANGE BETWEEN INTERVAL '1' DAY PRECEDING AND CURRENT ROW",
};

export const unboundedState = eachNode('unbounded-state', (node, context) => {
  const kept = growingStateOf(node, context).filter((state) => !expires(node, state, context));
  if (kept.length === 0) return undefined;
  const what =
    kept.length === 2 && kept[0].side ? 'every row of both inputs' : kept.map((each) => each.what).join(' and ');
  return {
    message: `This ${nounFor(node)} keeps ${what}, and nothing expires.${sizeSentence(kept, context)}`,
    fix:
      node.kind === 'Match'
        ? "add WITHIN INTERVAL '1' HOUR after the PATTERN"
        : `if older rows can be forgotten, SET '${STATE_TTL.key}' = '1 d'${ALTERNATIVES[node.kind] ?? ''}`,
  };
});
