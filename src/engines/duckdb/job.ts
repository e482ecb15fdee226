import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBDataChunk } from '@duckdb/node-api';
import type { EngineContext } from '../../environment/engine.ts';
import { duckdbType } from '../../export/duckdb/text.ts';
import { LOCAL_TIME_ZONE } from '../../options/session.ts';
import type { SqlType } from '../../rel/types/type.ts';
import type { Row } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { checkCancelled } from '../../support/cancel.ts';
import { faultOf } from './faults.ts';
import { fromDuckDB, toDuckDB } from './values.ts';

const SETUP =
  "SET TimeZone = 'UTC'; SET Calendar = 'gregorian'; SET enable_progress_bar = true; SET enable_progress_bar_print = false";
const TICK_MILLIS = 100;
const CHUNK_ROWS = 2048;

/** Temporary tables name their columns by place, since DuckDB would fold the case of a user's names. */
export const placeNames = (count: number): string[] => Array.from({ length: count }, (_, i) => `f${i}`);

/** One statement's work, on a connection of its own: its temporary tables go when that closes. */
export class Job {
  readonly zone: Zoned;
  private task = 'starting';
  private tables = 0;
  private scratch: string | undefined;

  constructor(
    readonly connection: DuckDBConnection,
    readonly context: EngineContext,
  ) {
    this.zone = { timeZone: context.options.get(LOCAL_TIME_ZONE) };
  }

  async perform<T>(work: (job: Job) => Promise<T>): Promise<T> {
    const ticker = setInterval(() => this.tick(), TICK_MILLIS);
    try {
      await this.execute(SETUP);
      return await work(this);
    } catch (error) {
      this.checkCancelled();
      throw faultOf(error);
    } finally {
      clearInterval(ticker);
      this.connection.closeSync();
      if (this.scratch) await rm(this.scratch, { recursive: true, force: true });
    }
  }

  begin(task: string): void {
    this.task = task;
    this.context.onProgress?.({ task });
    this.checkCancelled();
  }

  checkCancelled(): void {
    checkCancelled(this.context.signal);
  }

  /** Gives the number of rows changed. */
  async execute(sql: string): Promise<number> {
    this.checkCancelled();
    return (await this.connection.run(sql)).rowsChanged;
  }

  async query(sql: string, types: readonly SqlType[]): Promise<Row[]> {
    this.checkCancelled();
    const rows: Row[] = [];
    for await (const chunk of await this.connection.run(sql)) {
      this.checkCancelled();
      for (const row of chunk.getRows()) rows.push(types.map((type, i) => fromDuckDB(row[i], type)));
    }
    return rows;
  }

  /** A path for a file that goes when the job ends. */
  async scratchFile(): Promise<string> {
    this.scratch ??= await mkdtemp(join(tmpdir(), 'scoria-'));
    return join(this.scratch, randomUUID());
  }

  /** Makes a temporary table, and gives its name. */
  async createTable(types: readonly SqlType[]): Promise<string> {
    const name = `scoria_table_${this.tables++}`;
    const columns = placeNames(types.length).map((column, i) => `${column} ${duckdbType(types[i])}`);
    await this.execute(`CREATE TEMPORARY TABLE ${name} (${columns.join(', ')})`);
    return name;
  }

  async append(
    table: string,
    types: readonly SqlType[],
    batches: AsyncIterable<readonly Row[]> | Iterable<readonly Row[]>,
  ): Promise<void> {
    const appender = await this.connection.createAppender(table, 'main', 'temp');
    try {
      const chunk = DuckDBDataChunk.create(types.map((_, i) => appender.columnType(i)));
      for await (const rows of batches) {
        for (let start = 0; start < rows.length; start += CHUNK_ROWS) {
          chunk.reset();
          chunk.setRows(
            rows.slice(start, start + CHUNK_ROWS).map((row) => types.map((type, i) => toDuckDB(row[i], type))),
          );
          appender.appendDataChunk(chunk);
        }
      }
    } finally {
      appender.closeSync();
    }
  }

  /** An interrupt is lost if it comes just before a query begins, so it is repeated. */
  private tick(): void {
    if (this.context.signal?.aborted) this.connection.interrupt();
    const { percentage } = this.connection.progress;
    this.context.onProgress?.({
      task: this.task,
      fraction: percentage > 0 ? Math.min(1, percentage / 100) : undefined,
    });
  }
}
