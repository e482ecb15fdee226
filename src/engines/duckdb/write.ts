import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { readdir, rename, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { type FileOptions, fileOptionsOf, storedFields } from '../../catalog/connectors/file-options.ts';
import { refuseNull, staticPartitionOf } from '../../environment/statements/memory-tables.ts';
import { quoteText } from '../../export/duckdb/text.ts';
import type { SinkTarget } from '../../rel/logical/index.ts';
import type { TableField } from '../../rel/table.ts';
import { isBinary, isConstructed, isInterval } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { BOOLEAN, type Field } from '../../rel/types/type.ts';
import type { Row } from '../../rel/values/value.ts';
import { partitionName } from '../../stats/update.ts';
import { fail, ScoriaError, unsupported } from '../../support/error.ts';
import { codecOf } from '../files/compression.ts';
import { shownPath } from '../files/faults.ts';
import { insertedName } from '../files/inserted.ts';
import { filesOf, listUnderLock } from '../files/listing.ts';
import { folderFor } from '../files/partition-folders.ts';
import type { Staging } from '../files/staging.ts';
import type { Encoding } from './encoding.ts';
import { type Job, placeNames } from './job.ts';
import { readText } from './read-text.ts';
import { csvEncoding } from './write-csv.ts';
import { jsonEncoding } from './write-json.ts';
import { parquetEncoding } from './write-parquet.ts';

/** The column for a partition's number. No header has this name. */
const NUMBER = `partition_${randomUUID().replaceAll('-', '')}`;

/** A file that has been written, and the partition that it belongs to. */
interface Staged {
  readonly path: string;
  readonly partition: Row;
}

/** An INSERT into a `filesystem` table. */
export class FileInsert {
  private readonly options: FileOptions;
  private readonly path: string;
  private readonly fields: readonly TableField[];
  private readonly key: readonly Field[];

  constructor(
    private readonly job: Job,
    private readonly target: SinkTarget,
  ) {
    const { table } = target;
    this.options = fileOptionsOf(table);
    this.path = resolve(this.options.path);
    this.fields = table.fields.filter(({ metadata }) => !metadata);
    this.key = table.partitionKey.map((field) => table.fields[field]);
  }

  /** Writes the rows that `fill` puts into a table as files that `staging` will put in place, and gives their number. */
  async stage(fill: (table: string) => Promise<number>, staging: Staging): Promise<number> {
    const { job, path, target } = this;
    const isFile = statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
    this.checkTable(isFile);
    const rows = await job.createTable(this.fields.map(({ type }) => type));
    const count = await fill(rows);
    await this.checkNulls(rows);
    job.begin(`writing ${target.table.path[2]}`);
    const encoding = await this.encoding(rows, isFile);
    const folder = await staging.folderIn(isFile ? dirname(path) : path);
    // A single file is written under its own name, which has a say in how it is read.
    const files = await this.write(rows, encoding, join(folder, isFile ? basename(path) : 'new'));
    for (const file of files) encoding.finish?.(file.path);
    const arrivals = new Map(files.map((file) => [isFile ? path : this.destination(file, encoding), file.path]));
    for (const arrival of arrivals.keys()) this.checkIsRead(arrival);
    if (isFile) await this.completeSingleFile(rows, files[0].path);
    staging.add({
      folder,
      arrivals,
      isInPlace: isFile,
      replaced: target.overwrite && !isFile ? () => this.replacedBy(files) : undefined,
      onWait: () => job.checkCancelled(),
    });
    return count;
  }

  private checkTable(isFile: boolean): void {
    const { key, options, path, target } = this;
    if (isFile && (!target.overwrite || key.length > 0)) {
      fail(
        'INVALID',
        `an INSERT adds files to a folder, and ${shownPath(path)} is a file`,
        undefined,
        "move the file into a folder, and make that the table's path",
      );
    }
    const odd = key.find(({ type }) => isBinary(type) || isConstructed(type) || isInterval(type));
    if (odd) unsupported(`writing folders for the partition column '${odd.name}' of type ${typeName(odd.type)}`);
    if (key.length === this.fields.length) unsupported('writing a table whose columns are all in its partition key');
    if (options.format !== 'parquet' && (options.encoding ?? 'utf-8') !== 'utf-8')
      unsupported(`writing files in the encoding ${options.encoding}`);
  }

  private checkIsRead(path: string): void {
    if (this.options.pathPattern?.test(path) ?? true) return;
    const reason = `the table's 'source.path.regex-pattern' would hide ${shownPath(path)}, which the INSERT writes`;
    fail('INVALID_OPTION', reason, undefined, 'widen the pattern, or write through a table that has none');
  }

  private columnOf(field: Field): string {
    return `f${this.fields.indexOf(field)}`;
  }

  private async checkNulls(rows: string): Promise<void> {
    const required = this.fields.filter(({ nullable }) => !nullable);
    if (required.length === 0) return;
    const tests = required.map((field) => `bool_or(${this.columnOf(field)} IS NULL)`);
    const [hasNull] = await this.job.query(
      `SELECT ${tests.join(', ')} FROM ${rows}`,
      required.map(() => BOOLEAN),
    );
    if (hasNull.includes(true)) refuseNull(required[hasNull.indexOf(true)], this.target.table);
  }

  private async encoding(rows: string, isFile: boolean): Promise<Encoding> {
    const { options } = this;
    const cells = storedFields(this.target.table).map((field) => ({ ...field, sql: this.columnOf(field) }));
    if (options.format === 'parquet') return parquetEncoding(this.job, rows, cells, options);
    return options.format === 'csv' ? csvEncoding(cells, options, !isFile) : jsonEncoding(cells, options);
  }

  private async write(rows: string, { items, settings }: Encoding, path: string): Promise<Staged[]> {
    const { job, key } = this;
    if (key.length === 0) {
      await job.execute(`COPY (SELECT ${items} FROM ${rows}) TO ${quoteText(path)} (${settings})`);
      return [{ path, partition: [] }];
    }
    // DuckDB escapes folder names its own way, so it is given only each partition's number.
    const keys = key.map((field) => `r.${this.columnOf(field)}`).join(', ');
    const partitions = await job.query(
      `SELECT DISTINCT ${keys} FROM ${rows} AS r ORDER BY ALL`,
      key.map(({ type }) => type),
    );
    const numbered = `SELECT ${items}, dense_rank() OVER (ORDER BY ${keys}) AS ${NUMBER} FROM ${rows} AS r`;
    await job.execute(`COPY (${numbered}) TO ${quoteText(path)} (${settings}, PARTITION_BY ${NUMBER})`);
    const files: Staged[] = [];
    for (const [i, partition] of partitions.entries()) {
      const folder = join(path, `${NUMBER}=${i + 1}`);
      for (const name of await readdir(folder)) files.push({ path: join(folder, name), partition });
    }
    return files;
  }

  /** Its name asks for any compression, and does not say that an INSERT wrote it, so a CSV file is tried out first. */
  private async completeSingleFile(rows: string, path: string): Promise<void> {
    const { job, fields, options } = this;
    const codec = options.format === 'parquet' ? undefined : codecOf(path);
    if (codec) {
      const plain = join(dirname(path), 'plain');
      await rename(path, plain);
      await writeFile(path, codec.compress(plain));
    }
    if (options.format !== 'csv') return;
    const read = await readText(job, [path], fields, options).catch((error) => {
      if (error instanceof ScoriaError && error.code === 'BAD_DATA') return undefined;
      throw error;
    });
    // As text, which tells more values apart than DuckDB's equality does.
    const digest = (source: string): string =>
      `(SELECT [count(*), sum(hash(row(${placeNames(fields.length)})::VARCHAR))] FROM (${source}))`;
    const same = read && (await job.query(`SELECT ${digest(read)} = ${digest(`FROM ${rows}`)}`, [BOOLEAN]));
    if (same?.[0][0]) return;
    fail(
      'INVALID',
      `the rows would not be read back from ${shownPath(this.path)}: they look like a header, or another delimiter's`,
      undefined,
      "set the options 'scoria.header' and 'csv.field-delimiter', or make the table's path a folder",
    );
  }

  private destination({ partition }: Staged, { quotesTellNull = false }: Encoding): string {
    const folders = this.key.map((field, i) => folderFor(field, partition[i], this.options));
    const name = insertedName(this.options.format, { quotesTellNull, strays: folders.map(({ stray }) => stray) });
    return join(this.path, ...folders.map((folder) => folder.name), name);
  }

  /** INSERT OVERWRITE replaces the partition that it names in full, or else those that it writes to. */
  private async replacedBy(files: readonly Staged[]): Promise<string[]> {
    const { job, target, options } = this;
    const named = staticPartitionOf(target, job.zone);
    const replaced = new Set(
      [...files.map(({ partition }) => partition), ...(named ? [named] : [])].map(partitionName),
    );
    const partitions = await listUnderLock(target.table, options, job.zone, (values) =>
      replaced.has(partitionName(values)),
    );
    return filesOf(partitions).map(({ path }) => path);
  }
}
