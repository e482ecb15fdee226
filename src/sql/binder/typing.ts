import { coerce, conjunctsOf } from '../../rel/expr/build.ts';
import { call, type Expr } from '../../rel/expr/expr.ts';
import type { ScalarFunction, SqlFunction } from '../../rel/functions/function.ts';
import { resolveArguments, resolveCall } from '../../rel/functions/resolve.ts';
import { partsOf } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { BOOLEAN, type SqlType } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { declaredType } from '../streaming/declared-time.ts';
import type { Expression } from '../syntax/index.ts';
import { type Bound, exprOf, isDeclaredNullable } from './bound.ts';
import { checkFieldCount } from './limits.ts';
import { inferTypes, isUntypedParameter } from './parameters.ts';
import type { Scope, Target } from './scope.ts';

/** A bare NULL or `?`. */
const isUntyped = ({ expr }: Bound): boolean => expr.type.kind === 'NULL';

/** The value as a type that it converts to implicitly. */
export function convert({ expr }: Bound, type: SqlType, { binder }: Scope): Expr {
  return coerce(expr.kind === 'Parameter' ? binder.parameters.typed(expr, type) : expr, type);
}

/** Gives a bare NULL or `?` a type, and leaves anything else alone. */
export const assume = (bound: Bound, type: SqlType, scope: Scope): Bound =>
  isUntyped(bound) ? { expr: convert(bound, type, scope), nullable: true } : bound;

export function apply(fn: ScalarFunction, operands: readonly Bound[], span: Span, scope: Scope): Bound {
  const args = inferParameters(fn, operands, scope);
  const { expr, nullable } = resolveCall(fn, args.map(exprOf), args.map(isDeclaredNullable), span);
  const type = declaredType(fn, expr.args, expr.type);
  return { expr: type !== expr.type && expr.kind === 'Call' ? call(expr.fn, expr.args, type, span) : expr, nullable };
}

/** For an aggregate or window function, whose call is no expression. */
export function applySignature(
  fn: SqlFunction,
  operands: readonly Bound[],
  span: Span,
  scope: Scope,
): ReturnType<typeof resolveArguments> {
  const args = inferParameters(fn, operands, scope);
  const { args: coerced, type, nullable } = resolveArguments(fn, args.map(exprOf), args.map(isDeclaredNullable), span);
  return { type: declaredType(fn, coerced, type), nullable, args: coerced };
}

function inferParameters(fn: SqlFunction, args: readonly Bound[], scope: Scope): readonly Bound[] {
  if (!args.some(isUntypedParameter)) return args;
  const types = inferTypes(fn, args);
  return args.map((arg, i) => (isUntypedParameter(arg) ? assume(arg, types[i] ?? arg.expr.type, scope) : arg));
}

export function bindBoolean(syntax: Expression, scope: Scope, subject: string): Bound {
  const bound = assume(scope.bind(syntax), BOOLEAN, scope);
  const { type } = bound.expr;
  if (type.kind !== 'BOOLEAN')
    fail('TYPE_MISMATCH', `${subject} takes a condition, and this is ${typeName(type)}`, syntax.span);
  return bound;
}

/** The conjuncts of the scope's clause. */
export const bindCondition = (syntax: Expression, scope: Scope): Expr[] =>
  conjunctsOf(bindBoolean(syntax, scope, scope.clause.name).expr);

/** A value that becomes a column, and so must have a type. */
export function bindOutput(syntax: Expression, scope: Scope, target?: Target): Bound {
  const bound = scope.bind(syntax);
  const { expr } = bound;
  checkFieldCount(expr.type, syntax.span);
  if (!isUntyped(bound)) return bound;
  if (target && (target.takesBareNull || expr.kind === 'Parameter')) return assume(bound, target.type, scope);
  if (expr.kind === 'Parameter') scope.binder.parameters.refuse(expr.index);
  const hint = `write CAST(NULL AS ${target ? typeName(target.type) : 'type'})`;
  fail('TYPE_MISMATCH', 'a NULL here must be given a type', syntax.span, hint);
}

const isOrderable = (type: SqlType): boolean =>
  type.kind !== 'MAP' && type.kind !== 'MULTISET' && partsOf(type).every(isOrderable);

export function requireOrderable({ type }: Expr, subject: string, span: Span): void {
  if (!isOrderable(type)) fail('TYPE_MISMATCH', `${subject} cannot compare values of ${typeName(type)}`, span);
}
