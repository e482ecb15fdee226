import { sameExpr } from '../../../rel/equality.ts';
import { and, isNotNull, isTrue } from '../../../rel/expr/build.ts';
import { type Expr, TRUE } from '../../../rel/expr/expr.ts';
import { ARRAY_AGG, COUNT } from '../../../rel/functions/aggregate/aggregates.ts';
import { orderedArrayAgg } from '../../../rel/functions/aggregate/ordered-aggregates.ts';
import { LAG, LEAD } from '../../../rel/functions/aggregate/windows.ts';
import type { AggregateFunction, WindowFunction } from '../../../rel/functions/function.ts';
import { isNullable, notNullColumns } from '../../../rel/properties/index.ts';
import { BIGINT } from '../../../rel/types/type.ts';
import { fail } from '../../../support/error.ts';
import type { Call } from '../../syntax/index.ts';
import type { Bound } from '../bound.ts';
import { bindOperands } from '../expressions/operands.ts';
import { directionOf } from '../queries/order.ts';
import type { Scope } from '../scope.ts';
import { applySignature, bindBoolean, requireOrderable } from '../typing.ts';
import type { AggregateRequest, Grouping } from './grouping.ts';

/** A function of many rows. */
export type SetFunction = AggregateFunction | WindowFunction;

export function groupingFor(name: string, { span }: Call, { clause }: Scope): Grouping {
  const hint = clause.name === 'WHERE' ? 'filter groups with HAVING' : undefined;
  return (
    clause.grouping ?? fail('INVALID', `the aggregate function ${name} is not allowed in ${clause.name}`, span, hint)
  );
}

/** As in Flink, an aggregate belongs to the query it is written in, even if it reads only outer columns. */
export function bindAggregate(fn: AggregateFunction, call: Call, scope: Scope): Bound {
  if (fn === COUNT && call.args.length > 1 && call.quantifier !== 'DISTINCT') return countComplete(call, scope);
  const grouping = groupingFor(fn.name, call, scope);
  const rows = scope.in(`the argument of ${fn.name}`);
  const operands = bindArguments(fn, call, rows);
  const { args, type, nullable } = applySignature(fn, operands, call.span, rows);
  const isDistinct = call.quantifier === 'DISTINCT';
  if (isDistinct) for (const arg of args) requireOrderable(arg, 'DISTINCT', call.span);
  const countsRows = fn === COUNT && !isDistinct && operands.every((operand) => isNeverNull(operand, grouping));
  const filter = filterOf(call, args, scope);
  const distinct = isDistinct && !fn.ignoresDuplicates;
  const called = call.withinGroup ? inOrder(call, args[0], rows) : { fn, args: countsRows ? [] : args };
  const expr = grouping.addCall({ ...called, distinct, filter, type });
  const mayHaveNoRows = grouping.isGlobal || filter !== undefined;
  return { expr, nullable: nullable || (mayHaveNoRows && fn.nullResult !== 'never') };
}

/** `COUNT(a, b)` counts the rows in which neither is NULL. */
function countComplete(call: Call, scope: Scope): Bound {
  const grouping = groupingFor(COUNT.name, call, scope);
  const rows = scope.in('the argument of COUNT');
  const values = call.args.flatMap((arg) => bindArguments(COUNT, { ...call, args: [arg] }, rows));
  const tests = values.map(({ expr }) => isNotNull(expr));
  const filter = and([filterOf(call, [], scope) ?? TRUE, ...tests]);
  return { expr: grouping.addCall({ fn: COUNT, args: [], distinct: false, filter, type: BIGINT }), nullable: false };
}

/** ARRAY_AGG with an ORDER BY. */
function inOrder(
  { withinGroup = [], quantifier }: Call,
  value: Expr,
  scope: Scope,
): Pick<AggregateRequest, 'fn' | 'args'> {
  const keys = withinGroup.map(({ expression }) => {
    const { expr } = scope.bind(expression);
    requireOrderable(expr, 'ORDER BY', expression.span);
    if (quantifier === 'DISTINCT' && !sameExpr(expr, value))
      fail('INVALID', 'with DISTINCT, ARRAY_AGG can be ordered only by its argument', expression.span);
    return expr;
  });
  return { fn: orderedArrayAgg(withinGroup.map(directionOf)), args: [value, ...keys] };
}

/** Flink declares some values NOT NULL that can be NULL, so the declaration alone is not enough. */
const isNeverNull = ({ expr, nullable }: Bound, { input }: Grouping): boolean =>
  !nullable && (expr.kind === 'Literal' || !isNullable(expr, notNullColumns(input)));

function filterOf({ filter, nullTreatment, span }: Call, args: readonly Expr[], scope: Scope): Expr | undefined {
  const written = filter && bindBoolean(filter, scope.in('FILTER'), 'FILTER');
  const conditions = written ? [written.nullable ? isTrue(written.expr) : written.expr] : [];
  if (nullTreatment === 'IGNORE')
    conditions.push(isNotNull(scope.binder.repeater.repeat({ expr: args[0], nullable: true }, span).expr));
  return conditions.length > 0 ? and(conditions) : undefined;
}

export function bindArguments(fn: SetFunction, call: Call, scope: Scope): Bound[] {
  const { star, args, nullTreatment, withinGroup, span } = call;
  if (fn === COUNT ? !star && args.length !== 1 : star) {
    fail('INVALID', fn === COUNT ? 'COUNT takes * or one value' : `${fn.name} does not take *`, span);
  }
  if (nullTreatment && fn !== ARRAY_AGG && fn !== LAG && fn !== LEAD) {
    fail('INVALID', `${fn.name} does not take ${nullTreatment} NULLS`, span);
  }
  if (withinGroup && fn !== ARRAY_AGG) fail('INVALID', `${fn.name} does not take an order of its own`, span);
  return bindOperands(fn, call, scope);
}
