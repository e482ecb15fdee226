import { fail } from '../../support/error.ts';
import { mapShared } from '../../support/lists.ts';
import type { Span } from '../../support/source.ts';
import { coerce } from '../expr/build.ts';
import { call, type Expr, nullOf } from '../expr/expr.ts';
import { canCast } from '../types/coercion.ts';
import { typeName } from '../types/format.ts';
import type { SqlType, Typed } from '../types/type.ts';
import { CAST, TRY_CAST } from './core.ts';
import { operandOf } from './define.ts';
import type { ScalarFunction, SqlFunction } from './function.ts';

/** An expression, with the nullability that Flink declares for it. */
interface Resolved {
  readonly expr: Expr;
  readonly nullable: boolean;
}

/**
 * The result type of a call of any function, and its arguments as the function needs them.
 * An aggregate's nullability is for a group that has a row; where it may have none, see `nullResult`.
 */
export function resolveArguments(
  fn: SqlFunction,
  args: readonly Expr[],
  nullabilities: readonly boolean[],
  span?: Span,
): Typed & { readonly args: readonly Expr[] } {
  const resolution = fn.resolve(args.map((arg, i) => operandOf(arg, nullabilities[i])));
  const { type, nullable, coercions } = resolution ?? mismatch(fn, args, span);
  return {
    type,
    nullable,
    args: coercions ? mapShared(args, (arg, i) => (coercions[i] ? coerce(arg, coercions[i], span) : arg)) : args,
  };
}

export function resolveCall(
  fn: ScalarFunction,
  args: readonly Expr[],
  nullabilities: readonly boolean[],
  span?: Span,
): Resolved {
  const full = fn.expand?.(args);
  if (full)
    return resolveCall(
      full.fn,
      full.args,
      full.args.map((arg) => nullabilities[args.indexOf(arg)] ?? false),
      span,
    );
  const resolved = resolveArguments(fn, args, nullabilities, span);
  return { expr: call(fn, resolved.args, resolved.type, span), nullable: resolved.nullable };
}

/** CAST or, if `safe`, TRY_CAST. */
export function resolveCast({ expr, nullable }: Resolved, type: SqlType, safe: boolean, span?: Span): Resolved {
  if (!canCast(expr.type, type)) fail('TYPE_MISMATCH', `cannot cast ${typeName(expr.type)} to ${typeName(type)}`, span);
  if (expr.type.kind === 'NULL') return { expr: nullOf(type), nullable: true };
  return { expr: call(safe ? TRY_CAST : CAST, [expr], type, span), nullable: nullable || safe };
}

const MAX_TYPES_SHOWN = 8;

function mismatch(fn: SqlFunction, args: readonly Expr[], span?: Span): never {
  const names = args.map((arg) =>
    arg.kind === 'Literal' && arg.type.kind === 'SYMBOL' ? String(arg.value) : typeName(arg.type),
  );
  const shown = names.length > MAX_TYPES_SHOWN ? [...new Set(names)] : names;
  const forms = `it takes ${fn.signature.replaceAll('\n', ', or ')}`;
  const fitsIfAlike = fn.resolve(args.map(() => operandOf(args[0]))) !== undefined;
  const advice = fitsIfAlike ? `CAST the arguments to one type; ${forms}` : forms;
  const hint = names.includes('NULL') ? 'give NULL a type, as in CAST(NULL AS INT)' : advice;
  fail('TYPE_MISMATCH', `'${fn.name}' cannot be applied to (${shown.join(', ')})`, span, hint);
}
