import { isDeterministic, Subquery } from '../../../rel/expr/expr.ts';
import { fail, unsupported } from '../../../support/error.ts';
import type { Comparison, Exists, InQuery, Quantified, Subquery as SubquerySyntax } from '../../syntax/index.ts';
import { type Bound, relationOf } from '../bound.ts';
import type { Scope } from '../scope.ts';
import { bindTuple, compareTuples, NEGATIONS, negateIf } from './comparisons.ts';

export const bindInQuery = (syntax: InQuery, scope: Scope): Bound =>
  negateIf(syntax.negated, bindAny('=', syntax, scope));

/** `x > ALL (q)` is `NOT (x <= ANY (q))`. */
export function bindQuantified(syntax: Quantified, scope: Scope): Bound {
  const isAll = syntax.quantifier === 'ALL';
  return negateIf(isAll, bindAny(isAll ? NEGATIONS[syntax.operator] : syntax.operator, syntax, scope));
}

function bindAny(operator: Comparison, { operand, query: syntax, span }: InQuery | Quantified, scope: Scope): Bound {
  const query = scope.subquery(syntax);
  const { expr: condition, nullable } = compareTuples(operator, bindTuple(operand, scope), query.outputs, span, scope);
  // The condition is tried on each row of the query, and the operand must have one value for them all.
  if (!isDeterministic(condition)) {
    unsupported(
      'comparing a non-deterministic value with the rows of a query',
      operand.span,
      'select it in a subquery first',
    );
  }
  return { expr: new Subquery(relationOf(query), { kind: 'any', condition }, span), nullable };
}

export function bindExists({ query, span }: Exists, scope: Scope): Bound {
  return { expr: new Subquery(relationOf(scope.subquery(query)), { kind: 'exists' }, span), nullable: false };
}

export function bindScalarQuery({ query: syntax, span }: SubquerySyntax, scope: Scope): Bound {
  const query = scope.subquery(syntax);
  if (query.outputs.length !== 1) {
    fail('INVALID', `a query used as a value must have 1 column, and this has ${query.outputs.length}`, span);
  }
  return {
    expr: new Subquery(relationOf(query), { kind: 'scalar', value: query.outputs[0].expr }, span),
    nullable: true,
  };
}
