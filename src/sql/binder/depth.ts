import { type Expr, hasSubquery } from '../../rel/expr/expr.ts';
import type { Definition, Rel } from '../../rel/logical/index.ts';
import { expressionsOf } from '../../rel/transform.ts';
import { getOrAdd } from '../../support/cache.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';

/** The optimizer recurses over a plan, and its work on a block of joins grows with the cube of their number. */
const MAX_PLAN_DEPTH = 512;

function failForDepth(span: Span): never {
  const reason = `the statement stacks more than ${MAX_PLAN_DEPTH} joins, subqueries and other operators`;
  fail('LIMIT_EXCEEDED', reason, span, 'write a part of it to a table first');
}

/** Refuses plans that are too deep, or will be once their subqueries and set operations have become joins. */
export function checkDepth(roots: readonly Rel[], span: Span): void {
  const heights = new Map<Definition, number>();

  function heightOf(node: Rel, above: number): number {
    const subqueries = hasSubquery({ flags: node.ownFlags }) ? expressionsOf(node).flatMap(subqueriesIn) : [];
    const own = levelsOf(node) + subqueries.length;
    if (above + own > MAX_PLAN_DEPTH) failForDepth(span);
    let below = node.kind === 'Reference' ? heightOfDefinition(node.definition, above + own) : 0;
    for (const input of node.inputs) below = Math.max(below, heightOf(input, above + own));
    for (const plan of subqueries) below = Math.max(below, heightOf(plan, above + own));
    if (above + own + below > MAX_PLAN_DEPTH) failForDepth(span);
    return own + below;
  }

  function heightOfDefinition(definition: Definition, above: number): number {
    return getOrAdd(heights, definition, () => heightOf(definition.plan, above));
  }

  for (const root of roots) heightOf(root, 0);
}

/** Filters and projections merge with their neighbours. */
function levelsOf(node: Rel): number {
  if (node.kind === 'SetOperation' && node.operator !== 'UNION') return node.inputs.length - 1;
  return node.kind === 'Filter' || node.kind === 'Project' ? 0 : 1;
}

function subqueriesIn(expr: Expr): Rel[] {
  if (!hasSubquery(expr)) return [];
  if (expr.kind !== 'Subquery') return expr.args.flatMap(subqueriesIn);
  return expr.test.kind === 'any' ? [expr.plan, ...subqueriesIn(expr.test.condition)] : [expr.plan];
}
