// Flink nests a string in JSON, and does not quote it, if the call that made it is in sight once projections are merged.
import { ColumnSet } from '../../../rel/column-set.ts';
import { call, type Expr, isCallOf } from '../../../rel/expr/expr.ts';
import { CASE, CAST, COALESCE, COERCE } from '../../../rel/functions/core.ts';
import { JSON_STRING, makesJson } from '../../../rel/functions/scalar/json-builders.ts';
import type { Rel } from '../../../rel/logical/index.ts';
import { STRING, sameType } from '../../../rel/types/type.ts';
import { memoize } from '../../../support/cache.ts';
import type { Scope } from '../scope.ts';

const isNull = (expr: Expr): boolean => expr.kind === 'Literal' && expr.value === null;

const isBranch = (index: number, { length }: readonly Expr[]): boolean => index % 2 === 1 || index === length - 1;

function isJson(expr: Expr, input: Rel | undefined): boolean {
  if (!sameType(expr.type, STRING)) return false;
  if (expr.kind === 'Column') return input !== undefined && jsonColumnsOf(input).has(expr);
  if (expr.kind !== 'Call') return false;
  const { fn, args } = expr;
  if (fn === CAST || fn === COERCE) return isJson(args[0], input);
  if (fn === COALESCE) return makesJson(args[0]);
  return fn === CASE
    ? args.every((arg, i) => !isBranch(i, args) || isNull(arg) || isJson(arg, input))
    : makesJson(expr);
}

const jsonColumnsOf = memoize(
  (node: Rel): ColumnSet => ColumnSet.of(node.columns.filter((_, place) => holdsJson(node, place))),
);

function holdsJson(node: Rel, place: number): boolean {
  switch (node.kind) {
    case 'Project':
      return isJson(node.items[place].expr, node.input);
    case 'Filter':
      return isJson(node.columns[place], node.input);
    case 'Reference':
      return isJson(node.definition.columns[place], node.definition.plan);
    case 'Union':
      return node.branches.every(({ input, columns }) => isJson(columns[place], input));
    default:
      return false;
  }
}

/** The value as JSON text, if it is JSON already, or a CASE with a branch that is. */
export function nestedJson(expr: Expr, scope: Scope): Expr | undefined {
  const isGrouped = scope.clause.grouping?.isGlobal === false;
  if (isJson(expr, isGrouped ? undefined : scope.input)) return expr;
  if (!isCallOf(expr, CASE)) return undefined;
  const { args, span } = expr;
  const nested = args.map((arg, i) => (isBranch(i, args) ? nestedJson(arg, scope) : undefined));
  if (!nested.some(Boolean)) return undefined;
  const branches = args.map((arg, i) => nested[i] ?? (isBranch(i, args) ? call(JSON_STRING, [arg], STRING) : arg));
  return call(CASE, branches, STRING, span);
}
