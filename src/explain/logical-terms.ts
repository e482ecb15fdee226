import type { Column } from '../rel/expr/expr.ts';
import type { AggregateCall, JoinNode, ProjectItem, SetOperator, WindowCall } from '../rel/logical/index.ts';
import type { Order } from '../rel/order.ts';
import { frameText, hintsText, rankRangeText, sinkTerms } from './common-terms.ts';
import { directionOf, type LogicalPrinter, type LogicalTerms, PhysicalPrinter } from './printers.ts';
import { sourceText } from './scans.ts';
import { type Label, label, type Term } from './tree.ts';

const SET_OPERATORS: Readonly<Record<SetOperator, string>> = {
  UNION: 'LogicalUnion',
  INTERSECT: 'LogicalIntersect',
  'INTERSECT ALL': 'LogicalIntersect',
  EXCEPT: 'LogicalMinus',
  'EXCEPT ALL': 'LogicalMinus',
};

export const LOGICAL_TERMS: LogicalTerms = {
  Scan: (node) =>
    label('LogicalTableScan', {
      table: sourceText(node, new PhysicalPrinter('physical', new Map(), new Map())),
      hints: hintsText(node.notes.hints),
    }),
  Values: ({ rows }, print) => label('LogicalValues', { tuples: print.tuples(rows) }),
  Filter: ({ conjuncts }, print) => label('LogicalFilter', { condition: print.condition(conjuncts) }),
  Project: ({ items }, print) => projectLabel(items, print),
  Expand: ({ projections }, print) =>
    label('LogicalExpand', { projects: projections.map((exprs) => `{${print.list(exprs)}}`).join(', ') }),
  Generate: ({ generator, generated, isOuter }, print) =>
    label('LogicalGenerate', {
      invocation: print.expr(generator),
      fields: namesOf(generated),
      joinType: isOuter ? 'left' : 'inner',
    }),
  Join: (node, print) => joinLabel('LogicalJoin', node, print),
  DependentJoin: (node, print) => joinLabel('LogicalCorrelate', node, print),
  Aggregate: ({ keys, calls }, print) => aggregateLabel([['group', groupText(keys, print)]], calls, print),
  GroupingSets: ({ keys, sets, setIndex, calls }, print) => {
    const sources = keys.map((key) => key.source);
    const groups = sets.map((set) => set.map((key) => sources[key])).map((set) => groupText(set, print));
    const terms: Term[] = [
      ['group', groupText(sources, print)],
      ['groups', `[${groups.join(', ')}]`],
      [setIndex.name, 'GROUPING_SET()'],
    ];
    return aggregateLabel(terms, calls, print);
  },
  Union: () => label('LogicalUnion', { all: true }),
  SetOperation: ({ operator }) => label(SET_OPERATORS[operator], { all: operator.endsWith('ALL') }),
  Limit: ({ order, offset, fetch }, print) => sortLabel(order, print, offset, fetch),
  Window: ({ partition, order, calls }, print) => {
    const { name, terms } = label('LogicalWindow', {
      partitionBy: print.list(partition) || undefined,
      orderBy: print.order(order) || undefined,
    });
    return { name, terms: [...terms, ...calls.map((call) => windowTerm(call, print))] };
  },
  Rank: ({ range, partition, order, rankColumn }, print) =>
    label('LogicalRank', {
      rankType: range.type,
      rankRange: rankRangeText(range),
      partitionBy: print.list(partition),
      orderBy: print.order(order),
      rankColumn: rankColumn?.name,
    }),
  Sink: ({ target, columns }) => label('LogicalSink', sinkTerms(target, namesOf(columns))),
};

const namesOf = (columns: readonly Column[]): string => columns.map(({ name }) => name).join(', ');

const groupText = (keys: readonly Column[], print: LogicalPrinter): string =>
  `{${keys.map((key) => print.ordinal(key)).join(', ')}}`;

export function projectLabel(items: readonly ProjectItem[], print: LogicalPrinter): Label {
  return { name: 'LogicalProject', terms: items.map(({ column, expr }) => [column.name, print.expr(expr)]) };
}

export function sortLabel(order: Order, print: LogicalPrinter, offset = 0, fetch = Infinity): Label {
  const keys = order.map(({ column }, i): Term => [`sort${i}`, print.column(column)]);
  const directions = order.map((key, i): Term => [`dir${i}`, directionOf(key)]);
  const { name, terms } = label('LogicalSort', {
    offset: offset || undefined,
    fetch: Number.isFinite(fetch) ? fetch : undefined,
  });
  return { name, terms: [...keys, ...directions, ...terms] };
}

function joinLabel(name: string, { conjuncts, type, notes }: JoinNode, print: LogicalPrinter): Label {
  return label(name, { condition: print.condition(conjuncts), joinType: type, joinHints: hintsText(notes.hints) });
}

function aggregateLabel(grouping: readonly Term[], calls: readonly AggregateCall[], print: LogicalPrinter): Label {
  const results = calls.map(({ column, fn, args, distinct, filter }): Term => {
    const call = `${fn.name}(${distinct ? 'DISTINCT ' : ''}${print.list(args)})`;
    return [column.name, filter ? `${call} FILTER ${print.column(filter)}` : call];
  });
  return { name: 'LogicalAggregate', terms: [...grouping, ...results] };
}

function windowTerm({ column, fn, args, distinct, frame }: WindowCall, print: LogicalPrinter): Term {
  return [column.name, `${fn.name}(${distinct ? 'DISTINCT ' : ''}${print.list(args)}) ${frameText(frame)}`];
}
