// Reduces a join graph to the numbers that an enumerator works on.
import type { Estimator } from '../../cost/estimator.ts';
import { isCallOf } from '../../rel/expr/expr.ts';
import { IS_NOT_DISTINCT_FROM } from '../../rel/functions/core.ts';
import { joinKeysOf } from '../../rel/join-keys.ts';
import { groupBy } from '../../support/lists.ts';
import type { JoinGraph } from './graph.ts';
import type { Hyperedge, JoinProblem } from './problem.ts';

/** More relations than this on one key have too many pairs to estimate, so each is linked only to the smallest few. */
const MAX_CLIQUE = 20;
const HUBS = 4;

export function problemOf(graph: JoinGraph, estimator: Estimator): JoinProblem {
  const { relations, classes, predicates } = graph;
  const sizeOf = sizesOf(graph, estimator);
  const edges = new Edges(relations.length);
  for (const members of classes) {
    const joined = members.map(({ relation }) => relation);
    const hubs = joined.length > MAX_CLIQUE ? smallestFirst(joined, sizeOf).slice(0, HUBS) : joined;
    for (const a of hubs) for (const b of joined) if (a !== b) edges.link(a, b, true);
  }
  for (const { expr, relations: read } of predicates) {
    if (read.length === 2) edges.link(read[0], read[1], isCallOf(expr, IS_NOT_DISTINCT_FROM));
  }
  // A condition on more relations can join the last two parts of the graph that it spans.
  for (const { relations: read } of predicates) {
    const parts = [...groupBy(read, (relation) => edges.partOf(relation)).values()];
    if (parts.length === 2) edges.add({ left: parts[0], right: parts[1], isKey: false });
  }
  // Parts that no condition connects are crossed at their smallest relations.
  const inner = [...relations.keys()].filter((relation) => !relations[relation].attachment);
  if (inner.some((relation) => edges.partOf(relation) !== edges.partOf(inner[0]))) {
    const [hub, ...others] = smallestFirst(inner, sizeOf);
    for (const other of others) if (edges.partOf(other) !== edges.partOf(hub)) edges.link(hub, other, false);
  }
  relations.forEach(({ attachment }, relation) => {
    if (attachment)
      edges.add({ left: attachment.needs, right: [relation], isKey: joinKeysOf(attachment.join).length > 0 });
  });
  return {
    neighbours: edges.neighbours.map((set) => [...set]),
    keyNeighbours: edges.keyNeighbours.map((set) => [...set]),
    hyperedges: edges.hyperedges,
    rules: relations.map(({ attachment }) => attachment),
    sizeOf,
  };
}

function smallestFirst(relations: readonly number[], sizeOf: JoinProblem['sizeOf']): number[] {
  return relations
    .map((relation) => ({ relation, size: sizeOf([relation]) }))
    .sort((a, b) => a.size - b.size)
    .map(({ relation }) => relation);
}

/** The edges so far, and the connected parts that they make. */
class Edges {
  readonly neighbours: readonly Set<number>[];
  readonly keyNeighbours: readonly Set<number>[];
  readonly hyperedges: Hyperedge[] = [];
  readonly #parents: number[] = [];

  constructor(relationCount: number) {
    for (let relation = 0; relation < relationCount; relation++) this.#parents.push(relation);
    this.neighbours = this.#parents.map(() => new Set());
    this.keyNeighbours = this.#parents.map(() => new Set());
  }

  link(a: number, b: number, isKey: boolean): void {
    this.neighbours[a].add(b);
    this.neighbours[b].add(a);
    if (isKey) {
      this.keyNeighbours[a].add(b);
      this.keyNeighbours[b].add(a);
    }
    this.#parents[this.partOf(b)] = this.partOf(a);
  }

  add(edge: Hyperedge): void {
    const { left, right, isKey } = edge;
    if (left.length === 1 && right.length === 1) this.link(left[0], right[0], isKey);
    else this.hyperedges.push(edge);
    this.#parents[this.partOf(right[0])] = this.partOf(left[0]);
  }

  partOf(relation: number): number {
    const parent = this.#parents[relation];
    if (parent !== relation) this.#parents[relation] = this.partOf(parent);
    return this.#parents[relation];
  }
}

/** An attached relation scales the rows by the same factor wherever it joins, so a set has one size in any order. */
function sizesOf({ relations, conjuncts }: JoinGraph, estimator: Estimator): JoinProblem['sizeOf'] {
  const inner = relations.filter(({ attachment }) => !attachment);
  const innerSize = estimator.joinSizes({ relations: inner.map(({ rel }) => rel), conjuncts });
  if (inner.length === relations.length) return innerSize;
  const innerIndex = relations.map((relation) => inner.indexOf(relation));
  const factors = relations.map(({ attachment }) =>
    attachment ? estimator.rowCount(attachment.join) / Math.max(1, estimator.rowCount(attachment.join.left)) : 1,
  );
  return (members) => {
    const indexes = members.map((member) => innerIndex[member]).filter((index) => index >= 0);
    const factor = members.reduce((product, member) => product * factors[member], 1);
    if (indexes.length > 0) return Math.max(1, factor * innerSize(indexes));
    const head = Math.min(...members);
    const others = members.length > 1 ? factor / factors[head] : 1;
    return Math.max(1, others * estimator.rowCount(relations[head].rel));
  };
}
