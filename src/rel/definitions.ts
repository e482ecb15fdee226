import { mapShared } from '../support/lists.ts';
import { type Expr, Flag, Subquery } from './expr/expr.ts';
import { Definition, type Reference, type Rel, type Root, reference } from './logical/index.ts';
import { mapArgs, mapParts } from './transform.ts';

/** Replaces each reference in a plan and in its subqueries. It does not enter definitions. */
export function mapReferences(plan: Rel, change: (use: Reference) => Rel): Rel {
  const inExpr = (expr: Expr): Expr => {
    if ((expr.flags & Flag.REFERENCE) === 0) return expr;
    if (expr.kind !== 'Subquery') return mapArgs(expr, inExpr);
    const inner = inPlan(expr.plan);
    if (expr.test.kind !== 'any') return inner === expr.plan ? expr : new Subquery(inner, expr.test, expr.span);
    const condition = inExpr(expr.test.condition);
    return inner === expr.plan && condition === expr.test.condition
      ? expr
      : new Subquery(inner, { kind: 'any', condition }, expr.span);
  };
  const inPlan = (node: Rel): Rel => {
    if ((node.flags & Flag.REFERENCE) === 0) return node;
    if (node.kind === 'Reference') return change(node);
    const below = node.mapInputs(inPlan);
    return node.ownFlags & Flag.REFERENCE ? mapParts(below, { expr: inExpr }) : below;
  };
  return inPlan(plan);
}

/**
 * Rewrites each root and, once, each definition that they use, a definition before its users.
 * `rewrite` must keep a root a root, and keep the columns of a definition's plan.
 */
export function mapPlans(roots: readonly Root[], rewrite: (plan: Rel) => Rel): readonly Root[] {
  const rewritten = new Map<Definition, Definition>();
  const redirect = (use: Reference): Rel => {
    const { definition } = use;
    let target = rewritten.get(definition);
    if (!target) {
      const plan = visit(definition.plan);
      target = plan === definition.plan ? definition : new Definition(definition.name, plan, definition.columns);
      rewritten.set(definition, target);
    }
    return target === definition ? use : reference(target, use.columns, use.notes);
  };
  const visit = (plan: Rel): Rel => rewrite(mapReferences(plan, redirect));
  return mapShared(roots, (root) => visit(root) as Root);
}
