import { distinctColumns } from '../../rel/expr/columns.ts';
import type { Column, ColumnFactory } from '../../rel/expr/expr.ts';
import { ROW_NUMBER } from '../../rel/functions/aggregate/windows.ts';
import { type Branch, type Notes, select, setOperation, union, window } from '../../rel/logical/index.ts';
import { WHOLE_PARTITION } from '../../rel/logical/ordered.ts';
import { BIGINT } from '../../rel/types/type.ts';
import { on } from '../../search/pattern.ts';
import { required, rule } from '../../search/rule.ts';

/**
 * x INTERSECT ALL y → x' INTERSECT y', where each row has its number among those equal to it; EXCEPT ALL likewise.
 * It is for engines that cannot repeat a row, which the usual plans of the two must do.
 */
export const numberCopies = required(
  rule('NumberCopies', on('SetOperation'), ({ operator, columns, branches, notes }, { columns: factory }) => {
    if (operator !== 'INTERSECT ALL' && operator !== 'EXCEPT ALL') return;
    const isExcept = operator === 'EXCEPT ALL';
    const inputs = isExcept ? [branches[0], together(branches.slice(1), factory)] : branches;
    const numbered = inputs.map((branch) => withNumbers(branch, factory, notes));
    const all = [...columns, factory.create('copy', BIGINT)];
    return select(setOperation(isExcept ? 'EXCEPT' : 'INTERSECT', all, numbered, notes), columns);
  }),
);

function together(branches: readonly Branch[], factory: ColumnFactory): Branch {
  if (branches.length === 1) return branches[0];
  const columns = branches[0].columns.map((column) => factory.copy(column));
  return { input: union(columns, branches), columns };
}

function withNumbers({ input, columns }: Branch, factory: ColumnFactory, notes: Notes): Branch {
  const column: Column = factory.create('copy', BIGINT);
  const call = { column, fn: ROW_NUMBER, args: [], distinct: false, frame: WHOLE_PARTITION };
  return { input: window(input, distinctColumns(columns), [], [call], notes), columns: [...columns, column] };
}
