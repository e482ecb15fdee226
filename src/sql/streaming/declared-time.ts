import type { Expr } from '../../rel/expr/expr.ts';
import type { SqlFunction } from '../../rel/functions/function.ts';
import { timeAttributeOf } from '../../rel/time.ts';
import { type SqlType, sameType } from '../../rel/types/type.ts';

/** The functions whose result Flink gives the very type of an argument. */
const TYPED_AS_ARGUMENT = new Set('+ - CASE COALESCE IF MIN MAX FIRST_VALUE LAST_VALUE LAG LEAD FLOOR CEIL'.split(' '));

/** Flink declares `ts + INTERVAL '1' HOUR` or `MAX(ts)` a time attribute, although neither can serve as one. */
export function declaredType(fn: SqlFunction, args: readonly Expr[], type: SqlType): SqlType {
  if (!('precision' in type) || !TYPED_AS_ARGUMENT.has(fn.name)) return type;
  const first = args.find((arg) => sameType(arg.type, type));
  return first && timeAttributeOf(first) ? first.type : type;
}
