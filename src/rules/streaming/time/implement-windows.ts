import type { Options } from '../../../options/option.ts';
import { AGG_PHASE_STRATEGY } from '../../../options/planner.ts';
import { EARLY_FIRE, EARLY_FIRE_DELAY, LATE_FIRE, LATE_FIRE_DELAY } from '../../../options/streaming.ts';
import { CUME_DIST, LEAD, NTILE, PERCENT_RANK, ROW_NUMBER } from '../../../rel/functions/aggregate/windows.ts';
import {
  canRunInTwoPhases,
  type Frame,
  type Window,
  type WindowAggregate,
  type WindowCall,
} from '../../../rel/logical/index.ts';
import { hashedBy, NO_TRAITS, type PhysicalWindowAggregate } from '../../../rel/physical/index.ts';
import { timeAttributeOf } from '../../../rel/time.ts';
import { type Candidate, implementation, needs, type Step } from '../../../search/implementation.ts';
import { on } from '../../../search/pattern.ts';
import { fail } from '../../../support/error.ts';
import { exchangeTo } from '../../implement-common.ts';
import { checkRankRange, keyed } from '../keyed.ts';

export const implementWindowAggregate = implementation(
  'WindowAggregate',
  on('WindowAggregate'),
  (node, { options, estimator }) => {
    const { windowing, keys, calls, isGroupWindow } = node.spec;
    const { kind, size, step, isProctime } = windowing.window;
    const firing = firingOf(options, isProctime);
    if (firing && (!isGroupWindow || kind === 'SESSION')) {
      const hint = `turn off '${EARLY_FIRE.key}' and '${LATE_FIRE.key}', or use CUMULATE`;
      fail('INVALID', 'Only GROUP BY TUMBLE(...) and HOP(...) can emit results early or late', node.notes.span, hint);
    }
    if (!isGroupWindow && size % step !== 0) {
      fail('INVALID', 'To aggregate over HOP, its size must be a whole number of slides', node.notes.span);
    }
    const operator: PhysicalWindowAggregate = { kind: 'WindowAggregate', ...node.spec, phase: 'complete', firing };
    // Slices of event time are the same on every task, so each can sum its own up before the exchange.
    const hasSlices = !isGroupWindow && !isProctime && kind !== 'SESSION';
    return hasSlices && canRunInTwoPhases(calls) && options.get(AGG_PHASE_STRATEGY) !== 'ONE_PHASE'
      ? [inTwoPhases(operator, node, estimator.rowCount(node))]
      : keyed(operator, node, keys);
  },
);

function firingOf(options: Options, isProctime: boolean): PhysicalWindowAggregate['firing'] {
  const early = options.get(EARLY_FIRE) && { early: options.get(EARLY_FIRE_DELAY) };
  const late = options.get(LATE_FIRE) && !isProctime && { late: options.get(LATE_FIRE_DELAY) };
  return early || late ? { ...early, ...late } : undefined;
}

function inTwoPhases(
  operator: PhysicalWindowAggregate,
  { input, columns }: WindowAggregate,
  rowCount: number,
): Candidate {
  const local: Step = {
    operator: { ...operator, phase: 'local' },
    columns,
    rowCount,
    inputs: [needs(input, NO_TRAITS)],
  };
  const exchange: Step = { operator: exchangeTo(hashedBy(operator.keys)), columns, rowCount, inputs: [local] };
  return { operator: { ...operator, phase: 'global' }, delivers: NO_TRAITS, inputs: [exchange] };
}

export const implementWindowRank = implementation('WindowRank', on('WindowRank'), (node) => {
  checkRankRange(node.spec.range, node.notes);
  return keyed({ kind: 'WindowRank', ...node.spec }, node, node.spec.partition);
});

const NEED_LATER_ROWS = new Set<WindowCall['fn']>([LEAD, NTILE, CUME_DIST, PERCENT_RANK]);

const boundText = (bound: Frame['start']): string =>
  'distance' in bound ? `${bound.distance.value} ${bound.kind}` : bound.kind;
const frameKey = ({ frame: { unit, start, end } }: WindowCall): string =>
  `${unit} ${boundText(start)} ${boundText(end)}`;

function checkOver({ order, calls, notes }: Window): void {
  const refuse = (reason: string, hint?: string): never => fail('INVALID', `In a stream, ${reason}`, notes.span, hint);
  if (notes.followsOtherWindow || new Set(calls.map(frameKey)).size > 1) {
    refuse('all the OVER calls of a SELECT must have the same window and frame', 'move the others to an outer query');
  }
  const [{ fn, frame }] = calls;
  const topN = fn === ROW_NUMBER ? 'for a top-N, keep the rows whose number is at most N' : undefined;
  if (order.length !== 1) refuse('OVER must be ordered by exactly one column', topN ?? 'order it by a time attribute');
  if (order[0].descending) refuse('OVER must be in ascending order', topN);
  const unknowable = calls.find((call) => NEED_LATER_ROWS.has(call.fn));
  if (unknowable) refuse(`${unknowable.fn.name} would need rows that have not arrived`);
  if (frame.end.kind !== 'current') refuse('a frame must end at CURRENT ROW');
  if (frame.start.kind !== 'unbounded' && !timeAttributeOf(order[0].column)) {
    refuse('a bounded frame must be ordered by a time attribute', 'start it at UNBOUNDED PRECEDING');
  }
}

export const implementOver = implementation('OverAggregate', on('Window'), (node) => {
  const { partition, order } = node;
  const calls = node.calls.map((call) =>
    call.fn === ROW_NUMBER ? { ...call, frame: { ...call.frame, unit: 'ROWS' as const } } : call,
  );
  checkOver(node.with({ calls }));
  return keyed({ kind: 'StreamOverAggregate', partition, order, calls }, node, partition);
});
