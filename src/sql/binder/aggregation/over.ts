import { type Expr, isConstant } from '../../../rel/expr/expr.ts';
import { ignoringNulls } from '../../../rel/functions/aggregate/ignoring-nulls.ts';
import { DENSE_RANK, RANK, ROW_NUMBER } from '../../../rel/functions/aggregate/windows.ts';
import { isWindowFunction } from '../../../rel/functions/function.ts';
import { hasDistance } from '../../../rel/logical/index.ts';
import type { SqlType } from '../../../rel/types/type.ts';
import { fail } from '../../../support/error.ts';
import type { Call, Expression, WindowSpec } from '../../syntax/index.ts';
import type { Bound } from '../bound.ts';
import type { Scope } from '../scope.ts';
import { applySignature, requireOrderable } from '../typing.ts';
import { bindArguments, canReduce, type SetFunction, withJsonForm } from './aggregates.ts';
import { bindFrame } from './frames.ts';
import type { Arrangement, Windows } from './windows.ts';

const NEED_ORDER: readonly SetFunction[] = [ROW_NUMBER, RANK, DENSE_RANK];

/** A call with OVER. It stands for a column that a Window operator will add. */
export function bindWindowCall(fn: SetFunction, call: Call, over: WindowSpec, scope: Scope): Bound {
  const windows = windowsFor(call, scope);
  const inner = scope.in({ ...scope.clause, name: 'another window function', windows: undefined });
  const { args, type, nullable } = applySignature(fn, bindArguments(fn, call, inner), call.span, inner);
  checkModifiers(fn, call, scope);

  const spec = windows.resolve(over);
  const arrangement = bindArrangement(spec, inner);
  const sortKeys = arrangement.order.map(({ expr }) => expr);
  if (NEED_ORDER.includes(fn) && sortKeys.every(isConstant)) {
    fail('INVALID', `${fn.name} needs a window with an ORDER BY that is not constant`, over.span);
  }
  if (spec.frame && isWindowFunction(fn)) fail('INVALID', `${fn.name} does not take a frame`, spec.frame.span);
  const frame = bindFrame(spec.frame, sortKeys, scope);

  const add = (called: { fn: SetFunction; args: readonly Expr[] }, result: SqlType): Expr =>
    windows.addCall({ ...called, distinct: call.quantifier === 'DISTINCT', frame }, arrangement, result, call.span);
  const reduced =
    !isWindowFunction(fn) && canReduce(call, [...args, ...arrangement.partition, ...sortKeys])
      ? fn.reduce?.(args[0], type, (part, arg, result) => add({ fn: part, args: [arg] }, result), true)
      : undefined;
  const expr =
    reduced ??
    add({ fn: call.nullTreatment === 'IGNORE' ? ignoringNulls(fn) : withJsonForm(fn, args, call, inner), args }, type);
  return { expr, nullable: nullable || (hasDistance(frame) && fn.nullResult !== 'never') };
}

function windowsFor({ span }: Call, { clause }: Scope): Windows {
  const hint = clause.name === 'WHERE' || clause.name === 'HAVING' ? 'filter on it with QUALIFY' : undefined;
  return clause.windows ?? fail('INVALID', `a window function is not allowed in ${clause.name}`, span, hint);
}

function checkModifiers(fn: SetFunction, { filter, quantifier, withinGroup, span }: Call, { binder }: Scope): void {
  if (filter) fail('INVALID', 'FILTER cannot be used with OVER', filter.span, 'put a CASE in the argument');
  if (quantifier === 'DISTINCT' && (binder.isBatch || isWindowFunction(fn))) {
    fail('INVALID', 'with OVER, DISTINCT is only for aggregate functions in streaming mode', span);
  }
  if (withinGroup) fail('INVALID', 'with OVER, the order is that of the window', span);
}

function bindArrangement({ partitionBy, orderBy }: WindowSpec, scope: Scope): Arrangement {
  const bindKey = (syntax: Expression): Expr => {
    const { expr } = scope.bind(syntax);
    requireOrderable(expr, 'OVER', syntax.span);
    return expr;
  };
  return {
    partition: partitionBy.map(bindKey),
    order: orderBy.map(({ expression, descending, nulls }) => ({ expr: bindKey(expression), descending, nulls })),
  };
}
