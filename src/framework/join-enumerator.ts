import { blaming } from '../environment/extensions/contracts.ts';
import { adaptiveOrder, type JoinEnumerator } from '../search/join-order/enumerators.ts';
import { type JoinTree, joinTrees, leaf, mayJoin } from '../search/join-order/problem.ts';
import { fail } from '../support/error.ts';

/** Relations to be joined. They are the numbers from 0, in the order in which the query has them. */
export interface JoinGraph {
  /** For each relation, those that it has a condition with. */
  readonly neighbours: readonly (readonly number[])[];
  /** The estimated rows of the join of some of them. */
  sizeOf(members: readonly number[]): number;
  /** Whether all the joins are inner ones, so that every order is allowed. */
  readonly isInner: boolean;
}

/** A relation, or the join of two orders: `[[0, 2], 1]`. The search decides which side is built. */
export type JoinOrder = number | readonly [JoinOrder, JoinOrder];

/**
 * For a program's `joinEnumerator`. Undefined leaves a graph to the built-in one.
 * Each order is checked, so a faulty enumerator gives an error and never a wrong plan.
 */
export function joinEnumerator(name: string, choose: (graph: JoinGraph) => JoinOrder | undefined): JoinEnumerator {
  return (problem, options) => {
    const { neighbours, rules } = problem;
    const culprit = `Join enumerator ${name}`;
    const graph: JoinGraph = {
      neighbours,
      sizeOf: (members) => problem.sizeOf(members),
      isInner: !rules.some(Boolean),
    };
    const order = blaming(culprit, () => choose(graph));
    if (order === undefined) return adaptiveOrder(problem, options);
    const unused = new Set(neighbours.keys());

    function treeOf(part: JoinOrder): JoinTree {
      if (typeof part === 'number' && unused.delete(part)) return leaf(part, problem);
      if (!Array.isArray(part) || part.length !== 2)
        fail('EXTENSION', `${culprit} gave ${part}, which is neither a pair nor an unused relation`);
      const [left, right] = part.map(treeOf);
      const members = [...left.members, ...right.members];
      if (!mayJoin(problem, left.head, right.head, (relation) => members.includes(relation)))
        fail(
          'EXTENSION',
          `${culprit} joined [${left.members}] with [${right.members}], which an outer, semi or anti join forbids`,
        );
      return joinTrees(left, right, problem.sizeOf(members), true);
    }

    const tree = treeOf(order);
    return unused.size === 0 ? tree : fail('EXTENSION', `${culprit} left out relation ${[...unused].join(', ')}`);
  };
}
