import { mapPlans } from '../rel/definitions.ts';
import { type Expr, Flag, literal, Subquery } from '../rel/expr/expr.ts';
import type { Rel } from '../rel/logical/index.ts';
import { mapArgs, mapParts } from '../rel/transform.ts';
import { fromPublicValue } from '../rel/values/convert.ts';
import type { Zoned } from '../rel/values/zones.ts';
import type { BoundStatement } from '../sql/bind.ts';
import { fail } from '../support/error.ts';
import { counted } from '../support/text.ts';

/** The statement with a value in place of each `?`, so that estimates and pushdown can use them. */
export function withParameters(bound: BoundStatement, values: readonly unknown[], zone: Zoned): BoundStatement {
  const { length } = bound.parameters;
  if (!Array.isArray(values) || values.length !== length || values.includes(undefined))
    fail('USAGE', `the statement has ${counted(length, 'parameter')}, and needs an array with a value for each`);
  const literals = bound.parameters.map((type, i) => literal(fromPublicValue(values[i], type, zone), type));

  function inExpr(expr: Expr): Expr {
    if ((expr.flags & Flag.PARAMETER) === 0) return expr;
    if (expr.kind === 'Parameter') return literals[expr.index];
    if (expr.kind !== 'Subquery') return mapArgs(expr, inExpr);
    const { plan, test, span } = expr;
    return new Subquery(
      inPlan(plan),
      test.kind === 'any' ? { ...test, condition: inExpr(test.condition) } : test,
      span,
    );
  }
  const inPlan = (node: Rel): Rel => mapParts(node.mapInputs(inPlan), { expr: inExpr });

  return { ...bound, roots: mapPlans(bound.roots, inPlan), parameters: [] };
}
