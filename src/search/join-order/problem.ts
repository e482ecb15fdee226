/** A condition that joins one input with all of `left` to another with all of `right`. */
export interface Hyperedge {
  readonly left: readonly number[];
  readonly right: readonly number[];
  /** Whether it lets the join hash. */
  readonly isKey: boolean;
}

/**
 * Where a left, semi or anti join may bring in its relation. Such joins commute with inner joins and with each other,
 * as long as the relation is the first of its input and the other input has all that the condition reads.
 */
export interface ConflictRule {
  /** The relations that the condition reads. All have lower numbers. */
  readonly needs: readonly number[];
  /** Whether (a LEFT JOIN b) LEFT JOIN it may become a LEFT JOIN (b LEFT JOIN it). */
  readonly isAssociative: boolean;
}

/** All that an enumerator knows of a join graph. Relations are the numbers from 0, and the graph is connected. */
export interface JoinProblem {
  /** For each relation, those that it has a condition with. */
  readonly neighbours: readonly (readonly number[])[];
  /** Those of them that it can be joined to by hashing. */
  readonly keyNeighbours: readonly (readonly number[])[];
  /** The conditions on more than two relations. */
  readonly hyperedges: readonly Hyperedge[];
  /** For each relation that is not inner-joined. */
  readonly rules: readonly (ConflictRule | undefined)[];
  sizeOf(members: readonly number[]): number;
}

export interface JoinTree {
  readonly members: readonly number[];
  /** The relation whose left, semi or anti join has yet to bring in this tree, or else `INNER`. */
  readonly head: number;
  readonly rowCount: number;
  readonly cost: number;
  /** Undefined for a single relation. */
  readonly inputs?: readonly [JoinTree, JoinTree];
  /** The next best way to join the same relations, if the enumerator knows it. */
  readonly runnerUp?: JoinTree;
}

/** The head of a tree that has an inner-joined relation. */
export const INNER = -1;

/** Whether the conflict rules let two trees join, given their heads and which relations the two have between them. */
export function mayJoin({ rules }: JoinProblem, a: number, b: number, has: (relation: number) => boolean): boolean {
  if (a === INNER && b === INNER) return true;
  const { needs, isAssociative } = rules[Math.max(a, b)] as ConflictRule;
  return (isAssociative || Math.min(a, b) === INNER) && needs.every(has);
}

/** Testing a pair of rows in a nested loop, against emitting a row. */
const PAIR_COST = 0.1;

/**
 * What ranks join orders: the rows that leave each join. It is blind to algorithms, but for the lack of a key;
 * choosing among them is left to the search.
 */
export function joinCost(rowCount: number, leftRows: number, rightRows: number, hasKey: boolean): number {
  return hasKey ? rowCount : rowCount + PAIR_COST * leftRows * rightRows;
}

export const leaf = (relation: number, problem: JoinProblem): JoinTree => ({
  members: [relation],
  head: problem.rules[relation] ? relation : INNER,
  rowCount: problem.sizeOf([relation]),
  cost: 0,
});

export function joinTrees(left: JoinTree, right: JoinTree, rowCount: number, hasKey: boolean): JoinTree {
  const cost = left.cost + right.cost + joinCost(rowCount, left.rowCount, right.rowCount, hasKey);
  const head = Math.min(left.head, right.head);
  return { members: left.members.concat(right.members), head, rowCount, cost, inputs: [left, right] };
}

/** The problem with a plain edge, between the first relations of its ends, in place of each hyperedge. */
export function withoutHyperedges(problem: JoinProblem): JoinProblem {
  const link = (lists: JoinProblem['neighbours'], edges: readonly Hyperedge[]): JoinProblem['neighbours'] => {
    const linked = [...lists];
    for (const { left, right } of edges) {
      linked[left[0]] = [...linked[left[0]], right[0]];
      linked[right[0]] = [...linked[right[0]], left[0]];
    }
    return linked;
  };
  const { neighbours, keyNeighbours, hyperedges } = problem;
  const keys = hyperedges.filter(({ isKey }) => isKey);
  return {
    ...problem,
    neighbours: link(neighbours, hyperedges),
    keyNeighbours: link(keyNeighbours, keys),
    hyperedges: [],
  };
}
