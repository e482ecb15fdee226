// DPhyp (Moerkotte and Neumann): dynamic programming over the connected subgraphs of a hypergraph.
import { flatMap } from '../../support/lists.ts';
import { isSubset, MAX_RELATIONS, maskOf, membersOf, nextSubset, unionOver } from './masks.ts';
import { INNER, type JoinProblem, type JoinTree, joinCost, mayJoin } from './problem.ts';

/** A hyperedge, in one direction. */
interface Arc {
  readonly from: number;
  readonly to: number;
  readonly isKey: boolean;
}

/**
 * Each pair of disjoint connected sets with an edge between them, once, and after all the pairs that make up either.
 * The far end of a hyperedge is reached by its lowest relation, so some pairs that are not connected come too.
 * The list is flat: left, right, left, right. Undefined if there are more than `limit`.
 */
function candidatePairs(adjacent: readonly number[], arcs: readonly Arc[], limit: number): number[] | undefined {
  const pairs: number[] = [];
  const isFull = (): boolean => pairs.length > 2 * limit;

  function frontierOf(set: number, excluded: number): number {
    let frontier = unionOver(set, adjacent) & ~excluded;
    for (const { from, to } of arcs) if (isSubset(from, set) && (to & excluded) === 0) frontier |= to & -to;
    return frontier;
  }

  /** Finds each connected superset of `set` that avoids `excluded`: a partner for `left` or, for 0, a left side. */
  function grow(set: number, excluded: number, left: number): void {
    const frontier = frontierOf(set, excluded);
    for (let more = nextSubset(0, frontier); more !== 0 && !isFull(); more = nextSubset(more, frontier)) {
      if (left === 0) findPartners(set | more);
      else pairs.push(left, set | more);
    }
    for (let more = nextSubset(0, frontier); more !== 0 && !isFull(); more = nextSubset(more, frontier)) {
      grow(set | more, excluded | frontier, left);
    }
  }

  function findPartners(left: number): void {
    const excluded = left | ((left & -left) - 1);
    const frontier = frontierOf(left, excluded);
    for (let rest = frontier; rest !== 0; rest &= rest - 1) {
      const start = rest & -rest;
      pairs.push(left, start);
      grow(start, excluded | (frontier & (2 * start - 1)), left);
    }
  }

  for (let relation = adjacent.length - 1; relation >= 0 && !isFull(); relation--) {
    findPartners(1 << relation);
    grow(1 << relation, (2 << relation) - 1, 0);
  }
  return isFull() ? undefined : pairs;
}

/** The two best splits of a set, each known by its left side. */
interface Entry {
  readonly head: number;
  readonly rowCount: number;
  readonly neighbours: number;
  readonly keyNeighbours: number;
  cost: number;
  left: number;
  secondCost: number;
  secondLeft: number;
}

/** The cheapest bushy tree without cross products. Undefined if that takes more than `budget` pairs. */
export function exhaustiveOrder(problem: JoinProblem, budget: number): JoinTree | undefined {
  const count = problem.neighbours.length;
  if (count > MAX_RELATIONS) return undefined;
  const adjacent = problem.neighbours.map(maskOf);
  const keyAdjacent = problem.keyNeighbours.map(maskOf);
  const arcs = flatMap(problem.hyperedges, ({ left, right, isKey }): Arc[] => [
    { from: maskOf(left), to: maskOf(right), isKey },
    { from: maskOf(right), to: maskOf(left), isKey },
  ]);
  const pairs = candidatePairs(adjacent, arcs, budget);
  if (!pairs) return undefined;

  const table = new Map<number, Entry>();
  const enter = (set: number, head: number, cost: number): Entry => {
    const entry = {
      head,
      rowCount: problem.sizeOf(membersOf(set)),
      neighbours: unionOver(set, adjacent),
      keyNeighbours: unionOver(set, keyAdjacent),
      cost,
      left: 0,
      secondCost: Infinity,
      secondLeft: 0,
    };
    table.set(set, entry);
    return entry;
  };
  for (let relation = 0; relation < count; relation++)
    enter(1 << relation, problem.rules[relation] ? relation : INNER, 0);

  let joined = 0;
  const has = (relation: number): boolean => (joined & (1 << relation)) !== 0;
  for (let i = 0; i < pairs.length; i += 2) {
    const leftSet = pairs[i];
    const rightSet = pairs[i + 1];
    const left = table.get(leftSet);
    const right = table.get(rightSet);
    joined = leftSet | rightSet;
    if (!left || !right || !mayJoin(problem, left.head, right.head, has)) continue;
    let isConnected = (left.neighbours & rightSet) !== 0;
    let hasKey = (left.keyNeighbours & rightSet) !== 0;
    for (const { from, to, isKey } of arcs) {
      if (!isSubset(from, leftSet) || !isSubset(to, rightSet)) continue;
      isConnected = true;
      hasKey ||= isKey;
    }
    if (!isConnected) continue;
    const entry = table.get(joined) ?? enter(joined, Math.min(left.head, right.head), Infinity);
    offer(entry, leftSet, left.cost + right.cost + joinCost(entry.rowCount, left.rowCount, right.rowCount, hasKey));
  }
  return treeOf(2 ** count - 1, table, true);
}

function offer(entry: Entry, left: number, cost: number): void {
  if (cost < entry.cost || entry.left === 0) {
    entry.secondCost = entry.cost;
    entry.secondLeft = entry.left;
    entry.cost = cost;
    entry.left = left;
  } else if (cost < entry.secondCost) {
    entry.secondCost = cost;
    entry.secondLeft = left;
  }
}

function treeOf(set: number, table: ReadonlyMap<number, Entry>, withRunnersUp: boolean): JoinTree {
  const { head, rowCount, cost, left, secondCost, secondLeft } = table.get(set) as Entry;
  const members = membersOf(set);
  if (left === 0) return { members, head, rowCount, cost };
  const split = (at: number, deep: boolean): [JoinTree, JoinTree] => [
    treeOf(at, table, deep),
    treeOf(set & ~at, table, deep),
  ];
  const runnerUp =
    withRunnersUp && secondLeft !== 0
      ? { members, head, rowCount, cost: secondCost, inputs: split(secondLeft, false) }
      : undefined;
  return { members, head, rowCount, cost, inputs: split(left, withRunnersUp), runnerUp };
}
