// DuckDB tests a condition as early as it can, on rows that the plan would have dropped. That must raise no error.

import { or, predicate } from '../../rel/expr/build.ts';
import { call, canFail, type Expr, FALSE, isDeterministic } from '../../rel/expr/expr.ts';
import { CASE, IS_NOT_TRUE } from '../../rel/functions/core.ts';
import { failureTests, isRecheck, safePrefixOf, withoutRechecks } from '../../rel/join-keys.ts';
import { nodesOf, type PhysicalNode, type PhysicalNodeOf } from '../../rel/physical/index.ts';
import { BOOLEAN } from '../../rel/types/type.ts';
import { partition } from '../../support/lists.ts';
import { type Block, parenthesized, selectOf } from '../sql/block.ts';
import { buildingRight, type JoinNode, joinBlock } from '../sql/joins.ts';
import { calcBlock } from '../sql/operators.ts';
import { essenceOf } from '../sql/sharing.ts';
import type { Writer } from '../sql/writer.ts';

const isJoin = (node: PhysicalNode): node is JoinNode => 'joinType' in node && 'keys' in node;

/** The inputs that `orderlyJoin` reads more than once. */
export const recheckedInputs = (roots: readonly PhysicalNode[]): PhysicalNode[] =>
  nodesOf(roots)
    .filter((node) => isJoin(node) && node.conjuncts.some(isRecheck))
    .flatMap(({ inputs }) => inputs.map(essenceOf))
    .filter(({ inputs }) => inputs.length > 0);

/** TRUE if all are. Each is tested only if those before it hold. */
function inOrder(conjuncts: readonly Expr[]): Expr {
  const exits = conjuncts.slice(0, -1).flatMap((conjunct) => [predicate(IS_NOT_TRUE, conjunct), FALSE]);
  const last = conjuncts[conjuncts.length - 1];
  return exits.length > 0 ? call(CASE, [...exits, last], BOOLEAN) : last;
}

/** The conjuncts that can fail become one, which tests the others first. */
function withFailingLast(conjuncts: readonly Expr[]): readonly Expr[] {
  const [failing, safe] = partition(conjuncts, canFail);
  return failing.length > 0 ? [...safe, inOrder([...safe.filter(isDeterministic), ...failing])] : conjuncts;
}

/** Rows whose key fails are joined apart, without that key, and raise their error if they find a partner. */
export function orderlyJoin(node: JoinNode, writer: Writer): Block {
  const [type, left, right] = buildingRight(node);
  const safe = safePrefixOf(node.conjuncts);
  const checks = [left, right].flatMap((side) => {
    const tests = failureTests(node.conjuncts, side.columns);
    if (tests.length === 0) return [];
    const [own, other] = [writer.named(side), writer.named(side === left ? right : left)];
    const failed = writer.nest({ ...own, where: [writer.expr(or(tests), own.scope)] }, essenceOf(side).columns);
    const upToKeys = node.conjuncts.slice(safe.length, node.conjuncts.findLastIndex(isRecheck) + 1);
    // As a value, the condition cannot become a key.
    const pairs = joinBlock('inner', other, failed, safe, writer);
    return `(${parenthesized(selectOf(pairs, [`count(${writer.expr(inOrder(upToKeys), pairs.scope)})`]))} >= 0)`;
  });
  const conjuncts = withFailingLast(withoutRechecks(node.conjuncts));
  return { ...joinBlock(type, writer.joinable(left), writer.named(right), conjuncts, writer), where: checks };
}

/** Keeps a condition that can fail above the joins, since none moves below an OFFSET. Undefined if there is no need. */
export function orderlyFilter(node: PhysicalNodeOf<'Calc'>, writer: Writer): Block | undefined {
  const [input] = node.inputs;
  if (!node.conjuncts.some(canFail) || !nodesOf([input]).some(isJoin)) return undefined;
  const fenced = writer.nest({ ...writer.open(input), tail: ['OFFSET 0'] }, essenceOf(input).columns);
  return calcBlock(node, writer, fenced);
}
