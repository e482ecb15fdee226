// Flink nests a string in JSON, and does not quote it, if the call that made it is in sight once projections are merged.
import { ColumnSet } from '../../../rel/column-set.ts';
import type { Expr } from '../../../rel/expr/expr.ts';
import { CAST, COALESCE, COERCE } from '../../../rel/functions/core.ts';
import { makesJson } from '../../../rel/functions/scalar/json-builders.ts';
import type { Rel } from '../../../rel/logical/index.ts';
import { STRING, sameType } from '../../../rel/types/type.ts';
import { memoize } from '../../../support/cache.ts';
import type { Scope } from '../scope.ts';

function isJson(expr: Expr, input: Rel | undefined): boolean {
  if (!sameType(expr.type, STRING)) return false;
  if (expr.kind === 'Column') return input !== undefined && jsonColumnsOf(input).has(expr);
  if (expr.kind !== 'Call') return false;
  const { fn, args } = expr;
  if (fn === CAST || fn === COERCE) return isJson(args[0], input);
  return makesJson(fn === COALESCE ? args[0] : expr);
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

export const isNestedJson = (expr: Expr, { clause, input }: Scope): boolean =>
  isJson(expr, clause.grouping?.isGlobal === false ? undefined : input);
