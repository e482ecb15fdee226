import { type Column, nullOf } from '../../rel/expr/expr.ts';
import { extend, type Rel } from '../../rel/logical/index.ts';

/** The rows of `kept`, as an outer join gives them when they match nothing. */
export function padded(kept: Rel, missing: readonly Column[]): Rel {
  const nulls = missing.map((column) => ({ column, expr: nullOf(column.type) }));
  return extend(kept, nulls);
}
