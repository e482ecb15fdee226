import type { Field } from '../rel/types/type.ts';
import type { Row } from '../rel/values/value.ts';
import { fitToLimit } from './fit.ts';
import type { Statistics, TableStatistics } from './statistics.ts';

/** A text that two partitions of a table share only if they are the same partition. */
export const partitionName = (values: Row): string =>
  JSON.stringify(values.map((value) => (value === null ? null : String(value))));

/**
 * Fresh statistics laid over old ones: columns and partitions that were not analyzed again are kept.
 * Figures given for a partitioned table as a whole give way to those that its partitions now have.
 */
export function updateStatistics(
  old: TableStatistics | undefined,
  fresh: TableStatistics,
  fields: readonly Field[],
): TableStatistics {
  if (!old) return fresh;
  if (!fresh.partitions) return { ...old, ...overlay(old, fresh, fields) };
  const partitions = new Map(old.partitions?.map((partition) => [partitionName(partition.values), partition]));
  for (const partition of fresh.partitions) {
    const name = partitionName(partition.values);
    const before = partitions.get(name);
    partitions.set(name, before ? { ...partition, ...overlay(before, partition, fields) } : partition);
  }
  const analyzed = new Set(fresh.partitions.flatMap(({ columns }) => [...(columns?.keys() ?? [])]));
  const whole = overlay({ columns: old.columns?.removeAll(analyzed) }, fresh, fields);
  return { ...whole, partitions: [...partitions.values()] };
}

function overlay(old: Statistics, fresh: Statistics, fields: readonly Field[]): Statistics {
  // A column that is kept remembers the rows that it describes, which tells how much the table has grown since.
  const { rowCount } = old;
  const kept = old.columns?.map((column) => (column.rowCount === undefined ? { ...column, rowCount } : column));
  const columns = kept && fresh.columns ? kept.merge(fresh.columns) : (fresh.columns ?? kept);
  return fitToLimit({ rowCount: fresh.rowCount ?? old.rowCount, columns }, fields);
}
