import { type JoinProblem, type JoinTree, joinCost, joinTrees, leaf, mayJoin, withoutHyperedges } from './problem.ts';

interface Estimate {
  readonly rowCount: number;
  readonly cost: number;
}

interface Link {
  readonly hasKey: boolean;
  /** Once it has been asked for. Null if the two may not be joined. */
  estimate?: Estimate | null;
}

/** Greedy operator ordering (Fegaras): of all the pairs of trees so far, join the one that adds the fewest rows. */
export function greedyOrder(given: JoinProblem): JoinTree {
  const problem = withoutHyperedges(given);
  const treeOf = problem.neighbours.map((_, relation) => leaf(relation, problem));
  const links = new Map(treeOf.map((tree) => [tree, new Map<JoinTree, Link>()]));
  problem.neighbours.forEach((others, relation) => {
    const keyed = new Set(problem.keyNeighbours[relation]);
    for (const other of others) links.get(treeOf[relation])?.set(treeOf[other], { hasKey: keyed.has(other) });
  });
  const isAllowed = (a: JoinTree, b: JoinTree): boolean =>
    mayJoin(problem, a.head, b.head, (relation) => treeOf[relation] === a || treeOf[relation] === b);

  function estimateOf(left: JoinTree, right: JoinTree, hasKey: boolean): Estimate | null {
    if (!isAllowed(left, right)) return null;
    const rowCount = problem.sizeOf(left.members.concat(right.members));
    return { rowCount, cost: joinCost(rowCount, left.rowCount, right.rowCount, hasKey) };
  }

  function bestJoin(): JoinTree {
    let best: (Estimate & { left: JoinTree; right: JoinTree; hasKey: boolean }) | undefined;
    for (const [left, others] of links) {
      others.forEach((link, right) => {
        if (left.members[0] > right.members[0]) return;
        const { hasKey } = link;
        if (link.estimate === undefined) link.estimate = estimateOf(left, right, hasKey);
        if (link.estimate && (!best || link.estimate.cost < best.cost))
          best = { left, right, hasKey, ...link.estimate };
      });
    }
    if (!best) throw new Error('The join graph is not connected');
    return joinTrees(best.left, best.right, best.rowCount, best.hasKey);
  }

  while (links.size > 1) {
    const joined = bestJoin();
    const merged = new Map<JoinTree, Link>();
    for (const part of joined.inputs ?? []) {
      for (const [other, { hasKey }] of links.get(part) ?? []) {
        if (joined.inputs?.includes(other)) continue;
        const link = { hasKey: hasKey || merged.get(other)?.hasKey === true };
        merged.set(other, link);
        links.get(other)?.set(joined, link).delete(part);
      }
      links.delete(part);
    }
    links.set(joined, merged);
    for (const member of joined.members) treeOf[member] = joined;
  }
  return treeOf[0];
}
