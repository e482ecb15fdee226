import { Plan } from '../environment/plan.ts';
import { setupOf } from '../environment/planner.ts';
import { sessionOf, type TableEnvironment } from '../environment/table-environment.ts';
import { nodesOf, type PhysicalNode } from '../rel/physical/index.ts';
import { ownCostOf } from '../search/recost.ts';
import { memoize } from '../support/cache.ts';
import { sum } from '../support/lists.ts';

/** What a plan, with its join order and algorithms unchanged, costs by another environment's estimates and costs. */
export function costUnder(env: TableEnvironment, plan: Plan): number {
  const setup = setupOf(sessionOf(env));
  const resized: (node: PhysicalNode) => PhysicalNode = memoize((node: PhysicalNode) => {
    const estimate = node.logical && setup.estimator.rowCount(node.logical);
    const inputs = node.inputs.map(resized);
    // A step such as a local aggregate is no relation that could be estimated, so it grows as its input does.
    const growth =
      inputs.length === 0 || node.inputs[0].rowCount === 0 ? 1 : inputs[0].rowCount / node.inputs[0].rowCount;
    return { ...node, inputs, rowCount: estimate ?? node.rowCount * growth };
  });
  const nodes = nodesOf(Plan.stagesOf(plan).optimized.physical.map(resized));
  return sum(nodes, (node) => setup.costModel.weigh(ownCostOf(node, setup)));
}
