import { nodesOf, type PhysicalNode } from '../../rel/physical/index.ts';
import type { Table } from '../../rel/table.ts';
import { isExact } from '../../rel/types/families.ts';
import { doubleOf } from '../../rel/values/numbers.ts';
import type { Statistics } from '../../stats/statistics.ts';
import type { UsualDigits } from './narrow-sums.ts';

/** Goes by the least and the greatest value of a table's column. Any other column is taken to be small. */
export function usualDigitsIn(
  roots: readonly PhysicalNode[],
  statisticsOf?: (table: Table) => Statistics | undefined,
): UsualDigits {
  const digits = new Map<number, number>();
  for (const node of nodesOf(roots)) {
    if (node.kind !== 'TableSourceScan') continue;
    for (const [i, { id, type }] of node.columns.entries()) {
      const { min, max } = statisticsOf?.(node.table)?.columns?.get(node.table.fields[node.fields[i]].name) ?? {};
      const sizes = [min, max].map((end) => (isExact(type) ? Math.abs(doubleOf((end ?? 0) as bigint, type)) : 0));
      digits.set(id, Math.ceil(Math.log10(Math.max(...sizes) + 1)));
    }
  }
  return ({ id }) => digits.get(id) ?? 1;
}
