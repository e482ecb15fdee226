import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { type FileOptions, fileOptionsOf, storedFields } from '../../catalog/connectors/file-options.ts';
import { refuseNull, staticPartitionOf } from '../../environment/statements/memory-tables.ts';
import { quoteName, quoteText } from '../../export/duckdb/text.ts';
import type { SinkTarget } from '../../rel/logical/index.ts';
import type { TableField } from '../../rel/table.ts';
import { isCharacter } from '../../rel/types/families.ts';
import { BOOLEAN, type Field } from '../../rel/types/type.ts';
import { formatValue } from '../../rel/values/text.ts';
import type { Row } from '../../rel/values/value.ts';
import { partitionName } from '../../stats/update.ts';
import { fail, unsupported } from '../../support/error.ts';
import { shownPath } from '../files/faults.ts';
import { folderName, listPartitions } from '../files/listing.ts';
import type { Staging } from '../files/staging.ts';
import type { Job } from './job.ts';
import { csvHeader, csvLine, jsonLine } from './write-text.ts';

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

  /** Writes a query's rows as files that `staging` will put in place, and gives their number. */
  async stage(query: string, staging: Staging): Promise<number> {
    const { job, path, target } = this;
    const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
    if (isFile && (!target.overwrite || this.key.length > 0)) {
      fail(
        'INVALID',
        `an INSERT adds files to a folder, and ${shownPath(path)} is a file`,
        undefined,
        "move the file into a folder, and make that the table's path",
      );
    }
    const rows = await job.createTable(this.fields.map(({ type }) => type));
    const count = await job.execute(`INSERT INTO ${rows} SELECT * FROM (\n${query}\n)`);
    await this.checkNulls(rows);
    job.begin(`writing ${target.table.path[2]}`);
    const folder = await staging.folderIn(isFile ? dirname(path) : path);
    const files = await this.write(rows, join(folder, isFile && path.endsWith('.gz') ? 'new.gz' : 'new'));
    for (const file of files) staging.add(file.path, isFile ? path : this.destination(file.partition));
    if (target.overwrite && !isFile) for (const old of await this.replacedBy(files)) staging.remove(old, folder);
    return count;
  }

  /** As in Flink, an empty string in the partition key shares the folder of NULL. */
  private columnOf(field: Field): string {
    const column = `f${this.fields.indexOf(field)}`;
    return this.key.includes(field) && isCharacter(field.type) ? `nullif(${column}, '')` : column;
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

  private async write(rows: string, path: string): Promise<Staged[]> {
    const { job, key } = this;
    const [items, settings] = this.encoding();
    if (key.length === 0) {
      await job.execute(`COPY (SELECT ${items} FROM ${rows}) TO ${quoteText(path)} (${settings})`);
      return [{ path, partition: [] }];
    }
    // DuckDB escapes folder names its own way, so it is given only each partition's number.
    const keys = key.map((field) => this.columnOf(field)).join(', ');
    const partitions = await job.query(
      `SELECT DISTINCT ${keys} FROM ${rows} ORDER BY ALL`,
      key.map(({ type }) => type),
    );
    const numbered = `SELECT ${items}, dense_rank() OVER (ORDER BY ${keys}) AS scoria_partition FROM ${rows}`;
    await job.execute(`COPY (${numbered}) TO ${quoteText(path)} (${settings}, PARTITION_BY scoria_partition)`);
    const files: Staged[] = [];
    for (const [i, partition] of partitions.entries()) {
      const folder = join(path, `scoria_partition=${i + 1}`);
      for (const name of await readdir(folder)) files.push({ path: join(folder, name), partition });
    }
    return files;
  }

  /** What COPY selects, and its settings. A text format's lines are made in SQL and written as they are. */
  private encoding(): [items: string, settings: string] {
    const { options } = this;
    const cells = storedFields(this.target.table).map((field) => ({ ...field, sql: this.columnOf(field) }));
    if (options.format === 'parquet')
      return [cells.map(({ sql, name }) => `${sql} AS ${quoteName(name)}`).join(', '), 'FORMAT parquet'];
    if ((options.encoding ?? 'utf-8') !== 'utf-8') unsupported(`writing files in the encoding ${options.encoding}`);
    const hasHeader = options.format === 'csv' && options.csv.header === true;
    const line = options.format === 'csv' ? csvLine(cells, options) : jsonLine(cells, options);
    return [
      `${line} AS ${quoteName(hasHeader ? csvHeader(cells, options) : 'line')}`,
      `FORMAT csv, QUOTE '', ESCAPE '', HEADER ${hasHeader}`,
    ];
  }

  private destination(partition: Row): string {
    const { job, options } = this;
    const folders = this.key.map(({ name, type }, i) =>
      folderName(name, partition[i] === null ? null : formatValue(partition[i], type, job.zone), options),
    );
    return join(this.path, ...folders, `part-${randomUUID()}.${options.format}`);
  }

  /** INSERT OVERWRITE replaces the partition that it names in full, or else those that it writes to. */
  private async replacedBy(files: readonly Staged[]): Promise<string[]> {
    const { job, target, options } = this;
    const named = staticPartitionOf(target, job.zone);
    const replaced = new Set(
      [...files.map(({ partition }) => partition), ...(named ? [named] : [])].map(partitionName),
    );
    const partitions = await listPartitions(target.table, options, job.zone, (values) =>
      replaced.has(partitionName(values)),
    );
    return partitions.flatMap((partition) => partition.files.map(({ path }) => path));
  }
}
