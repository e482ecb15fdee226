// Joins on an equality that can fail, such as `id = CAST(code AS INT)`.
// To hash, its operands are computed for rows that the query would never have compared, so their errors must wait.
import { JOIN_REORDER } from '../../options/planner.ts';
import { and, attempt, caseWhen, predicate } from '../../rel/expr/build.ts';
import { canFail, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { EQUALS, IS_NOT_DISTINCT_FROM, RECHECK } from '../../rel/functions/core.ts';
import { filter, isPassThrough, type Join, type JoinNode, join, type Rel, select } from '../../rel/logical/index.ts';
import { mapArgs } from '../../rel/transform.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { mapShared, partition } from '../../support/lists.ts';
import { isMovable } from '../filters/movable.ts';
import { equalityIn, sideOf } from './keys.ts';

const isFailingKey = (node: JoinNode, conjunct: Expr): boolean =>
  canFail(conjunct) && equalityIn(node, conjunct) === conjunct;

/**
 * x JOIN y ON p AND f(x) = g(y) → x JOIN y ON p AND RECHECK(f(x) = g(y)) AND TRY(f(x)) = TRY(g(y)), if f or g can fail.
 * The join can then hash on it, and a key fails only for a row that has a partner which passes p.
 */
export const recheckFailingJoinKeys = rule('RecheckFailingJoinKeys', on('Join'), (node) => {
  if (!node.conjuncts.some((conjunct) => isFailingKey(node, conjunct))) return;
  const [keys, others] = partition(node.conjuncts, (each) => !canFail(each) && equalityIn(node, each) === each);
  const conjuncts = others.flatMap((conjunct, i) => {
    if (!isFailingKey(node, conjunct)) return conjunct;
    const guarded = mapArgs(conjunct, (operand) => {
      const isGuard = (earlier: Expr): boolean => isMovable(earlier) && sideOf(node, earlier) === sideOf(node, operand);
      const guards = canFail(operand) ? others.slice(0, i).filter(isGuard) : [];
      return guards.length > 0 ? caseWhen(and(guards), operand) : operand;
    });
    return [predicate(RECHECK, guarded), mapArgs(guarded, attempt)];
  });
  return node.with({ conjuncts: [...keys, ...conjuncts] });
});

/**
 * x JOIN y ON f(x) = g(y) → x JOIN y ON TRY(f(x)) = TRY(g(y)), if f or g can fail.
 * A stream keeps its rows by key, so Flink computes the key of each as it comes, and raises the error then.
 */
export const tryFailingJoinKeys = rule('TryFailingJoinKeys', on(['Join', 'TimedJoin', 'LookupJoin']), (node) => {
  const conjuncts = mapShared(node.conjuncts, (each) => (isFailingKey(node, each) ? mapArgs(each, attempt) : each));
  if (conjuncts !== node.conjuncts) return node.with({ conjuncts });
});

const isOpen = (node: Rel): node is Join =>
  node.kind === 'Join' && node.type === 'inner' && !node.notes.hints?.length && node.conjuncts.every(isMovable);

/** The joins of a tree, from the bottom, and the relations that they join. It ends at a join that can fail. */
function flatten(top: Join): { joins: Join[]; leaves: Rel[] } {
  const joins: Join[] = [];
  const leavesOf = (input: Rel): Rel[] => {
    const node = input.kind === 'Project' && input.items.every(isPassThrough) ? input.input : input;
    if (!isOpen(node) || (node !== top && node.conjuncts.some(canFail))) return [input];
    const leaves = node.inputs.flatMap(leavesOf);
    joins.push(node);
    return leaves;
  };
  return { joins, leaves: leavesOf(top) };
}

/**
 * (x CROSS JOIN y) JOIN z ON f(x) = z.a AND y.b = z.b → x JOIN (y JOIN z ON y.b = z.b) ON f(x) = z.a, if f can fail.
 * Such a condition waits for all the others, so the relations that only it connects must be the last to be joined.
 */
export const joinOnFailingEquality = rule('JoinOnFailingEquality', on('Join'), (top, { options }) => {
  const isFailingEquality = (conjunct: Expr): boolean =>
    canFail(conjunct) && (isCallOf(conjunct, EQUALS) || isCallOf(conjunct, IS_NOT_DISTINCT_FROM));
  if (!top.conjuncts.some(isFailingEquality) || !isOpen(top) || options.get(JOIN_REORDER) === 'false') return;
  const { joins, leaves } = flatten(top);
  let crosses = 0;
  const crossed = (parts: readonly Rel[]): Rel =>
    parts.reduce((left, right) => {
      crosses++;
      return join('inner', left, right, [], top.notes);
    });
  const applied = (parts: readonly Rel[], conjunct: Expr): Rel => {
    const last = parts[parts.length - 1];
    if (parts.length > 1) return join('inner', crossed(parts.slice(0, -1)), last, [conjunct], top.notes);
    return isOpen(last) ? last.with({ conjuncts: [...last.conjuncts, conjunct] }) : filter(last, [conjunct]);
  };
  const [failing, safe] = partition(
    joins.flatMap(({ conjuncts }) => conjuncts),
    canFail,
  );
  let parts = leaves;
  for (const conjunct of [...safe, ...failing]) {
    const [read, others] = partition(parts, (part) => conjunct.columns.intersects(part.columnSet));
    if (read.length === 0) return;
    parts = [applied(read, conjunct), ...others];
  }
  const joined = crossed(parts);
  if (crosses < joins.filter(({ conjuncts }) => conjuncts.length === 0).length) return select(joined, top.columns);
});
