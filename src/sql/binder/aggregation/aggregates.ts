import { sameExpr } from '../../../rel/equality.ts';
import { and, isNotNull, isTrue } from '../../../rel/expr/build.ts';
import { type Expr, hasSubquery, isDeterministic, TRUE } from '../../../rel/expr/expr.ts';
import { ARRAY_AGG, COLLECT, COUNT } from '../../../rel/functions/aggregate/aggregates.ts';
import { isJsonAggregate, jsonAggregate } from '../../../rel/functions/aggregate/json-aggregates.ts';
import { orderedArrayAgg } from '../../../rel/functions/aggregate/ordered-aggregates.ts';
import { LAG, LEAD } from '../../../rel/functions/aggregate/windows.ts';
import type { AggregateFunction, WindowFunction } from '../../../rel/functions/function.ts';
import { isNullable, notNullColumns } from '../../../rel/properties/index.ts';
import { BIGINT } from '../../../rel/types/type.ts';
import { fail } from '../../../support/error.ts';
import type { Call } from '../../syntax/index.ts';
import type { Bound } from '../bound.ts';
import { isNestedJson } from '../expressions/nested-json.ts';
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
  const filter = filterOf(call, args, scope);
  const distinct = isDistinct && !fn.ignoresDuplicates;
  const isComplete = !isDistinct && operands.every((operand) => isNeverNull(operand, grouping));
  const add = (request: Pick<AggregateRequest, 'fn' | 'args' | 'type'>): Expr =>
    grouping.addCall({ ...request, args: request.fn === COUNT && isComplete ? [] : request.args, distinct, filter });
  const keys = bindSortKeys(fn, call, args[0], rows);
  const called =
    fn === ARRAY_AGG && call.withinGroup
      ? { fn: orderedArrayAgg(call.withinGroup.map(directionOf)), args: [args[0], ...keys] }
      : { fn: withJsonForm(fn, args, call, rows), args };
  const reduced = canReduce(call, filter ? [...args, filter] : args)
    ? fn.reduce?.(args[0], type, (part, arg, result) => add({ fn: part, args: [arg], type: result }), false)
    : undefined;
  const expr = reduced ?? add({ ...called, type });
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

/** A reduced call repeats its operands, and with DISTINCT would take the squares of 1 and -1 for one. */
export const canReduce = ({ quantifier }: Call, operands: readonly Expr[]): boolean =>
  quantifier !== 'DISTINCT' && operands.every((operand) => isDeterministic(operand) && !hasSubquery(operand));

/** A JSON aggregate becomes the one for its ON NULL clause and its kind of value. */
export function withJsonForm<F extends SetFunction>(
  fn: F,
  args: readonly Expr[],
  { json }: Call,
  scope: Scope,
): F | AggregateFunction {
  if (!isJsonAggregate(fn)) return fn;
  const isRaw = isNestedJson(args[args.length - 1], scope);
  return jsonAggregate({ ...fn.json, onNull: json?.onNull ?? fn.json.onNull, isRaw });
}

/** COLLECT has no order, and Flink pays no heed to that of JSON_ARRAYAGG: their keys are only checked. */
const takesOrder = (fn: SetFunction): boolean =>
  fn === ARRAY_AGG || fn === COLLECT || (isJsonAggregate(fn) && fn.json.container === 'ARRAY');

function bindSortKeys(fn: SetFunction, { withinGroup = [], quantifier }: Call, value: Expr, scope: Scope): Expr[] {
  return withinGroup.map(({ expression }) => {
    const { expr } = scope.bind(expression);
    requireOrderable(expr, 'ORDER BY', expression.span);
    if (fn === ARRAY_AGG && quantifier === 'DISTINCT' && !sameExpr(expr, value))
      fail('INVALID', 'with DISTINCT, ARRAY_AGG can be ordered only by its argument', expression.span);
    return expr;
  });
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
  if (withinGroup && !takesOrder(fn)) fail('INVALID', `${fn.name} does not take an order of its own`, span);
  return bindOperands(fn, call, scope);
}
