import { ColumnSet } from '../../rel/column-set.ts';
import { type Column, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { IS_NOT_NULL } from '../../rel/functions/core.ts';
import type { Scan } from '../../rel/logical/index.ts';
import { hashText, mix } from '../../support/hash.ts';
import { sum } from '../../support/lists.ts';
import { isEvaluable } from '../conditions/evaluation.ts';

/** The table's field that a scan gives as a column. */
export function fieldOf({ columns, fields }: Scan, { id }: Column): number | undefined {
  for (let i = 0; i < columns.length; i++) if (columns[i].id === id) return fields[i];
  return undefined;
}

export function prunesPartitionsOf({ columns, fields, table }: Scan): (conjunct: Expr) => boolean {
  const key = ColumnSet.of(columns.filter((_, i) => table.partitionKey.includes(fields[i])));
  return (conjunct) => isEvaluable(conjunct) && conjunct.columns.isSubsetOf(key);
}

/** Equal for two scans of one table with the same filter, whatever their column ids. Rules add IS NOT NULL freely. */
export function hashOfFilter(scan: Scan, conjuncts: readonly Expr[]): number {
  const hashOf = (expr: Expr): number =>
    expr.kind === 'Call'
      ? expr.args.reduce((hash, arg) => mix(hash, hashOf(arg)), hashText(expr.fn.name))
      : ((expr.kind === 'Column' ? fieldOf(scan, expr) : undefined) ?? expr.hash);
  return sum(conjuncts, (conjunct) => (isCallOf(conjunct, IS_NOT_NULL) ? 0 : hashOf(conjunct)));
}
