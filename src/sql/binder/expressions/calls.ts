import { SYSTEM } from '../../../catalog/catalog.ts';
import { isScalarFunction, isWindowFunction, type SqlFunction } from '../../../rel/functions/function.ts';
import { fail, unsupported } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import { describedFunction } from '../../described-functions.ts';
import { bindGroupWindowCall, isGroupWindowFunction } from '../../streaming/group-windows.ts';
import type { Call, QualifiedName } from '../../syntax/index.ts';
import { bindAggregate } from '../aggregation/aggregates.ts';
import { bindGroupingFunction, GROUPING_FUNCTIONS } from '../aggregation/grouping-functions.ts';
import { bindWindowCall } from '../aggregation/over.ts';
import type { Bound } from '../bound.ts';
import { namesOf } from '../names.ts';
import type { Scope } from '../scope.ts';
import { apply } from '../typing.ts';
import { bindOperands } from './operands.ts';
import { REFLECTIONS } from './reflection.ts';

export function bindCall(call: Call, scope: Scope): Bound {
  const name = namesOf(call.name.parts).join('.').toUpperCase();
  const reflect = REFLECTIONS.get(name);
  if (reflect && !scope.binder.context.functions.lookup(name))
    return reflect(scope.bindAll(withoutModifiers(call, name).args), call, scope);
  if (GROUPING_FUNCTIONS.includes(name)) return bindGroupingFunction(name, withoutModifiers(call, name), scope);
  if (isGroupWindowFunction(name)) return bindGroupWindowCall(name, withoutModifiers(call, name), scope);
  const fn = findFunction(call.name, scope);
  if (call.argNames) unsupported('an argument passed by name', call.argNames[0].span);
  if (call.semantics) fail('INVALID', `${call.semantics} belongs in MATCH_RECOGNIZE`, call.span);
  if (isScalarFunction(fn)) return apply(fn, bindOperands(fn, withoutModifiers(call, name), scope), call.span, scope);
  if (call.over) return bindWindowCall(fn, call, call.over, scope);
  if (isWindowFunction(fn)) fail('INVALID', `${name} needs an OVER clause`, call.span);
  return bindAggregate(fn, call, scope);
}

/** An operator or constructor, which the function table knows by its spelling. */
export function applyByName(name: string, args: readonly Bound[], span: Span, scope: Scope): Bound {
  const fn = scope.binder.context.functions.lookup(name);
  return fn && isScalarFunction(fn) ? apply(fn, args, span, scope) : unsupported(name, span);
}

/** As in Flink, a temporary system function comes before a built-in one, and any other declared function after it. */
export function findFunction({ parts, span }: QualifiedName, scope: Scope): SqlFunction {
  const { catalog, functions } = scope.binder.context;
  const path = namesOf(parts);
  const name = path.join('.');
  const known = functions.lookup(name);
  const declared = known ? catalog.functionAt([...SYSTEM, name]) : catalog.findFunction(path);
  if (!declared) return functions.require(name, span);
  const { className } = declared.definition;
  const hint = `create it WITH ('scoria.arguments' = 'INT, STRING', 'scoria.returns' = 'STRING'), or give registerFunction one named '${className}'`;
  return (
    functions.lookup(className) ??
    functions.lookup(path[path.length - 1]) ??
    describedFunction(declared, catalog) ??
    unsupported(`calling '${name}' without knowing its types`, span, hint)
  );
}

/** Refuses what only an aggregate function may have. */
function withoutModifiers(call: Call, name: string): Call {
  const modifier =
    (call.star && '*') ||
    call.quantifier ||
    (call.filter && 'FILTER') ||
    (call.over && 'OVER') ||
    (call.withinGroup && 'ORDER BY') ||
    (call.nullTreatment && `${call.nullTreatment} NULLS`);
  return modifier ? fail('INVALID', `${name} does not take ${modifier}`, call.span) : call;
}
