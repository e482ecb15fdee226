import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { type FileOptions, storedFields } from '../../catalog/connectors/file-options.ts';
import { duckdbType, quoteText } from '../../export/duckdb/text.ts';
import type { Table, TableField } from '../../rel/table.ts';
import { hasConnector } from '../../rel/table.ts';
import { BIGINT, type SqlType, STRING, time, timestampLtz } from '../../rel/types/type.ts';
import { castValue } from '../../rel/values/cast.ts';
import { fromMillis } from '../../rel/values/datetime.ts';
import { formatValue } from '../../rel/values/text.ts';
import type { Row, Value } from '../../rel/values/value.ts';
import type { DataFile } from '../files/listing.ts';
import { generateRows } from './datagen.ts';
import { type Job, placeNames } from './job.ts';
import { readParquet } from './read-parquet.ts';
import { readText } from './read-text.ts';

/** A SELECT of the fields of a table that has no files: one in memory, or `datagen`. */
export async function loadedRelation(job: Job, table: Table): Promise<string> {
  const types = table.fields.map(({ type }) => type);
  const name = await job.createTable(types);
  await job.append(name, types, hasConnector(table) ? generated(job, table) : [job.context.rowsOf(table)]);
  return `SELECT * FROM ${name}`;
}

/** It pauses after each batch, or Ctrl-C would not be heard. */
async function* generated(job: Job, table: Table): AsyncIterable<readonly Row[]> {
  job.begin(`generating ${table.path[2]}`);
  for (const rows of generateRows(table, job.zone)) {
    yield rows;
    await setImmediate();
    job.checkCancelled();
  }
}

export const hasFiles = (table: Table): boolean => table.options.get('connector') === 'filesystem';

/** A SELECT of a table's fields, in their order and types, from some of its files. */
export async function fileRelation(
  job: Job,
  table: Table,
  options: FileOptions,
  files: readonly DataFile[],
): Promise<string> {
  const typed = (sql: string, { type }: TableField, i: number): string =>
    `CAST(${sql} AS ${duckdbType(type)}) AS f${i}`;
  if (files.length === 0)
    return `SELECT ${table.fields.map((field, i) => typed('NULL', field, i)).join(', ')} WHERE false`;
  job.begin(`reading ${table.path[2]}`);
  const stored = storedFields(table);
  const read = options.format === 'parquet' ? readParquet : readText;
  // Each reader gives the stored fields and then the place of the row's file in the list.
  const source = await read(
    job,
    files.map(({ path }) => path),
    stored,
    options,
  );
  const names = placeNames(stored.length + 1);
  const nameOf = new Map(stored.map((field, i) => [field, names[i]]));
  const items = table.fields.map((field, i) => {
    const valueIn = (file: DataFile): Value =>
      field.metadata ? metadataOf(job, file, field) : file.partition[table.partitionKey.indexOf(i)];
    return nameOf.has(field)
      ? `s.${nameOf.get(field)} AS f${i}`
      : typed(`${listOf(files.map(valueIn), field.type)}[s.${names.at(-1)} + 1]`, field, i);
  });
  return `SELECT ${items.join(', ')} FROM (${source}) AS s(${names.join(', ')})`;
}

function listOf(values: readonly Value[], type: SqlType): string {
  const texts = values.map((value) =>
    value === null ? 'NULL' : quoteText(formatValue(value, type.kind === 'TIME' ? time(3) : type)),
  );
  return `CAST([${texts.join(', ')}] AS ${duckdbType(type)}[])`;
}

function metadataOf({ zone }: Job, { path, size, modified }: DataFile, { metadata, type }: TableField): Value {
  switch (metadata?.key) {
    case 'file.size':
      return castValue(BigInt(size), BIGINT, type, zone);
    case 'file.modification-time':
      return castValue(fromMillis(modified), timestampLtz(3), type, zone);
    default:
      return castValue(metadata?.key === 'file.name' ? basename(path) : path, STRING, type, zone);
  }
}
