import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { textDecoder } from '@duckdb/node-api/lib/vectors/dataAccessors.js';
import type { Analysis, EngineContext, Outcome, RunContext } from '../../environment/engine.ts';
import type { Plan } from '../../environment/plan.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import type { TableStatistics } from '../../stats/statistics.ts';
import { analyzeFiles } from './analyze.ts';
import { faultOf } from './faults.ts';
import { Job } from './job.ts';
import { countRows, runPlan } from './run.ts';
import type { DuckDBSettings } from './settings.ts';

// The client's decoder takes U+FEFF at the start of any string for a byte-order mark, and has no setting for that.
const faithful = new TextDecoder('utf-8', { ignoreBOM: true });
textDecoder.decode = (bytes: Uint8Array) => faithful.decode(bytes);

/** A DuckDB in memory. It holds nothing between statements. */
export class Database {
  private readonly running = new Set<Promise<unknown>>();

  private constructor(private readonly instance: DuckDBInstance) {}

  static async open({ threads, memoryLimit }: DuckDBSettings): Promise<Database> {
    const config = {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      // The plan has chosen these.
      disabled_optimizers: 'join_order,build_side_probe_side',
      // It knows a file by its size and the second of its last change. The system has a cache that makes no mistake.
      enable_external_file_cache: 'false',
      temp_directory: join(tmpdir(), `scoria-duckdb-${randomUUID()}`),
      ...(threads !== undefined && { threads: String(threads) }),
      ...(memoryLimit !== undefined && { memory_limit: memoryLimit }),
    };
    try {
      return new Database(await DuckDBInstance.create(':memory:', config));
    } catch (error) {
      throw faultOf(error, 'ENGINE');
    }
  }

  run(plan: Plan, context: RunContext): Promise<Outcome[]> {
    return this.perform(context, (job) => runPlan(job, plan, context));
  }

  analyze(analysis: Analysis, context: EngineContext): Promise<TableStatistics> {
    return this.perform(context, (job) => analyzeFiles(job, analysis));
  }

  count(operators: readonly PhysicalNode[], context: EngineContext): Promise<number[]> {
    return this.perform(context, (job) => countRows(job, operators));
  }

  /** Forks of an environment share its engine, and their statements may still be under way. */
  async close(): Promise<void> {
    await Promise.allSettled(this.running);
    this.instance.closeSync();
  }

  private async perform<T>(context: EngineContext, work: (job: Job) => Promise<T>): Promise<T> {
    const done = this.instance.connect().then((connection) => new Job(connection, context).perform(work));
    this.running.add(done);
    try {
      return await done;
    } finally {
      this.running.delete(done);
    }
  }
}
