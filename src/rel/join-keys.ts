import { flatMap } from '../support/lists.ts';
import { ColumnSet } from './column-set.ts';
import { attempt, isNull } from './expr/build.ts';
import { type Column, canFail, type Expr, isCallOf } from './expr/expr.ts';
import { EQUALS, IS_NOT_DISTINCT_FROM, RECHECK } from './functions/core.ts';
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

export const isRecheck = (conjunct: Expr): boolean => isCallOf(conjunct, RECHECK);

/** For an engine that computes the key of every row, and so raises its error without being asked again. */
export const withoutRechecks = (conjuncts: readonly Expr[]): Expr[] => conjuncts.filter((each) => !isRecheck(each));

/** For each rechecked key of the side that has `columns`, whether computing it fails for a row. */
export function failureTests(conjuncts: readonly Expr[], columns: readonly Column[]): Expr[] {
  const operands = flatMap(conjuncts.filter(isRecheck), ({ args: [equality] }) => equality.args);
  return operands
    .filter((operand) => canFail(operand) && operand.columns.intersects(ColumnSet.of(columns)))
    .map((operand) => isNull(attempt(isNull(operand))));
}

/** The conjuncts at the start that cannot fail. They find the partners of a row whose key has failed. */
export const safePrefixOf = (conjuncts: readonly Expr[]): readonly Expr[] =>
  conjuncts.some(canFail) ? conjuncts.slice(0, conjuncts.findIndex(canFail)) : conjuncts;
