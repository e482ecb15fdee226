import { ColumnSet } from '../rel/column-set.ts';
import { indexOfColumn } from '../rel/expr/columns.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import { COUNT } from '../rel/functions/aggregate/aggregates.ts';
import { padsWithNulls } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { isNullable } from '../rel/properties/index.ts';
import { getOrAdd, memoize } from '../support/cache.ts';

/** Whether a column is a rank, a count, or a NOT NULL column of a table that no outer join has padded since. */
export const isNeverNull = (node: PhysicalNode, column: Column): boolean =>
  getOrAdd(answersFor(node), column.id, () => derive(node, column));

const answersFor = memoize((_: PhysicalNode) => new Map<number, boolean>());

function derive(node: PhysicalNode, column: Column): boolean {
  const place = indexOfColumn(node.columns, column);
  const [input] = node.inputs;
  if (place < 0) return false;
  switch (node.kind) {
    case 'TableSourceScan':
      return !node.table.fields[node.fields[place]].nullable;
    case 'Calc': {
      const expr = node.items.find((item) => item.column.id === column.id)?.expr;
      return expr !== undefined && hasValue(expr, input);
    }
    case 'Reference':
      return isNeverNull(input, node.inputColumns[place]);
    case 'Union':
      return node.inputs.every((each, i) => isNeverNull(each, node.inputColumns[i][place]));
    case 'Expand':
      return false;
    default:
      if ('calls' in node && node.calls.some((call) => call.column.id === column.id && call.fn === COUNT)) return true;
      if ('rankColumn' in node && node.rankColumn?.id === column.id) return true;
      return node.inputs.some(
        (each, i) =>
          !('joinType' in node && padsWithNulls(node.joinType, i === 0 ? 'left' : 'right')) &&
          isNeverNull(each, column),
      );
  }
}

function hasValue(expr: Expr, input: PhysicalNode): boolean {
  const known = input.columns.filter((column) => expr.columns.has(column) && isNeverNull(input, column));
  return !isNullable(expr, ColumnSet.of(known));
}
