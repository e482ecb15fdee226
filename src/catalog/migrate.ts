// What ALTER TABLE does to all that is kept beside a table.
import { Map as ImmutableMap } from 'immutable';
import { sameType } from '../rel/types/type.ts';
import type { Statistics, TableStatistics } from '../stats/statistics.ts';
import { fail, unsupported } from '../support/error.ts';
import { sameItems } from '../support/lists.ts';
import type { TableDefinition } from './definitions.ts';
import type { TableEntry } from './entries.ts';
import { TableRows } from './table-rows.ts';

type OldName = (name: string) => string;

/** The rows of an in-memory table, in its new shape. A change that they might not survive is refused. */
export function migrateRows(
  { rows: held, definition: before }: TableEntry,
  after: TableDefinition,
  oldName: OldName,
): TableRows | undefined {
  const rows = held?.all;
  if (!rows?.length) return undefined;
  const refuse = (change: string): never => unsupported(`${change} in an in-memory table that holds rows`);
  if (Object.keys(after.options).length > 0) refuse('setting options');
  const newKey = after.primaryKey?.columns.map(oldName);
  if (newKey && !sameItems(newKey, before.primaryKey?.columns ?? [])) refuse('changing the primary key');
  const stored = before.columns.filter((column) => column.kind !== 'computed');
  const sources = after.columns
    .filter((column) => column.kind !== 'computed')
    .map(({ name, type, nullable }) => {
      const index = stored.findIndex((column) => column.name === oldName(name));
      if (index >= 0 && !sameType(stored[index].type, type)) refuse(`changing the type of '${name}'`);
      if (!nullable && rows.some((row) => (row[index] ?? null) === null))
        fail('INVALID', `'${name}' would hold NULL, and is NOT NULL`);
      return index;
    });
  return TableRows.of(rows.map((row) => sources.map((index) => row[index] ?? null)));
}

/** A column's statistics follow it to a new name, and are dropped when it changes its type or its meaning. */
export function migrateStatistics(
  { statistics, definition: before }: TableEntry,
  after: TableDefinition,
  oldName: OldName,
): TableStatistics | undefined {
  if (!statistics) return undefined;
  const oldColumns = new Map(before.columns.map((column) => [column.name, column]));
  const kept = after.columns.flatMap(({ name, kind, type }) => {
    const old = oldColumns.get(oldName(name));
    return old?.kind === kind && sameType(old.type, type) ? [name] : [];
  });
  const migrate = <S extends Statistics>(figures: S): S => {
    const columns = kept.flatMap((name) => {
      const column = figures.columns?.get(oldName(name));
      return column ? [[name, column] as const] : [];
    });
    return { ...figures, columns: figures.columns && ImmutableMap(columns) };
  };
  const samePartitions = after.partitionKey.every((name) => kept.includes(name));
  return { ...migrate(statistics), partitions: samePartitions ? statistics.partitions?.map(migrate) : undefined };
}
