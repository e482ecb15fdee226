import type { Options } from '../../options/option.ts';
import { JOIN_BUDGET, JOIN_ENUMERATOR } from '../../options/planner.ts';
import { exhaustiveOrder } from './exhaustive.ts';
import { greedyOrder } from './greedy.ts';
import { linearizedOrder } from './linearized.ts';
import type { JoinProblem, JoinTree } from './problem.ts';

export type JoinEnumerator = (problem: JoinProblem, options: Options) => JoinTree;

const MAX_LINEARIZED = 64;

/** Exhaustive while the budget allows, then linearized around the greedy tree, then greedy alone. */
export const adaptiveOrder: JoinEnumerator = (problem, options) => {
  const most = options.get(JOIN_ENUMERATOR);
  const optimal = most === 'exhaustive' ? exhaustiveOrder(problem, options.get(JOIN_BUDGET)) : undefined;
  if (optimal) return optimal;
  const greedy = greedyOrder(problem);
  if (most === 'greedy' || greedy.members.length > MAX_LINEARIZED) return greedy;
  return linearizedOrder(problem, greedy.members) ?? greedy;
};
