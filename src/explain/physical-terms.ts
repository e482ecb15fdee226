// The terms of the operators that batch plans have, and of those that streaming plans share with them.
import type { WindowCall } from '../rel/logical/index.ts';
import type { AggregateSpec, Distribution, JoinSpec, Placement } from '../rel/physical/index.ts';
import { groupBy } from '../support/lists.ts';
import {
  accumulatorNames,
  frameText,
  grouped,
  hintsText,
  JOIN_TYPES,
  rankRangeText,
  sinkTerms,
} from './common-terms.ts';
import type { PhysicalPrinter, PhysicalTerms } from './printers.ts';
import { sourceText } from './scans.ts';
import { type Label, label, type Terms } from './tree.ts';
import { recordText } from './types.ts';

export const PHYSICAL_TERMS: PhysicalTerms = {
  TableSourceScan: (node, print) =>
    label('TableSourceScan', {
      table: sourceText(node, print.in('physical')),
      fields: print.outputs(node.columns),
      hints: hintsText(node.notes.hints),
    }),
  Values: ({ rows, columns, changelogMode }, print) =>
    label('Values', {
      tuples: print.tuples(rows),
      values: changelogMode ? undefined : print.outputs(columns) || 'ZERO',
    }),
  Calc: ({ items, conjuncts }, print) =>
    label('Calc', {
      select: items.map((item) => print.item(item)).join(', '),
      where: conjuncts.length > 0 ? print.condition(conjuncts) : undefined,
    }),
  Exchange: ({ distribution }, print) => label('Exchange', { distribution: distributionText(distribution, print) }),
  Union: ({ columns }, print) => label('Union', { all: true, union: print.outputs(columns) }),
  Expand: ({ projections, columns }, print) => {
    const rows = projections.map((exprs) =>
      exprs.map((expr, i) => {
        const column = columns[i];
        return expr.kind === 'Literal'
          ? `${print.value(expr)} AS ${print.output(column)}`
          : print.item({ column, expr });
      }),
    );
    return label('Expand', { projects: rows.map((row) => `{${row.join(', ')}}`).join(', ') });
  },
  Correlate: ({ generator, columns, isOuter }, print) =>
    label('Correlate', {
      invocation: print.expr(generator),
      correlate: `table(${print.expr(generator)})`,
      select: print.outputs(columns, ','),
      rowType: recordText(columns.map((column) => column.named(print.output(column)))),
      joinType: isOuter ? 'LEFT' : 'INNER',
    }),
  Sink: ({ target, columns, upsertMaterialize }, print) =>
    label('Sink', { ...sinkTerms(target, print.list(columns)), upsertMaterialize: upsertMaterialize || undefined }),
  Sort: ({ order }, print) => label('Sort', { orderBy: print.order(order) }),
  Limit: ({ offset, fetch, isGlobal }) => label('Limit', { offset, fetch: fetchText(fetch), global: isGlobal }),
  SortLimit: ({ order, offset, fetch, isGlobal }, print) =>
    label('SortLimit', { orderBy: print.order(order), offset, fetch: fetchText(fetch), global: isGlobal }),
  HashJoin: (node, print) =>
    label('HashJoin', { ...joinTerms(node, print), isBroadcast: node.isBroadcast || undefined, build: node.build }),
  SortMergeJoin: (node, print) => label('SortMergeJoin', joinTerms(node, print)),
  NestedLoopJoin: (node, print) =>
    label('NestedLoopJoin', {
      ...joinTerms(node, print),
      build: node.build,
      singleRowJoin: node.isSingleRow || undefined,
    }),
  HashAggregate: (node, print) => aggregateLabel('HashAggregate', node, print),
  SortAggregate: (node, print) => aggregateLabel('SortAggregate', node, print),
  OverAggregate: ({ partition, order, calls, columns }, print) =>
    label('OverAggregate', {
      partitionBy: print.keys(partition),
      orderBy: print.order(order),
      ...windowTerms(calls, print),
      select: print.outputs(columns),
    }),
  Rank: ({ range, partition, order, isGlobal, columns }, print) =>
    label('Rank', {
      rankType: range.type,
      rankRange: rankRangeText(range),
      partitionBy: print.list(partition),
      orderBy: print.order(order),
      global: isGlobal,
      select: print.outputs(columns),
    }),
};

const fetchText = (fetch: number): string => (Number.isFinite(fetch) ? String(fetch) : 'unlimited');

function distributionText(distribution: Distribution, print: PhysicalPrinter): string {
  return distribution.kind === 'hash' ? `hash[${print.list(distribution.keys)}]` : distribution.kind;
}

export function joinTerms(node: Omit<JoinSpec, 'keys'> & Placement, print: PhysicalPrinter): Terms {
  return {
    joinType: JOIN_TYPES[node.joinType],
    where: print.condition(node.conjuncts),
    select: print.outputs(node.columns),
  };
}

function aggregateLabel(name: string, { phase, keys, calls }: AggregateSpec, print: PhysicalPrinter): Label {
  const accumulators = accumulatorNames(calls);
  const results = calls.map((call, i) => {
    if (phase === 'local') return `Partial_${print.aggregate(call)} AS ${grouped(accumulators[i])}`;
    const value = phase === 'global' ? `Final_${call.fn.name}(${accumulators[i].join(', ')})` : print.aggregate(call);
    return `${value} AS ${print.output(call.column)}`;
  });
  const select = keys.map((key) => print.item({ column: key, expr: key })).concat(results);
  return label(phase === 'local' ? `Local${name}` : name, {
    isMerge: phase === 'local' ? undefined : phase === 'global',
    groupBy: print.keys(keys),
    select: select.join(', '),
  });
}

export const windowCallText = ({ fn, args, distinct, column }: WindowCall, print: PhysicalPrinter): string =>
  `${fn.name}(${distinct ? 'DISTINCT ' : ''}${print.list(args) || '*'}) AS ${print.output(column)}`;

/** A term for each frame, with the calls that use it. */
function windowTerms(calls: readonly WindowCall[], print: PhysicalPrinter): Terms {
  const frames = [...groupBy(calls, (call) => frameText(call.frame))];
  return Object.fromEntries(
    frames.map(([frame, group], i) => [
      `window#${i}`,
      `${group.map((call) => windowCallText(call, print)).join(', ')} ${frame}`,
    ]),
  );
}
