import { emptyRelation, result } from '../../rel/logical/index.ts';
import { startsWith } from '../../rel/order.ts';
import { rowBounds } from '../../rel/properties/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { clamp } from '../../support/numbers.ts';
import { reduceOrder } from './order.ts';

/** Limit(x) → no rows, when it fetches none or skips all that x can have. */
export const removeLimitOfNothing = rule('RemoveLimitOfNothing', on('Limit'), (node) =>
  rowBounds(node).max === 0 ? emptyRelation(node.columns) : undefined,
);

/** Limit(x) → x, when it skips no row and x never has more than it fetches. Its order only chooses rows. */
export const removeLooseLimit = rule('RemoveLooseLimit', on('Limit'), ({ input, offset, fetch }) =>
  offset === 0 && rowBounds(input).max <= fetch ? input : undefined,
);

/**
 * Limit(Limit(x)) → Limit(x), when the upper order is the start of the lower one, which then breaks its ties.
 * Not for another order: the lowest 3 of the highest 10 are no range of either.
 */
export const mergeLimits = rule('MergeLimits', on('Limit', on('Limit')), (upper, lower) => {
  if (!startsWith(lower.order, upper.order)) return;
  const fetch = clamp(lower.fetch - upper.offset, 0, upper.fetch);
  return lower.with({ offset: lower.offset + upper.offset, fetch });
});

/** ORDER BY id, name → ORDER BY id, when id determines name: rows that tie on the one tie on the other. */
export const reduceSortKeys = rule('ReduceSortKeys', on(['Limit', 'Result']), (node) => {
  const order = reduceOrder(node.input, node.order);
  if (order.length === node.order.length) return;
  return node.kind === 'Limit' ? node.with({ order }) : result(node.input, node.columns, order, node.notes);
});
