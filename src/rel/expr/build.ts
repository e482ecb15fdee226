// Shorthands for expressions whose operands already have the right types. The binder goes through `resolveCall`.
import type { Span } from '../../support/source.ts';
import {
  AND,
  CASE,
  CAST,
  COALESCE,
  COERCE,
  EQUALS,
  IS_NOT_DISTINCT_FROM,
  IS_NOT_NULL,
  IS_NULL,
  IS_TRUE,
  NOT,
  OR,
  TRY,
} from '../functions/core.ts';
import type { ScalarFunction } from '../functions/function.ts';
import { BIGINT, BOOLEAN, char, INT, type SqlType, SYMBOL, sameType } from '../types/type.ts';
import { isLosslessCast } from '../values/cast.ts';
import { evaluateConstant } from './compile.ts';
import { type Call, call, canFail, type Expr, FALSE, isCallOf, Literal, literal, nullOf, TRUE } from './expr.ts';

export const intLiteral = (value: number): Literal => literal(value, INT);
export const bigintLiteral = (value: number | bigint): Literal => literal(BigInt(value), BIGINT);
export const stringLiteral = (value: string): Literal => literal(value, char([...value].length));
/** A keyword argument, such as the unit of EXTRACT. */
export const symbol = (word: string): Literal => literal(word, SYMBOL);

/** The operands of nested calls of AND, or of OR, as one list without the operand that makes no difference. */
function flatten(fn: ScalarFunction, neutral: boolean, exprs: readonly Expr[], into: Expr[] = []): Expr[] {
  for (const expr of exprs) {
    if (isCallOf(expr, fn)) flatten(fn, neutral, expr.args, into);
    else if (expr.kind !== 'Literal' || expr.value !== neutral) into.push(expr);
  }
  return into;
}

/** None, for TRUE. */
export const conjunctsOf = (expr: Expr): Expr[] => flatten(AND, true, [expr]);

export function and(exprs: readonly Expr[]): Expr {
  const args = flatten(AND, true, exprs);
  return args.length > 1 ? call(AND, args, BOOLEAN) : (args[0] ?? TRUE);
}

export function or(exprs: readonly Expr[]): Expr {
  const args = flatten(OR, false, exprs);
  return args.length > 1 ? call(OR, args, BOOLEAN) : (args[0] ?? FALSE);
}

/** A call that gives a BOOLEAN. */
export const predicate = (fn: ScalarFunction, ...args: Expr[]): Call => call(fn, args, BOOLEAN);

export const not = (expr: Expr): Call => predicate(NOT, expr);
export const equals = (a: Expr, b: Expr): Call => predicate(EQUALS, a, b);
export const notDistinct = (a: Expr, b: Expr): Call => predicate(IS_NOT_DISTINCT_FROM, a, b);
export const isNull = (expr: Expr): Call => predicate(IS_NULL, expr);
export const isNotNull = (expr: Expr): Call => predicate(IS_NOT_NULL, expr);
export const isTrue = (expr: Expr): Call => predicate(IS_TRUE, expr);

/** It has the type of `then`. */
export const caseWhen = (when: Expr, then: Expr, otherwise: Expr = nullOf(then.type)): Call =>
  call(CASE, [when, then, otherwise], then.type);

export const coalesce = (...args: Expr[]): Call => call(COALESCE, args, args[0].type);

/** NULL where `expr` would fail. */
export const attempt = (expr: Expr): Expr => (canFail(expr) ? call(TRY, [expr], expr.type) : expr);

export const cast = (expr: Expr, type: SqlType, span?: Span): Expr =>
  sameType(expr.type, type) ? expr : call(CAST, [expr], type, span);

/** An implicit cast. A literal is converted at once, if it can be, and remembers how it was written. */
export function coerce(expr: Expr, type: SqlType, span?: Span): Expr {
  if (sameType(expr.type, type)) return expr;
  if (expr.kind !== 'Literal') return call(COERCE, [expr], type, span);
  if (expr.value === null) return nullOf(type);
  const keepsValue = typeof expr.value === 'string' && isLosslessCast(expr.type, type);
  const value = keepsValue ? expr.value : evaluateConstant(call(COERCE, [expr], type));
  return value === undefined ? call(COERCE, [expr], type, span) : new Literal(value, type, expr.written ?? expr);
}
