// Expressions for rules to make. They are checked and converted as in SQL.
import { and, or } from '../rel/expr/build.ts';
import { type Expr, Literal } from '../rel/expr/expr.ts';
import { AND, OR } from '../rel/functions/core.ts';
import { isScalarFunction, type ScalarFunction } from '../rel/functions/function.ts';
import { resolveCall } from '../rel/functions/resolve.ts';
import { BUILT_IN_FUNCTIONS } from '../rel/functions/table.ts';
import type { SqlType } from '../rel/types/type.ts';
import { fromPublicValue } from '../rel/values/convert.ts';
import { resolveType } from '../sql/bind.ts';
import { parseType } from '../sql/parse.ts';
import { fail } from '../support/error.ts';

/** A call of a function of your own, or of a built-in one by its name: 'UPPER', '=', 'AND', 'IS NULL'. */
export function callOf(fn: string | ScalarFunction, ...args: readonly Expr[]): Expr {
  const found = typeof fn === 'string' ? BUILT_IN_FUNCTIONS.require(fn) : fn;
  if (!isScalarFunction(found)) fail('USAGE', `${found.name} is not a scalar function`);
  const { expr } = resolveCall(
    found,
    args,
    args.map(() => true),
  );
  // Rules count on these two being flat.
  return found === AND ? and(expr.args) : found === OR ? or(expr.args) : expr;
}

/** The value is as results give it. The type is that of another expression, or in SQL's spelling. */
export function literalOf(value: unknown, type: string | SqlType): Expr {
  const resolved = typeof type === 'string' ? resolveType(parseType({ text: type })).type : type;
  return new Literal(fromPublicValue(value, resolved), resolved);
}
