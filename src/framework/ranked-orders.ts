import { MAX_RELATIONS, maskOf } from '../search/join-order/masks.ts';
import {
  type JoinProblem,
  type JoinTree,
  joinTrees,
  leaf,
  mayJoin,
  withoutHyperedges,
} from '../search/join-order/problem.ts';
import { fail } from '../support/error.ts';

/** A connected set of relations. Sets are bit masks. */
interface Subset {
  readonly mask: number;
  readonly neighbours: number;
  readonly keyNeighbours: number;
  readonly rowCount: number;
  /** Its best orders, best first. */
  readonly trees: JoinTree[];
}

const MAX_SUBSETS = 20_000;

const tooLarge = (): never => fail('LIMIT_EXCEEDED', 'a join of this statement has too many orders to rank');

/** The n orders without cross products that rank best by the enumerators' measure. Plain DP by size, so slow. */
export function rankedOrders(given: JoinProblem, n: number): readonly JoinTree[] {
  const problem = withoutHyperedges(given);
  const { length } = problem.neighbours;
  if (length > MAX_RELATIONS) tooLarge();
  const leaves = problem.neighbours.map((others, relation): Subset => {
    const tree = leaf(relation, problem);
    const keyNeighbours = maskOf(problem.keyNeighbours[relation]);
    return { mask: 1 << relation, neighbours: maskOf(others), keyNeighbours, rowCount: tree.rowCount, trees: [tree] };
  });
  const bySize: Subset[][] = [[], leaves];
  let subsets = length;

  function extend(level: Map<number, Subset>, a: Subset, b: Subset): void {
    const mask = a.mask | b.mask;
    if (!mayJoin(problem, a.trees[0].head, b.trees[0].head, (relation) => (mask & (1 << relation)) !== 0)) return;
    if (!level.has(mask) && ++subsets > MAX_SUBSETS) tooLarge();
    const joined = level.get(mask) ?? {
      mask,
      neighbours: a.neighbours | b.neighbours,
      keyNeighbours: a.keyNeighbours | b.keyNeighbours,
      rowCount: problem.sizeOf([...a.trees[0].members, ...b.trees[0].members]),
      trees: [],
    };
    level.set(mask, joined);
    for (const [i, left] of a.trees.entries())
      for (const right of b.trees.slice(0, n / (i + 1)))
        joined.trees.push(joinTrees(left, right, joined.rowCount, (a.keyNeighbours & b.mask) !== 0));
    joined.trees.sort((x, y) => x.cost - y.cost).splice(n);
  }

  for (let size = 2; size <= length; size++) {
    const level = new Map<number, Subset>();
    for (let smaller = 1; smaller <= size / 2; smaller++)
      for (const a of bySize[smaller])
        for (const b of bySize[size - smaller]) {
          const isMirror = 2 * smaller === size && a.mask > b.mask;
          if (!isMirror && (a.mask & b.mask) === 0 && (a.neighbours & b.mask) !== 0) extend(level, a, b);
        }
    bySize.push([...level.values()]);
  }
  return bySize[length][0]?.trees ?? [];
}
