import { BROADCAST_THRESHOLD } from '../../options/planner.ts';
import { emitsRight, type Hint, type Join, keepsUnmatched, type Side } from '../../rel/logical/index.ts';
import { rowBounds } from '../../rel/properties/index.ts';
import type { RuleContext } from '../../search/rule.ts';
import { type Algorithm, preferEnabled } from './algorithms.ts';

export interface JoinMethod {
  readonly algorithm: Exclude<Algorithm, 'HashAgg' | 'SortAgg'>;
  /** It means nothing to a sort-merge join. */
  readonly build: Side;
}

const bothWays = (algorithm: JoinMethod['algorithm']): JoinMethod[] => [
  { algorithm, build: 'right' },
  { algorithm, build: 'left' },
];

const NESTED_LOOPS = bothWays('NestedLoopJoin');
const ALL_METHODS: readonly JoinMethod[] = [
  ...bothWays('BroadcastHashJoin'),
  ...bothWays('ShuffleHashJoin'),
  { algorithm: 'SortMergeJoin', build: 'right' },
  ...NESTED_LOOPS,
];

const HINTED: Readonly<Record<string, Algorithm>> = {
  BROADCAST: 'BroadcastHashJoin',
  SHUFFLE_HASH: 'ShuffleHashJoin',
  SHUFFLE_MERGE: 'SortMergeJoin',
  NEST_LOOP: 'NestedLoopJoin',
};

/** With a copy of the side on each task, each would decide alone which of its rows have a match, and emit its own. */
const canBroadcast = ({ type }: Join, side: Side): boolean =>
  !keepsUnmatched(type, side) && (side === 'right' || emitsRight(type));

function isPossible({ algorithm, build }: JoinMethod, join: Join): boolean {
  if (algorithm === 'BroadcastHashJoin') return canBroadcast(join, build);
  return algorithm !== 'NestedLoopJoin' || join.type === 'full' || canBroadcast(join, build);
}

/** Leaves out what would be ruinous if an estimate were too low. */
function isPrudent({ algorithm, build }: JoinMethod, join: Join, { estimator, options }: RuleContext): boolean {
  if (algorithm === 'NestedLoopJoin') return rowBounds(join[build]).max <= 1;
  if (algorithm !== 'BroadcastHashJoin') return true;
  return estimator.rowCount(join[build]) * estimator.rowWidth(join[build]) <= options.get(BROADCAST_THRESHOLD);
}

const obeys = ({ algorithm, build }: JoinMethod, { name, side }: Hint): boolean =>
  HINTED[name] === algorithm && (algorithm === 'SortMergeJoin' || side === undefined || side === build);

/** The methods worth costing. The first hint that can be obeyed settles the matter. */
export function methodsFor(join: Join, hasKeys: boolean, context: RuleContext): readonly JoinMethod[] {
  const possible = (hasKeys ? ALL_METHODS : NESTED_LOOPS).filter((method) => isPossible(method, join));
  for (const hint of join.notes.hints ?? []) {
    const hinted = possible.filter((method) => obeys(method, hint));
    if (hinted.length > 0) return hinted;
  }
  const enabled = preferEnabled(possible, ({ algorithm }) => algorithm, context.options);
  const prudent = enabled.filter((method) => isPrudent(method, join, context));
  return hasKeys && prudent.length > 0 ? prudent : enabled;
}
