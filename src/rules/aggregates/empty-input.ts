import { coalesce } from '../../rel/expr/build.ts';
import { type ColumnFactory, literal } from '../../rel/expr/expr.ts';
import type { AggregateCall, ProjectItem } from '../../rel/logical/index.ts';

/**
 * For a rewrite after which calls give NULL where they used to meet no rows. COUNT must then still give 0.
 * Gives the calls to use instead, and the items that compute the old results from theirs.
 */
export function restoringEmptyResults(
  calls: readonly AggregateCall[],
  factory: ColumnFactory,
): { readonly calls: AggregateCall[]; readonly items: ProjectItem[] } {
  const items: ProjectItem[] = [];
  const renamed = calls.map((call) => {
    const { column } = call;
    const onEmpty = call.fn.onEmpty(column.type);
    if (onEmpty === null) return call;
    const found = factory.copy(column);
    items.push({ column, expr: coalesce(found, literal(onEmpty, column.type)) });
    return { ...call, column: found };
  });
  return { calls: renamed, items };
}
