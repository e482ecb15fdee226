import type { Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { type FileOptions, unescapePath } from '../../catalog/connectors/file-options.ts';
import type { Table } from '../../rel/table.ts';
import { typeName } from '../../rel/types/format.ts';
import type { Field } from '../../rel/types/type.ts';
import type { Row, Value } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { fail } from '../../support/error.ts';
import { Misfit, shownPath, shownText } from './faults.ts';
import { Spellings } from './spellings.ts';

export interface DataFile {
  readonly path: string;
  readonly size: number;
  readonly modified: number;
  /** A value for each column of the partition key. */
  readonly partition: Row;
}

/** A table without a partition key has one partition, with no values. */
export interface Partition {
  readonly values: Row;
  readonly files: readonly DataFile[];
}

export const filesOf = (partitions: readonly Partition[]): DataFile[] => partitions.flatMap(({ files }) => files);

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

/** Such as `_SUCCESS`, checksums and files that are still being written. */
const isHidden = (name: string): boolean => /^[._]/.test(name);

/** A table's partitions, in the order of their paths. An unwanted one is given without its files. */
export async function listPartitions(
  table: Table,
  options: FileOptions,
  zone: Zoned,
  isWanted: (values: Row) => boolean,
): Promise<Partition[]> {
  const key = table.partitionKey.map((field) => table.fields[field]);
  const spellings = new Spellings({ decimalMark: '.', dateOrder: options.dateOrder }, zone);

  async function partitionsIn(path: string, values: Row): Promise<Partition[]> {
    if (values.length === key.length) {
      if (!isWanted(values)) return [{ values, files: [] }];
      const files = await filesIn(path, await stat(path), values);
      return [{ values, files: files.filter((file) => options.pathPattern?.test(file.path) ?? true) }];
    }
    const field = key[values.length];
    const names = await namesIn(path, `${field.name}=`);
    const folders = names.map((name) => join(path, name));
    const found = folders.map((folder) => [...values, folderValue(folder, field, options, spellings)]);
    return (await Promise.all(folders.map((folder, i) => partitionsIn(folder, found[i])))).flat();
  }

  return partitionsIn(resolve(options.path), []);
}

/** A partition column's name may itself begin with an underscore. */
async function namesIn(folder: string, wantedPrefix?: string): Promise<string[]> {
  const names = await readdir(folder);
  return names.filter((name) => !isHidden(name) || (wantedPrefix && name.startsWith(wantedPrefix))).sort();
}

async function filesIn(path: string, status: Stats, partition: Row): Promise<DataFile[]> {
  if (status.isFile()) return [{ path, size: status.size, modified: Math.floor(status.mtimeMs), partition }];
  if (!status.isDirectory()) fail('IO', `${shownPath(path)} is neither a file nor a folder`);
  const paths = (await namesIn(path)).map((name) => join(path, name));
  return (await Promise.all(paths.map(async (each) => filesIn(each, await stat(each), partition)))).flat();
}

function folderValue(
  folder: string,
  { name, type, nullable }: Field,
  options: FileOptions,
  spellings: Spellings,
): Value {
  const [, column = '', escaped = ''] = /^([^=]*)=(.*)$/s.exec(basename(folder)) ?? [];
  const refuse = (reason: string, hint?: string): never =>
    fail('BAD_DATA', `${shownPath(folder)}: ${reason}`, undefined, hint);
  if (unescapePath(column).toLowerCase() !== name.toLowerCase()) {
    refuse(
      `expected a partition's folder, named ${name}=VALUE`,
      "move it, or hide it with a name that starts with '_'",
    );
  }
  const text = unescapePath(escaped);
  if (text === options.nullPartition || text === HIVE_NULL) return nullable ? null : refuse(`'${name}' is NOT NULL`);
  try {
    return spellings.read(text, type);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    return refuse(`${shownText(text)} is not a value of '${name}', which is ${typeName(type)}`);
  }
}

/** The name of a partition's folder, escaped as Flink and Hive do. */
export function folderName(column: string, text: string | null, { nullPartition }: FileOptions): string {
  const escaped = (part: string): string =>
    part.replace(
      /[^ -~\x80-\uffff]|["#%'*/:=?\\{}[\]^]/g,
      (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
    );
  return `${escaped(column)}=${escaped(text ?? nullPartition)}`;
}
