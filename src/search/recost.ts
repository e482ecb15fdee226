import type { Size } from '../cost/cost-model.ts';
import { addCosts, type Cost, mapNodes, type PhysicalNode } from '../rel/physical/index.ts';
import { sum } from '../support/lists.ts';
import type { OptimizerSetup } from './optimize.ts';

/** What an operator costs without its inputs. */
export function ownCostOf(node: PhysicalNode, { costModel, estimator, options }: OptimizerSetup): Cost {
  const sizeOf = ({ rowCount, columns }: PhysicalNode): Size => ({
    rowCount,
    rowWidth: sum(columns, (column) => estimator.columnWidth(column)),
  });
  return costModel.costOf(node, sizeOf(node), node.inputs.map(sizeOf), options);
}

/** Works out the costs again, for plans that have been changed since the search. */
export function recost(roots: readonly PhysicalNode[], setup: OptimizerSetup): PhysicalNode[] {
  return mapNodes(roots, (node) => ({
    ...node,
    cost: node.inputs.reduce((cost, input) => addCosts(cost, input.cost), ownCostOf(node, setup)),
  }));
}
