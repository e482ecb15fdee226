import type { SqlFunction } from '../../../rel/functions/function.ts';
import { type JsonClauses, jsonArguments } from '../../../rel/functions/scalar/json.ts';
import type { Call, JsonBehavior, JsonClauses as JsonSyntax } from '../../syntax/index.ts';
import { type Bound, exprOf } from '../bound.ts';
import type { Scope } from '../scope.ts';
import { resolveType } from './data-types.ts';
import { isNestedJson } from './nested-json.ts';

/** A call's arguments, with a JSON function's clauses among them. */
export function bindOperands(fn: SqlFunction, { args, json }: Call, scope: Scope): Bound[] {
  const written = scope.bindAll(args);
  const values = written.map(exprOf);
  const all = jsonArguments(fn, values, (value) => isNestedJson(value, scope), json && bindJsonClauses(json, scope));
  if (all === values) return written;
  const byExpr = new Map(written.map((bound) => [bound.expr, bound]));
  return all.map((expr) => byExpr.get(expr) ?? { expr, nullable: expr.type.kind !== 'SYMBOL' });
}

function bindJsonClauses({ returning, wrapper, onNull, onEmpty, onError }: JsonSyntax, scope: Scope): JsonClauses {
  const bindBehavior = (behavior: JsonBehavior | undefined): JsonClauses['onError'] =>
    behavior && { action: behavior.action, value: behavior.value && scope.bind(behavior.value).expr };
  return {
    returning: returning && resolveType(returning).type,
    wrapper,
    onNull,
    onEmpty: bindBehavior(onEmpty),
    onError: bindBehavior(onError),
  };
}
