import type { Expr } from '../../rel/expr/expr.ts';
import { emitsRight, type JoinType } from '../../rel/logical/index.ts';
import type { JoinSpec, PhysicalNode } from '../../rel/physical/index.ts';
import { allOf, type Block, BREAK, blockOf, type Sql } from './block.ts';
import type { Writer } from './writer.ts';

export type JoinNode = PhysicalNode & JoinSpec;

const MIRRORED: Partial<Record<JoinType, JoinType>> = { left: 'right', right: 'left' };

/** The join with its build side on the right. A semi or anti join cannot be turned round. */
export function buildingRight(node: JoinNode): [type: JoinType, left: PhysicalNode, right: PhysicalNode] {
  const { joinType, inputs } = node;
  const turns = 'build' in node && node.build === 'left' && emitsRight(joinType);
  return turns ? [MIRRORED[joinType] ?? joinType, inputs[1], inputs[0]] : [joinType, inputs[0], inputs[1]];
}

/** Adds `right` to the FROM clause of `left`. `implied` are conditions that the plan keeps apart from the conjuncts. */
export function joinBlock(
  type: JoinType,
  left: Block,
  right: Block,
  conjuncts: readonly Expr[],
  writer: Writer,
  implied: readonly Sql[] = [],
): Block {
  const scope = new Map([...left.scope, ...right.scope]);
  const conditions = [...implied, ...conjuncts.map((conjunct) => writer.expr(conjunct, scope))];
  const joined =
    type === 'inner' && conditions.length === 0
      ? `CROSS JOIN ${right.from}`
      : `${type === 'inner' ? '' : `${type.toUpperCase()} `}JOIN ${right.from} ON ${allOf(conditions)}`;
  return { ...blockOf(left.from + BREAK + joined, undefined, scope), joins: left.joins + 1, hints: left.hints };
}
