// The terms of the operators that only streaming queries have.

import { indexOfColumn } from '../rel/expr/columns.ts';
import type { Column } from '../rel/expr/expr.ts';
import type { RankStrategy } from '../rel/physical/index.ts';
import { timeAttributeOf } from '../rel/time.ts';
import { groupAggregateLabel, incrementalLabel } from './aggregate-terms.ts';
import { rankRangeText, stateTtlText } from './common-terms.ts';
import { joinTerms } from './physical-terms.ts';
import type { OperatorTerms } from './printers.ts';
import { TIME_TERMS } from './time-terms.ts';
import { label } from './tree.ts';

export const STREAMING_TERMS: OperatorTerms = {
  logical: TIME_TERMS.logical,
  physical: {
    ...TIME_TERMS.physical,
    GroupAggregate: groupAggregateLabel,
    IncrementalGroupAggregate: incrementalLabel,
    StreamJoin: (node, print) =>
      label('Join', {
        ...joinTerms(node, print),
        leftInputSpec: node.state?.[0],
        rightInputSpec: node.state?.[1],
        miniBatch: node.miniBatch,
        stateTtlHints: stateTtlText(node.notes.hints),
      }),
    StreamRank: ({ strategy, range, partition, order, columns, inputs }, print) =>
      label('Rank', {
        strategy: strategyText(strategy, inputs[0].columns),
        rankType: range.type,
        rankRange: rankRangeText(range),
        partitionBy: print.list(partition),
        orderBy: `${order.some(({ column }) => timeAttributeOf(column) === 'ROWTIME') ? 'ROWTIME ' : ''}${print.order(order) ?? ''}`,
        select: print.outputs(columns),
      }),
    StreamLimit: ({ order, offset, fetch, strategy, inputs }, print) =>
      order.length === 0
        ? label('Limit', { offset, fetch })
        : label('SortLimit', {
            orderBy: print.order(order),
            offset,
            fetch,
            strategy: strategyText(strategy, inputs[0].columns),
          }),
    ChangelogNormalize: ({ key, conjuncts }, print) =>
      label('ChangelogNormalize', {
        key: print.list(key),
        condition: conjuncts.length > 0 ? print.condition(conjuncts) : undefined,
      }),
    DropUpdateBefore: () => label('DropUpdateBefore', {}),
    MiniBatchAssigner: ({ intervalMs, mode }) => label('MiniBatchAssigner', { interval: `${intervalMs}ms`, mode }),
  },
};

function strategyText(strategy: RankStrategy | undefined, input: readonly Column[]): string {
  if (strategy?.name !== 'UpdateFastStrategy') return strategy?.name ?? 'UndefinedStrategy';
  return `${strategy.name}[${strategy.key.map((column) => indexOfColumn(input, column)).join(',')}]`;
}
