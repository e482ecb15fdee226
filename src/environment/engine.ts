import type { Options } from '../options/option.ts';
import type { SinkTarget } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import type { Table } from '../rel/table.ts';
import type { Row } from '../rel/values/value.ts';
import type { PartitionPattern } from '../stats/partitions.ts';
import type { TableStatistics } from '../stats/statistics.ts';
import type { AnalysisRequest } from '../stats/survey.ts';
import type { Plan } from './plan.ts';

export interface Progress {
  /** Such as 'reading orders'. */
  readonly task: string;
  /** How much of the task is done, from 0 to 1, where that is known. */
  readonly fraction?: number;
}

/** A caller's hold on long work. */
export interface Control {
  /** Stops the statement with the error CANCELLED. Tables and statistics stay as they were. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface EngineContext extends Control {
  readonly options: Options;
  /** The rows of an in-memory table. */
  rowsOf(table: Table): readonly Row[];
}

export interface RunContext extends EngineContext {
  /** Takes an INSERT's rows for an in-memory table. It may refuse them, so call it before committing anything. */
  write(target: SinkTarget, rows: readonly Row[]): void;
}

export interface Analysis extends AnalysisRequest {
  readonly table: Table;
  /** The partitions to analyze. */
  readonly partition: PartitionPattern;
}

/** What came of one root of a plan. */
export interface Outcome {
  /** Of a query. */
  readonly rows?: readonly Row[];
  /** How many rows an INSERT wrote, if the engine can tell. */
  readonly written?: number;
  /** What a sink such as `print` has for the user to read, as lines. */
  readonly printed?: readonly string[];
}

/** Does the work that needs data which the catalog does not hold. Its failures are ScoriaErrors. */
export interface Engine {
  /** Refuses a table that it can neither read nor write. */
  check(table: Table): void;
  /** Runs a batch plan that uses a table with a connector. */
  run(plan: Plan, context: RunContext): Promise<readonly Outcome[]>;
  /**
   * Collects statistics, for a partitioned table those of each matching partition that exists. Others that exist may
   * be listed with only their values. Any figure may be left out: what aggregate queries can tell is enough.
   */
  analyze(analysis: Analysis, context: EngineContext): Promise<TableStatistics>;
  /** How many rows each of some operators of a batch plan gives. It writes nothing. */
  count?(operators: readonly PhysicalNode[], context: EngineContext): Promise<readonly number[]>;
  /** The values of each partition that a table has now. Undefined if the engine cannot tell. */
  partitions?(table: Table, context: EngineContext): Promise<readonly Row[] | undefined>;
  close(): Promise<void>;
}
