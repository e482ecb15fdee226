import type { Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import type { Table } from '../../rel/table.ts';
import type { Row } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { partitionName } from '../../stats/update.ts';
import { fail } from '../../support/error.ts';
import { groupBy } from '../../support/lists.ts';
import { shownPath } from './faults.ts';
import { insertedAs } from './inserted.ts';
import { whileUnlocked } from './lock.ts';
import { escapePath, folderValue } from './partition-folders.ts';

interface FoundFile {
  readonly path: string;
  readonly size: number;
  readonly modified: number;
}

export interface DataFile extends FoundFile {
  /** A value for each column of the partition key. */
  readonly partition: Row;
}

/** A table without a partition key has one partition, with no values. */
export interface Partition {
  readonly values: Row;
  readonly files: readonly DataFile[];
}

export const filesOf = (partitions: readonly Partition[]): DataFile[] => partitions.flatMap(({ files }) => files);

/** Such as `_SUCCESS`, checksums and files that are still being written. */
const isHidden = (name: string): boolean => /^[._]/.test(name);

/** A table's partitions, with no INSERT half in place. */
export const listPartitions: typeof listUnderLock = (table, options, zone, isWanted) =>
  whileUnlocked(resolve(options.path), () => listUnderLock(table, options, zone, isWanted));

/** A table's partitions, in the order of their paths. An unwanted one is given without its files. */
export async function listUnderLock(
  table: Table,
  options: FileOptions,
  zone: Zoned,
  isWanted: (values: Row) => boolean,
): Promise<Partition[]> {
  const key = table.partitionKey.map((field) => table.fields[field]);
  const root = resolve(options.path);

  async function partitionsIn(folders: readonly string[], values: Row): Promise<Partition[]> {
    const path = folders.at(-1) ?? root;
    if (values.length < key.length) {
      const field = key[values.length];
      const inner = (await namesIn(path, `${escapePath(field.name)}=`)).map((name) => join(path, name));
      const found = inner.map((folder) => [...values, folderValue(folder, field, options, zone)]);
      return (await Promise.all(inner.map((folder, i) => partitionsIn([...folders, folder], found[i])))).flat();
    }
    const hasNull = values.includes(null);
    if (!hasNull && !isWanted(values)) return [{ values, files: [] }];
    const files = (await filesIn(path, await stat(path))).filter(({ path }) => options.pathPattern?.test(path) ?? true);
    if (!hasNull || files.length === 0)
      return [{ values, files: files.map((file) => ({ ...file, partition: values })) }];
    return files.map((file) => {
      const partition = valuesOf(file, folders);
      return { values: partition, files: isWanted(partition) ? [{ ...file, partition }] : [] };
    });
  }

  function valuesOf({ path }: FoundFile, folders: readonly string[]): Row {
    return key.map((field, i) => {
      const value = folderValue(folders[i], field, options, zone, insertedAs(path)?.strays[i]);
      if (value === null && !field.nullable) fail('BAD_DATA', `${shownPath(folders[i])}: '${field.name}' is NOT NULL`);
      return value;
    });
  }

  // Folders may spell one value in several ways.
  const alike = groupBy(await partitionsIn([], []), ({ values }) => partitionName(values));
  return [...alike.values()].map((parts) => ({ values: parts[0].values, files: filesOf(parts) }));
}

/** A partition column's name may itself begin with an underscore. */
async function namesIn(folder: string, wantedPrefix?: string): Promise<string[]> {
  const names = await readdir(folder);
  return names.filter((name) => !isHidden(name) || (wantedPrefix && name.startsWith(wantedPrefix))).sort();
}

async function filesIn(path: string, status: Stats): Promise<FoundFile[]> {
  if (status.isFile()) return [{ path, size: status.size, modified: Math.floor(status.mtimeMs) }];
  if (!status.isDirectory()) fail('IO', `${shownPath(path)} is neither a file nor a folder`);
  const paths = (await namesIn(path)).map((name) => join(path, name));
  return (await Promise.all(paths.map(async (each) => filesIn(each, await stat(each))))).flat();
}
