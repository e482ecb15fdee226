import { type Call, canFail, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { EQUALS, IS_NOT_DISTINCT_FROM, IS_NOT_FALSE, TRY } from '../../rel/functions/core.ts';
import {
  emitsRight,
  extend,
  type JoinNode,
  type ProjectItem,
  padsWithNulls,
  passThrough,
  project,
  type Rel,
  SIDES,
  type Side,
  select,
} from '../../rel/logical/index.ts';
import { mapArgs } from '../../rel/transform.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { partition } from '../../support/lists.ts';
import { isMovable } from '../filters/movable.ts';

export const sideOf = (join: JoinNode, { columns }: Expr): Side | undefined =>
  columns.isEmpty ? undefined : SIDES.find((side) => columns.isSubsetOf(join[side].columnSet));

/** The comparison in a conjunct that equates an expression of one side with one of the other. */
export function equalityIn(join: JoinNode, conjunct: Expr): Call | undefined {
  const equality = join.type === 'anti' && isCallOf(conjunct, IS_NOT_FALSE) ? conjunct.args[0] : conjunct;
  if ((!isCallOf(equality, EQUALS) && !isCallOf(equality, IS_NOT_DISTINCT_FROM)) || !isMovable(equality)) return;
  const [first, second] = equality.args.map((arg) => sideOf(join, arg));
  return first && second && first !== second ? equality : undefined;
}

/** Each level that a key sinks is rebuilt, which is cubic in a chain of hundreds of joins. Few trees are this deep. */
const MAX_DESCENT = 64;

/** Whether the operator that gives an expression its columns is at most `levels` down. */
function isWithin(levels: number, node: Rel, expr: Expr): boolean {
  const isPassed = node.kind === 'Join' || node.kind === 'Project';
  const source = isPassed ? node.inputs.find(({ columnSet }) => expr.columns.isSubsetOf(columnSet)) : undefined;
  return !source || (levels > 0 && isWithin(levels - 1, source, expr));
}

/** Adds columns as near as they can be to those they are computed from, so that no projection splits a tree of joins. */
function computeEarly(node: Rel, items: readonly ProjectItem[]): Rel {
  if (items.length === 0 || (node.kind !== 'Join' && node.kind !== 'Project')) return extend(node, items);
  // An engine without TRY would fail on rows that a join below drops.
  const itemsOf = (input: Rel): ProjectItem[] =>
    items.filter(({ expr }) => expr.columns.isSubsetOf(input.columnSet) && !isCallOf(expr, TRY));
  const isOpen = (side: Side): boolean =>
    node.kind === 'Project' || (!padsWithNulls(node.type, side) && (side === 'left' || emitsRight(node.type)));
  const inputs = node.inputs.map((input, i) => (isOpen(SIDES[i]) ? computeEarly(input, itemsOf(input)) : input));
  const isBelow = ({ column }: ProjectItem): boolean => inputs.some(({ columnSet }) => columnSet.has(column));
  const [below, here] = partition(items, isBelow);
  const passed = below.map(({ column }) => passThrough(column));
  return extend(node.kind === 'Join' ? node.withInputs(inputs) : project(inputs[0], node.items.concat(passed)), here);
}

/**
 * x JOIN y ON f(x) = g(y) → Project(x, k := f) JOIN Project(y, l := g) ON k = l, so that the join can hash.
 * Not if f can fail, since that computes it for rows that meet no other.
 */
export const projectJoinKeys = rule('ProjectJoinKeys', on(['Join', 'TimedJoin', 'LookupJoin']), (join, context) => {
  const hasExpression = (conjunct: Expr): boolean => conjunct.args.some((arg) => arg.kind === 'Call');
  if (!join.conjuncts.some(hasExpression)) return;
  const equalities = join.conjuncts.flatMap((conjunct) => equalityIn(join, conjunct) ?? []);
  const keys = new Set<Expr>(equalities.filter((equality) => !canFail(equality) && hasExpression(equality)));
  if (keys.size === 0) return;

  const computed: Record<Side, ProjectItem[]> = { left: [], right: [] };
  const toColumn = (arg: Expr): Expr => {
    const side = sideOf(join, arg);
    if (arg.kind === 'Column' || !side) return arg;
    const column = context.columns.create(`$f${join[side].columns.length + computed[side].length}`, arg.type);
    computed[side].push({ column, expr: arg });
    return column;
  };
  const rewrite = (expr: Expr): Expr =>
    keys.has(expr) ? mapArgs(expr, toColumn) : isCallOf(expr, IS_NOT_FALSE) ? mapArgs(expr, rewrite) : expr;
  const conjuncts = join.conjuncts.map(rewrite);
  const [left, right] = SIDES.map((side) => {
    const isNear = computed[side].every(({ expr }) => isWithin(MAX_DESCENT, join[side], expr));
    return (isNear ? computeEarly : extend)(join[side], computed[side]);
  });
  return select(join.with({ left, right, conjuncts }), join.columns);
});
