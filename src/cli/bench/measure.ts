import type { TableEnvironment } from '../../environment/table-environment.ts';
import { printPhysical } from '../../explain/physical.ts';
import { nodesOf } from '../../rel/physical/index.ts';
import { ScoriaError } from '../../support/error.ts';
import { qError } from '../../support/numbers.ts';
import type { BenchArguments } from './arguments.ts';
import { type Configuration, inPlace, type Statement, type Workload } from './workload.ts';

/** One query under one configuration. A figure that was not measured is absent. */
export interface Measurement {
  readonly query: string;
  readonly configuration: string;
  planMs?: number;
  cost?: number;
  estimatedRows?: number;
  rows?: number;
  /** Of the result's row count. */
  qError?: number;
  /** Of any operator's. */
  worstQError?: number;
  /** From text to rows, planning included. */
  runMs?: number;
  plan?: string;
  error?: string;
}

interface Trial {
  readonly env: TableEnvironment;
  readonly sql: string;
  readonly found: Measurement;
  /** An INSERT is only planned: running it would change what later runs measure. */
  isQuery?: boolean;
}

export async function measure(
  base: TableEnvironment,
  { files }: Workload,
  configurations: readonly Configuration[],
  { runs, run }: BenchArguments,
): Promise<Measurement[]> {
  const byConfiguration: Trial[][] = [];
  for (const configuration of configurations) byConfiguration.push(await trialsOf(base, files, configuration));
  const trials = byConfiguration[0].flatMap((_, i) => byConfiguration.map((each) => each[i]));

  // The first pass also warms the compiler up.
  await forEach(trials, (trial) => {
    const plan = trial.env.planSql(trial.sql);
    trial.isQuery = plan.physical[0].kind === 'Result';
    Object.assign(trial.found, { cost: plan.cost, estimatedRows: plan.rowCount, plan: printPhysical(plan.physical) });
  });
  await time(trials, runs, 'planMs', ({ env, sql }) => env.planSql(sql));
  if (run) {
    const queries = trials.filter(({ isQuery }) => isQuery);
    await forEach(queries, countRows);
    await time(queries, runs, 'runMs', ({ env, sql }) => env.executeSql(sql));
  }
  return trials.map(({ found }) => found);
}

/** Each file starts from the configuration, and sees nothing that another file defined. */
async function trialsOf(
  base: TableEnvironment,
  files: readonly (readonly Statement[])[],
  { name: configuration, apply }: Configuration,
): Promise<Trial[]> {
  const configured = base.fork();
  await apply(configured);
  const trials: Trial[] = [];
  for (const statements of files) {
    const env = configured.fork();
    for (const statement of statements) {
      const { name: query, sql } = statement;
      if (query === undefined) await env.execute(inPlace(statement));
      else trials.push({ env: env.fork(), sql, found: { query, configuration } });
    }
  }
  return trials;
}

/** A query that fails is recorded as such, and left out from then on. */
async function forEach(trials: readonly Trial[], work: (trial: Trial) => unknown): Promise<void> {
  for (const trial of trials) {
    try {
      if (trial.found.error === undefined) await work(trial);
    } catch (error) {
      if (!(error instanceof ScoriaError) || error.code === 'CANCELLED') throw error;
      trial.found.error = `${error.code}: ${error.reason}`;
    }
  }
}

/** The trials take turns, so that a slow spell of the machine falls on all alike. */
async function time(
  trials: readonly Trial[],
  runs: number,
  figure: 'planMs' | 'runMs',
  work: (trial: Trial) => unknown,
): Promise<void> {
  const timings = new Map(trials.map((trial) => [trial, [] as number[]]));
  for (let round = 0; round < runs; round++) {
    await forEach(trials, async (trial) => {
      const began = performance.now();
      await work(trial);
      timings.get(trial)?.push(performance.now() - began);
    });
  }
  for (const [{ found }, all] of timings) found[figure] = all.sort((a, b) => a - b)[all.length >> 1];
}

async function countRows({ env, sql, found }: Trial): Promise<void> {
  const { plan } = await env.executeSql(`EXPLAIN ANALYZE ${sql}`);
  if (!plan) return;
  // What a local phase emits depends on the number of tasks, and not on the estimator alone.
  const errors = nodesOf(plan.physical).flatMap((node) => {
    const actual = node.logical && plan.actualRowsOf(node);
    return actual === undefined ? [] : [qError(node.rowCount, actual)];
  });
  found.rows = plan.actualRowsOf(plan.physical[0]);
  found.qError = found.rows === undefined ? undefined : qError(plan.rowCount, found.rows);
  found.worstQError = errors.reduce((worst, error) => Math.max(worst, error), 1);
}
