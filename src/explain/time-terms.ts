// The terms of the operators that go by time.

import { isTopOne } from '../changelog/deduplication.ts';
import { isInsertOnly, modeOf } from '../changelog/modes.ts';
import { upsertKeysOf } from '../changelog/upsert-keys.ts';
import { duration } from '../options/types.ts';
import { indexOfColumn } from '../rel/expr/columns.ts';
import { isPassThrough } from '../rel/logical/index.ts';
import { lookupOptions, type PhysicalNodeOf } from '../rel/physical/index.ts';
import { qualifiedName } from '../rel/table.ts';
import { timeAttributeOf } from '../rel/time.ts';
import { windowAggregateLabel } from './aggregate-terms.ts';
import { frameText, JOIN_TYPES, rankRangeText } from './common-terms.ts';
import { matchTerms } from './match-terms.ts';
import { joinTerms, windowCallText } from './physical-terms.ts';
import type { OperatorTerms, PhysicalPrinter } from './printers.ts';
import { type Label, label } from './tree.ts';
import { windowingText } from './window-text.ts';

export const TIME_TERMS: OperatorTerms = {
  logical: {
    Watermark: ({ rowtime, watermark }, print) =>
      label('LogicalWatermarkAssigner', { rowtime: rowtime.name, watermark: print.expr(watermark) }),
    WindowTableFunction: ({ windowing }, print) =>
      label('LogicalTableFunctionScan', { window: windowingText(windowing, print) }),
    WindowAggregate: ({ spec: { keys, calls, windowing } }, print) =>
      label('LogicalWindowAggregate', {
        group: `{${keys.map((key) => print.ordinal(key)).join(', ')}}`,
        window: windowingText(windowing, print),
        calls: calls
          .map(({ fn, args, distinct }) => `${fn.name}(${distinct ? 'DISTINCT ' : ''}${print.list(args)})`)
          .join(', '),
      }),
    TimedJoin: ({ timing, conjuncts, type }, print) =>
      label(`Logical${timing.kind}`, { condition: print.condition(conjuncts), joinType: type }),
    LookupJoin: ({ conjuncts, type }, print) =>
      label('LogicalLookupJoin', { condition: print.condition(conjuncts), joinType: type }),
    Match: ({ spec, input }, print) =>
      label('LogicalMatch', {
        partition: print.list(spec.partition),
        order: print.order(spec.order),
        ...matchTerms(spec, input.columns, print),
      }),
  },
  physical: {
    WatermarkAssigner: ({ rowtime, watermark }, print) =>
      label('WatermarkAssigner', { rowtime: print.column(rowtime), watermark: print.expr(watermark) }),
    WindowTableFunction: ({ windowing }, print) =>
      label('WindowTableFunction', { window: windowingText(windowing, print) }),
    WindowAggregate: windowAggregateLabel,
    WindowRank: windowRankLabel,
    WindowJoin: (node, print) =>
      label('WindowJoin', {
        leftWindow: windowingText(node.leftWindow, print),
        rightWindow: windowingText(node.rightWindow, print.ownNames()),
        ...joinTerms(node, print),
      }),
    IntervalJoin: (node, print) => {
      const {
        leftTime,
        rightTime,
        lower,
        upper,
        inputs: [left, right],
      } = node;
      const windowBounds =
        `isRowTime=${timeAttributeOf(leftTime) === 'ROWTIME'}, leftLowerBound=${lower}, leftUpperBound=${upper}, ` +
        `leftTimeIndex=${indexOfColumn(left.columns, leftTime)}, rightTimeIndex=${indexOfColumn(right.columns, rightTime)}`;
      const { joinType, ...rest } = joinTerms(node, print);
      return label('IntervalJoin', { joinType, windowBounds, ...rest });
    },
    TemporalJoin: temporalJoinLabel,
    LookupJoin: lookupJoinLabel,
    StreamOverAggregate: ({ partition, order, calls, inputs: [input] }, print) =>
      label('OverAggregate', {
        partitionBy: print.keys(partition),
        orderBy: print.order(order),
        window: ` ${frameText(calls[0].frame)}`,
        select: [print.list(input.columns), ...calls.map((call) => windowCallText(call, print))].join(', '),
      }),
    TemporalSort: ({ order }, print) => label('TemporalSort', { orderBy: print.order(order) }),
    Match: (node, print) =>
      label('Match', {
        partitionBy: print.keys(node.partition),
        orderBy: print.order(node.order),
        ...matchTerms(node, node.inputs[0].columns, print),
      }),
  },
};

function windowRankLabel(node: PhysicalNodeOf<'WindowRank'>, print: PhysicalPrinter): Label {
  const { partition, order, range, columns } = node;
  const window = windowingText(node.windowing, print);
  if (isTopOne(node) && order.length === 1 && timeAttributeOf(order[0].column) === 'ROWTIME') {
    const [{ column, descending }] = order;
    const keep = descending ? 'LastRow' : 'FirstRow';
    return label('WindowDeduplicate', {
      window,
      keep,
      partitionKeys: print.list(partition),
      orderKey: print.column(column),
      order: 'ROWTIME',
    });
  }
  return label('WindowRank', {
    window,
    rankType: range.type,
    rankRange: rankRangeText(range),
    partitionBy: print.list(partition),
    orderBy: print.order(order) ?? '',
    select: print.outputs(columns),
  });
}

function temporalJoinLabel(node: PhysicalNodeOf<'TemporalJoin'>, print: PhysicalPrinter): Label {
  const { leftTime, rightTime, versionKey, keys, conjuncts } = node;
  const parts = {
    PRIMARY_KEY: versionKey,
    LEFT_KEY: keys.map(({ left }) => left),
    RIGHT_KEY: keys.map(({ right }) => right),
  };
  const named = Object.entries(parts).map(([name, columns]) => {
    return `__TEMPORAL_JOIN_${name === 'PRIMARY_KEY' ? 'CONDITION_' : ''}${name}(${print.list(columns)})`;
  });
  const asOf = `__TEMPORAL_JOIN_CONDITION(${[print.list([leftTime, rightTime]), ...named].join(', ')})`;
  return label('TemporalJoin', {
    ...joinTerms(node, print),
    where: print.operator('AND', [...conjuncts.map((each) => print.expr(each)), asOf]),
  });
}

function lookupJoinLabel(node: PhysicalNodeOf<'LookupJoin'>, print: PhysicalPrinter): Label {
  const {
    scan,
    lookup,
    tableConjuncts,
    tableItems,
    conjuncts,
    inputs: [input],
  } = node;
  const hint = lookupOptions(node.notes);
  const retry = [
    hint.get('retry-predicate'),
    hint.get('retry-strategy')?.toUpperCase(),
    `${duration.parse(hint.get('fixed-delay') ?? '0')}ms`,
    hint.get('max-attempts'),
  ];
  const ofTable = print.ownNames();
  const isComputed = tableConjuncts.length > 0 || !tableItems.every(isPassThrough);
  const fetched = isComputed
    ? tableItems.map((item) => ofTable.item(item))
    : tableItems.map(({ column }) => print.output(column));
  const [key] = isInsertOnly(modeOf(input)) ? [] : upsertKeysOf(input);
  return label('LookupJoin', {
    table: qualifiedName(scan.table.path),
    joinType: JOIN_TYPES[node.joinType],
    lookup: lookup
      .map(({ column, expr }) => `${column.name}=${expr.kind === 'Literal' ? print.value(expr) : print.expr(expr)}`)
      .join(', '),
    where: tableConjuncts.length > 0 ? ofTable.condition(tableConjuncts) : undefined,
    joinCondition: conjuncts.length > 0 ? print.condition(conjuncts) : undefined,
    select: [...input.columns.map((column) => print.output(column)), ...fetched].join(', '),
    upsertMaterialize: node.upsertMaterialize || undefined,
    shuffle: hint.get('shuffle') === 'true' || undefined,
    retry: hint.has('retry-predicate') ? retry.join(', ') : undefined,
    upsertKey: key && `[${input.columns.flatMap((column, i) => (key.has(column) ? i : [])).join(', ')}]`,
  });
}
