import { type JoinProblem, type JoinTree, joinCost, joinTrees, leaf, mayJoin, withoutHyperedges } from './problem.ts';

/**
 * Linearized dynamic programming (Neumann and Radke): the cheapest tree in which every join is of relations
 * that stand side by side in `order`. Cubic time. Undefined if no such tree exists.
 */
export function linearizedOrder(given: JoinProblem, order: readonly number[]): JoinTree | undefined {
  const problem = withoutHyperedges(given);
  const position: number[] = [];
  order.forEach((relation, at) => {
    position[relation] = at;
  });
  const reach = reachOf(problem.neighbours, order, position);
  const keyReach = reachOf(problem.keyNeighbours, order, position);

  // best[i][j] joins the relations at positions i to j.
  const best = order.map((): (JoinTree | undefined)[] => []);
  for (let i = order.length - 1; i >= 0; i--) {
    best[i][i] = leaf(order[i], problem);
    for (let j = i + 1; j < order.length; j++) {
      const has = (relation: number): boolean => position[relation] >= i && position[relation] <= j;
      let rowCount: number | undefined;
      for (let k = i; k < j; k++) {
        const [left, right] = [best[i][k], best[k + 1][j]];
        if (!left || !right || reach[i][k] > j || !mayJoin(problem, left.head, right.head, has)) continue;
        rowCount ??= problem.sizeOf(order.slice(i, j + 1));
        const hasKey = keyReach[i][k] <= j;
        const cost = left.cost + right.cost + joinCost(rowCount, left.rowCount, right.rowCount, hasKey);
        const soFar = best[i][j];
        if (!soFar || cost < soFar.cost) best[i][j] = joinTrees(left, right, rowCount, hasKey);
      }
    }
  }
  return best[0][order.length - 1];
}

/** reach[i][k] is the first position after k that is a neighbour of one of those from i to k. */
function reachOf(
  neighbours: JoinProblem['neighbours'],
  order: readonly number[],
  position: readonly number[],
): number[][] {
  const reach = order.map((): number[] => []);
  for (let i = order.length - 1; i >= 0; i--) {
    const own = new Set(neighbours[order[i]].map((relation) => position[relation]));
    for (let k = order.length - 1, next = Infinity; k >= i; k--) {
      reach[i][k] = Math.min(next, k > i ? reach[i + 1][k] : Infinity);
      if (own.has(k)) next = k;
    }
  }
  return reach;
}
