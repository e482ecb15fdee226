import { memoize } from '../support/cache.ts';
import { mapShared, sum } from '../support/lists.ts';
import { Call, ColumnFactory, type Expr, hasSubquery } from './expr/expr.ts';
import { lengthOfValue } from './functions/work.ts';
import { type Mapper, type Rel, UNCHANGED } from './logical/node.ts';
import type { Definition } from './logical/sources.ts';

export function mapArgs(expr: Expr, change: (arg: Expr, index: number) => Expr): Expr {
  if (expr.kind !== 'Call') return expr;
  const args = mapShared(expr.args, change);
  return args === expr.args ? expr : new Call(expr.fn, args, expr.type, expr.span);
}

/** Visits an expression and all its arguments, parents first. It does not enter subqueries. */
export function visitExpr(expr: Expr, visit: (expr: Expr) => void): void {
  visit(expr);
  for (const arg of expr.args) visitExpr(arg, visit);
}

/** Puts the node's own parts through `map`. If none changes, the node itself comes back. */
export function mapParts(node: Rel, map: Partial<Mapper>): Rel {
  let changed = false;
  const watch =
    <T>(change: (part: T) => T) =>
    (part: T): T => {
      const mapped = change(part);
      changed ||= mapped !== part;
      return mapped;
    };
  const { expr = UNCHANGED.expr, condition = expr, read = UNCHANGED.read, output = UNCHANGED.output } = map;
  const watched = { expr: watch(expr), condition: watch(condition), read: watch(read), output: watch(output) };
  const rebuilt = node.rebuild(node.inputs, watched);
  return changed ? rebuilt : node;
}

/** The expressions and conditions that the node itself evaluates. */
export function expressionsOf(node: Rel): Expr[] {
  const found: Expr[] = [];
  const note = (expr: Expr): Expr => {
    found.push(expr);
    return expr;
  };
  node.rebuild(node.inputs, { ...UNCHANGED, expr: note, condition: note });
  return found;
}

/** Visits the plans' nodes, parents first, with those of their subqueries and, once each, of their definitions. */
export function visitPlans(plans: readonly Rel[], visit: (node: Rel) => void): void {
  const seen = new Set<Definition>();
  const pending = plans.toReversed();
  const enterSubqueries = (expr: Expr): void => {
    if (!hasSubquery(expr)) return;
    for (const arg of expr.args) enterSubqueries(arg);
    if (expr.kind !== 'Subquery') return;
    pending.push(expr.plan);
    if (expr.test.kind === 'any') enterSubqueries(expr.test.condition);
  };
  for (let node = pending.pop(); node; node = pending.pop()) {
    visit(node);
    for (let i = node.inputs.length - 1; i >= 0; i--) pending.push(node.inputs[i]);
    if (hasSubquery({ flags: node.ownFlags })) expressionsOf(node).forEach(enterSubqueries);
    if (node.kind === 'Reference' && !seen.has(node.definition)) {
      seen.add(node.definition);
      pending.push(node.definition.plan);
    }
  }
}

/** A factory of columns that none of the plans has. */
export function columnFactoryFor(plans: readonly Rel[]): ColumnFactory {
  let max = -1;
  visitPlans(plans, (node) => {
    max = Math.max(max, node.columnSet.max, node.references.max);
  });
  return new ColumnFactory(max + 1);
}

/** The number of nodes in an expression. A long literal counts for one more with each 1,024 characters. */
export const sizeOf = (expr: Expr): number =>
  1 + (expr.kind === 'Literal' ? lengthOfValue(expr.value) >> 10 : sum(expr.args, sizeOf));

const heightOfCall = memoize(({ args }: Call) => 1 + args.reduce((most, arg) => Math.max(most, heightOf(arg)), 0));

/** The greatest number of calls in an expression that lie one inside another. */
export const heightOf = (expr: Expr): number => (expr.kind === 'Call' ? heightOfCall(expr) : 0);
