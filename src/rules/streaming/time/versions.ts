import { ColumnSet } from '../../../rel/column-set.ts';
import type { Column } from '../../../rel/expr/expr.ts';
import { joinKeysOf } from '../../../rel/join-keys.ts';
import type { Rel, TimedJoin } from '../../../rel/logical/index.ts';
import { isUniqueOn, reduceColumns } from '../../../rel/properties/index.ts';
import { fail } from '../../../support/error.ts';

function isFilteredTable(node: Rel, isFiltered: boolean): boolean {
  if (node.kind === 'Scan') return isFiltered;
  if (node.kind === 'Filter' || node.kind === 'Normalize')
    return isFilteredTable(node.input, isFiltered || node.conjuncts.length > 0);
  return (node.kind === 'Project' || node.kind === 'Watermark') && isFilteredTable(node.input, isFiltered);
}

/** The key of which a temporal join keeps versions. */
export function versionKeyOf(join: TimedJoin): readonly Column[] {
  if (isFilteredTable(join.right, false)) {
    const reason =
      'The versioned table of a temporal join cannot be filtered: older versions would take the place of those dropped';
    fail('INVALID', reason, join.notes.span, "move the filter to the join's condition");
  }
  const equated = joinKeysOf(join).map(({ right }) => right);
  if (equated.length > 0 && isUniqueOn(join.right, ColumnSet.of(equated))) return reduceColumns(join.right, equated);
  const reason = "A temporal join's condition must equate the whole primary key of its versioned table";
  fail(
    'INVALID',
    reason,
    join.notes.span,
    'join on a PRIMARY KEY, or on the PARTITION BY of a view that keeps the last row',
  );
}
