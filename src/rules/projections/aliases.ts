import { mapPlans } from '../../rel/definitions.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import { isPassThrough, type Project, type Rel } from '../../rel/logical/index.ts';
import { substitute } from '../../rel/substitute.ts';
import { isTimeAttribute } from '../../rel/time.ts';
import { mapParts } from '../../rel/transform.ts';
import { pass } from '../../search/rule.ts';

/** The items that only give an input column a new id, by its old one, which goes no further. */
function aliasesOf({ items, input, columnSet }: Project): Map<number, Column> {
  const aliases = new Map<number, Column>();
  for (const { column, expr } of items) {
    if (expr.kind !== 'Column' || columnSet.has(expr) || !input.columnSet.has(expr) || aliases.has(expr.id)) continue;
    if (isTimeAttribute(column.type) === isTimeAttribute(expr.type)) aliases.set(expr.id, column.named(expr.name));
  }
  return aliases;
}

/**
 * Project(x[a], b := a) → Project(x[b], b): the column has its later id from the start. Inlined views leave many.
 * Nothing above the projection knows the old id, and nothing below it the new.
 */
export const removeAliases = pass('RemoveAliases', (roots) => {
  const renamed = new Map<number, Column>();
  const rename = (column: Column): Column => renamed.get(column.id)?.named(column.name) ?? column;
  const map = { read: rename, output: rename, expr: (expr: Expr): Expr => substitute(expr, renamed) };
  const visit = (node: Rel): Rel => {
    const aliases = node.kind === 'Project' && !node.items.every(isPassThrough) ? aliasesOf(node) : undefined;
    for (const [id, column] of aliases ?? []) renamed.set(id, rename(column));
    const below = node.mapInputs(visit);
    const result = renamed.size > 0 ? mapParts(below, map) : below;
    for (const id of aliases?.keys() ?? []) renamed.delete(id);
    return result;
  };
  return mapPlans(roots, visit);
});
