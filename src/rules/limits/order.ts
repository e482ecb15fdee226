import { ColumnSet } from '../../rel/column-set.ts';
import type { Rel } from '../../rel/logical/index.ts';
import type { Order } from '../../rel/order.ts';
import { dependenciesOf } from '../../rel/properties/index.ts';

/** The order without the keys that `fixed` and the keys before them determine. */
export function reduceOrder(node: Rel, order: Order, fixed: ColumnSet = ColumnSet.EMPTY): Order {
  if (order.length === 0) return order;
  const dependencies = dependenciesOf(node);
  let known = dependencies.closure(fixed);
  return order.filter(({ column }) => {
    if (known.has(column)) return false;
    known = dependencies.closure(known.with(column));
    return true;
  });
}
