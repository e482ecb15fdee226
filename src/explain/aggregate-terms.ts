// The terms of a stream's aggregates, in all their phases.
import { COUNT } from '../rel/functions/aggregate/aggregates.ts';
import type { AggregateCall } from '../rel/logical/index.ts';
import type { GroupAggregate, PhysicalNodeOf, PhysicalWindowAggregate } from '../rel/physical/index.ts';
import type { WindowsByTime } from '../rel/time.ts';
import { accumulatorNames, grouped, stateTtlText } from './common-terms.ts';
import type { PhysicalPrinter } from './printers.ts';
import { type Label, label } from './tree.ts';
import { windowingText } from './window-text.ts';

type Phased = Pick<GroupAggregate, 'calls' | 'retracts' | 'phase'>;

const PHASE_PREFIXES = { complete: '', local: 'Local', global: 'Global' } as const;

/** The sets of values that DISTINCT calls keep. Calls on the same arguments share one. */
const distinctSets = (calls: readonly AggregateCall[], print: PhysicalPrinter): string[] => [
  ...new Set(calls.filter(({ distinct }) => distinct).map(({ args }) => print.list(args))),
];

/** `merged` are the calls whose accumulators a global phase reads, where those are not its own. */
function resultTexts(
  { phase, calls, retracts }: Phased,
  print: PhysicalPrinter,
  merged: readonly AggregateCall[] = calls,
): string[] {
  const accumulators = accumulatorNames(merged, retracts).map(grouped);
  const sets = distinctSets(calls, print);
  return calls.map((call, i) => {
    const name = retracts ? `${call.fn.name}_RETRACT` : call.fn.name;
    if (phase === 'complete') return `${print.aggregate(call, name)} AS ${print.output(call.column)}`;
    const set = call.distinct ? `distinct$${sets.indexOf(print.list(call.args))} ` : '';
    if (phase === 'global') return `${name}(${set}${accumulators[i]}) AS ${print.output(call.column)}`;
    const filter = call.filter ? ` FILTER ${print.column(call.filter)}` : '';
    return `${name}(${set}${print.list(call.args) || '*'})${filter} AS ${accumulators[i]}`;
  });
}

/** What a local phase sends besides its calls. The global phase counts rows to know when a group has gone. */
function extraAccumulators(
  { phase, calls, retracts }: Phased,
  print: PhysicalPrinter,
  countsRows = retracts,
): string[] {
  if (phase !== 'local') return [];
  const hasCount = calls.some(({ fn, args, filter }) => fn === COUNT && args.length === 0 && !filter);
  const count = `COUNT${retracts ? '_RETRACT' : ''}(*) AS count1$${accumulatorNames(calls, retracts).flat().length}`;
  const sets = distinctSets(calls, print).map((args, i) => `DISTINCT(${args}) AS distinct$${i}`);
  return countsRows && !hasCount ? [count, ...sets] : sets;
}

export function groupAggregateLabel(node: PhysicalNodeOf<'GroupAggregate'>, print: PhysicalPrinter): Label {
  const { phase, keys, notes } = node;
  const [below] = node.inputs[0].inputs;
  const merged = below?.kind === 'IncrementalGroupAggregate' ? below.calls : undefined;
  const results = [...resultTexts(node, print, merged), ...extraAccumulators(node, print)];
  return label(`${PHASE_PREFIXES[phase]}GroupAggregate`, {
    groupBy: print.keys(keys),
    partialFinalType: notes.splitStage,
    select: [...keys.map((key) => print.column(key)), ...results].join(', '),
    stateTtlHints: phase === 'local' ? undefined : stateTtlText(notes.hints),
  });
}

export function incrementalLabel(node: PhysicalNodeOf<'IncrementalGroupAggregate'>, print: PhysicalPrinter): Label {
  const accumulators = accumulatorNames(node.calls, node.retracts).map(grouped);
  const calls = node.calls.map((call, i) => ({ ...call, column: call.column.named(accumulators[i]) }));
  const results = resultTexts({ ...node, calls, phase: 'global' }, print);
  return label('IncrementalGroupAggregate', {
    partialAggGrouping: print.list(node.keys),
    finalAggGrouping: print.list(node.finalKeys),
    select: [...node.finalKeys.map((key) => print.column(key)), ...results].join(', '),
  });
}

export function windowAggregateLabel(node: PhysicalWindowAggregate, print: PhysicalPrinter): Label {
  const { phase, keys, windowing, properties, firing = {} } = node;
  const groupBy = print.keys(keys);
  const select = (results: readonly string[]): string =>
    [...keys.map((key) => print.column(key)), ...results].join(', ');
  const ofWindow = properties.map(({ role, column }) => `${role}('w$) AS ${print.output(column)}`);
  if (node.isGroupWindow && 'time' in windowing) {
    return label('GroupWindowAggregate', {
      groupBy,
      window: groupWindowText(windowing, print),
      properties: print.outputs(properties.map(({ column }) => column)) || undefined,
      select: select([...resultTexts({ ...node, retracts: false }, print), ...ofWindow]),
      emit:
        Object.entries(firing)
          .map(([when, delay]) => `${when} delay ${delay} millisecond`)
          .join(', ') || undefined,
    });
  }
  const [term, slice] = 'time' in windowing ? ['slice_end', '$slice_end'] : ['win_end', '$window_end'];
  const ofSlice = [
    ...extraAccumulators(node, print, node.retracts || windowing.window.kind === 'HOP'),
    `slice_end('w$) AS ${slice}`,
  ];
  return label(`${PHASE_PREFIXES[phase]}WindowAggregate`, {
    groupBy,
    window: windowingText(windowing, print, phase === 'global' ? `${term}=[${slice}]` : undefined),
    select: select([...resultTexts(node, print), ...(phase === 'local' ? ofSlice : ofWindow)]),
  });
}

function groupWindowText({ window: { kind, size, step }, time }: WindowsByTime, print: PhysicalPrinter): string {
  const name = kind === 'HOP' ? 'Sliding' : kind === 'SESSION' ? 'Session' : 'Tumbling';
  return `${name}GroupWindow('w$, ${print.column(time)}, ${kind === 'HOP' ? `${size}, ${step}` : size})`;
}
