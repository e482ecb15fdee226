import type { PhysicalOperator, Traits } from '../../rel/physical/index.ts';
import type { Step } from '../../search/implementation.ts';
import { exchangeTo } from '../implement-common.ts';

const above = (step: Step, operator: PhysicalOperator): Step => ({
  operator,
  columns: step.columns,
  rowCount: step.rowCount,
  inputs: [step],
});

/** What stands between the local and the global phase of an operator: an exchange and, for an order, a sort. */
export function bringTogether(local: Step, { distribution, order }: Traits): Step {
  const exchanged = above(local, exchangeTo(distribution));
  return order.length > 0 ? above(exchanged, { kind: 'Sort', order }) : exchanged;
}
