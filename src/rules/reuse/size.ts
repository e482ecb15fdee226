import { type Expr, hasSubquery, isDeterministic } from '../../rel/expr/expr.ts';
import { type Rel, RelNode } from '../../rel/logical/index.ts';
import { expressionsOf } from '../../rel/transform.ts';
import { sum } from '../../support/lists.ts';

const MAX_CHEAP_SIZE = 32;

const CHEAP_KINDS = new Set<Rel['kind']>(['Scan', 'Values', 'Reference', 'Filter', 'Project', 'Union']);

/** The operators that a copy of the plan would add: those of its subqueries, but not those of its definitions. */
export const sizeOf: (plan: Rel) => number = RelNode.property((node) => {
  const inSubqueries = hasSubquery({ flags: node.ownFlags }) ? sum(expressionsOf(node), sizeOfSubqueries) : 0;
  return 1 + sum(node.inputs, sizeOf) + inSubqueries;
});

function sizeOfSubqueries(expr: Expr): number {
  if (expr.kind !== 'Subquery') return hasSubquery(expr) ? sum(expr.args, sizeOfSubqueries) : 0;
  return sizeOf(expr.plan) + (expr.test.kind === 'any' ? sizeOfSubqueries(expr.test.condition) : 0);
}

const isPipeline = (node: Rel): boolean => CHEAP_KINDS.has(node.kind) && node.inputs.every(isPipeline);

/** Whether computing it again gives the same rows, and costs no more than reading a stored result. */
export const isCheap = (plan: Rel): boolean =>
  isDeterministic(plan) && !hasSubquery(plan) && sizeOf(plan) <= MAX_CHEAP_SIZE && isPipeline(plan);
