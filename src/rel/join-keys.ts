import { flatMap } from '../support/lists.ts';
import type { Expr } from './expr/expr.ts';
import { EQUALS, IS_NOT_DISTINCT_FROM } from './functions/core.ts';
import { type JoinNode, RelNode } from './logical/index.ts';
import type { JoinKey } from './physical/index.ts';

/** The conjunct as a key, if it equates a column of one input with a column of the other. */
export function asJoinKey(conjunct: Expr, { left, right }: JoinNode): JoinKey | undefined {
  if (conjunct.kind !== 'Call' || (conjunct.fn !== EQUALS && conjunct.fn !== IS_NOT_DISTINCT_FROM)) return undefined;
  const [a, b] = conjunct.args;
  if (a.kind !== 'Column' || b.kind !== 'Column') return undefined;
  const nullSafe = conjunct.fn === IS_NOT_DISTINCT_FROM;
  if (left.columnSet.has(a) && right.columnSet.has(b)) return { left: a, right: b, nullSafe };
  return left.columnSet.has(b) && right.columnSet.has(a) ? { left: b, right: a, nullSafe } : undefined;
}

export const joinKeysOf: (join: JoinNode) => readonly JoinKey[] = RelNode.property((join: JoinNode) =>
  flatMap(join.conjuncts, (conjunct) => asJoinKey(conjunct, join) ?? []),
);
