import { ColumnSet } from '../../rel/column-set.ts';
import { literal } from '../../rel/expr/expr.ts';
import { extend, type WindowCall } from '../../rel/logical/index.ts';
import { sameOrder } from '../../rel/order.ts';
import { isUniqueOn, reduceColumns } from '../../rel/properties/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { reduceOrder } from '../limits/order.ts';

/**
 * Window(f, Window(g, x)) → Window(g, f, x), when both have the same partitions and order.
 * Not if f reads g's result, which is known only once the whole partition has been seen.
 */
export const mergeWindows = rule('MergeWindows', on('Window', on('Window')), (upper, lower) => {
  const isSameWindow =
    ColumnSet.of(upper.partition).equals(ColumnSet.of(lower.partition)) && sameOrder(upper.order, lower.order);
  const readsLower = lower.calls.some(({ column }) => upper.references.has(column));
  return isSameWindow && !readsLower ? lower.with({ calls: lower.calls.concat(upper.calls) }) : undefined;
});

/**
 * PARTITION BY id, name ORDER BY name, t → PARTITION BY id ORDER BY t, when id determines name: partitions and ties
 * stay the same. The order stays under `RANGE 1 PRECEDING`, which measures distances along its one key.
 */
export const reduceWindowKeys = rule('ReduceWindowKeys', on(['Window', 'Rank']), (node) => {
  const partition = reduceColumns(node.input, node.partition);
  const isMeasured = node.kind === 'Window' && node.calls.some(measuresDistance);
  const order = isMeasured ? node.order : reduceOrder(node.input, node.order, ColumnSet.of(partition));
  return partition.length + order.length < node.partition.length + node.order.length
    ? node.with({ partition, order })
    : undefined;
});

const measuresDistance = ({ frame }: WindowCall): boolean =>
  frame.unit === 'RANGE' && ('distance' in frame.start || 'distance' in frame.end);

/** Rank(1 to n, x) → x, with 1 for the rank, when x is unique on the partition: each row is then first in its own. */
export const removeRankOfUniqueRows = rule(
  'RemoveRankOfUniqueRows',
  on('Rank'),
  ({ input, partition, range, rankColumn }) => {
    if (range.start !== 1 || range.end < 1 || !isUniqueOn(input, ColumnSet.of(partition))) return;
    return extend(input, rankColumn ? [{ column: rankColumn, expr: literal(1n, rankColumn.type) }] : []);
  },
);
