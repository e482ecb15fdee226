import type { ColumnSet } from '../../rel/column-set.ts';
import { equals } from '../../rel/expr/build.ts';
import { columnsReadBy } from '../../rel/expr/columns.ts';
import type { Expr } from '../../rel/expr/expr.ts';
import { type Join, join, type Notes, type Rel, select } from '../../rel/logical/index.ts';
import type { ClassMember, JoinGraph } from './graph.ts';
import { INNER, type JoinTree } from './problem.ts';

/** Makes the relation for a subtree, with no more columns than `needed`. */
type Builder = (tree: JoinTree, needed: ColumnSet) => Rel;

export const narrow = (node: Rel, needed: ColumnSet): Rel =>
  select(
    node,
    node.columns.filter((column) => needed.has(column)),
  );

/** The join at the top of a tree, with each condition that first applies there. */
export function assemble(
  graph: JoinGraph,
  [a, b]: readonly [JoinTree, JoinTree],
  needed: ColumnSet,
  notes: Notes,
  build: Builder,
): Join {
  const [left, right] = a.head > b.head ? [b, a] : [a, b];
  const attached = right.head === INNER ? undefined : graph.relations[right.head].attachment?.join;
  const conjuncts = attached?.conjuncts ?? conjunctsBetween(graph, new Set(left.members), new Set(right.members));
  const below = needed.union(columnsReadBy(conjuncts));
  return join(attached?.type ?? 'inner', build(left, below), build(right, below), conjuncts, attached?.notes ?? notes);
}

function conjunctsBetween(
  { classes, predicates }: JoinGraph,
  left: ReadonlySet<number>,
  right: ReadonlySet<number>,
): Expr[] {
  const conjuncts: Expr[] = [];
  for (const members of classes) {
    const [ours, theirs] = [left, right].map((side) => unequated(members.filter(({ relation }) => side.has(relation))));
    if (ours.length === 0 || theirs.length === 0) continue;
    for (const { column } of ours) conjuncts.push(equals(column, theirs[0].column));
    for (const { column } of theirs.slice(1)) conjuncts.push(equals(ours[0].column, column));
  }
  for (const { expr, relations } of predicates) {
    const isCovered = relations.every((relation) => left.has(relation) || right.has(relation));
    if (
      isCovered &&
      relations.some((relation) => left.has(relation)) &&
      relations.some((relation) => right.has(relation))
    )
      conjuncts.push(expr);
  }
  return conjuncts;
}

/**
 * Once two relations with members of a class have been joined, all those members are equal and the first stands for
 * them. Always taking the first lets a run of joins on one class keep one distribution.
 */
function unequated(members: readonly ClassMember[]): readonly ClassMember[] {
  return members.every(({ relation }) => relation === members[0].relation) ? members : [members[0]];
}
