import type { Plan } from '../environment/plan.ts';
import { physicalBoxes, shownNode } from '../explain/physical.ts';
import { nodesOf, type PhysicalNode } from '../rel/physical/index.ts';
import { partition, sum } from '../support/lists.ts';
import type { GraphNode, PlanGraph } from './picture.ts';
import { summarized } from './summary.ts';

/** A hot spot has this much of a plan's cost or, in a large plan, this many times the average. */
const HOT = { share: 0.15, timesAverage: 4 };

/** The operators of EXPLAIN's execution plan, with their figures and advice, warnings first. */
export function physicalGraph(plan: Plan): PlanGraph {
  const nodes = nodesOf(plan.physical).filter((node) => shownNode(node) === node);
  const indexes = new Map(nodes.map((node, i) => [node, i]));
  const indexOf = (node: PhysicalNode): number | undefined => indexes.get(shownNode(node));
  const boxOf = physicalBoxes('execution');
  const weights = nodes.map((node) => plan.weightOf(node));
  const total = sum(weights, (weight) => weight);
  const hotWeight = total * Math.min(HOT.share, HOT.timesAverage / nodes.length);

  const graph = nodes.map(
    (node, i): GraphNode => ({
      ...summarized(boxOf(node), node),
      inputs: node.inputs.flatMap((input) => indexOf(input) ?? []),
      figures: {
        rows: node.rowCount,
        actualRows: plan.actualRowsOf(node),
        share: weights[i] / total || 0,
        isHot: weights[i] > hotWeight,
        cost: node.cost,
        changelog: plan.mode === 'streaming' ? node.changelogMode : undefined,
      },
    }),
  );
  const advice = partition(plan.advice, ({ kind }) => kind === 'WARNING')
    .flat()
    .map(({ kind, code, message, fix, node }) => ({
      kind,
      code,
      message,
      fix,
      node: node && indexOf(node),
    }));
  return { graph, advice };
}
