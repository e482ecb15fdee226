// DataFusion, from PyPI, in a virtual environment of its own that is made on first use.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { quote } from '../../src/support/text.ts';
import type { Peer } from '../planning/peers.ts';
import { pythonWith } from '../python.ts';
import { forDuckDB, type Workload } from '../workload/index.ts';

const SCRIPT = fileURLToPath(new URL('peer.py', import.meta.url));

interface Answers {
  /** From SQL, its own Substrait plan. */
  produce: string;
  /** From a Substrait plan, the rows. */
  run: unknown[][];
  /** From SQL, the median of the milliseconds to a physical plan. */
  time: number;
}

/** Does one task for each item, on the workload's tables. A workload without data gets empty files. */
export async function askDataFusion<T extends keyof Answers>(
  { connection, data }: Workload,
  task: T,
  items: readonly string[],
): Promise<(Answers[T] | Error)[]> {
  const python = pythonWith('datafusion', 'datafusion', ['datafusion']);
  const scratch = mkdtempSync(join(tmpdir(), 'scoria-datafusion-'));
  try {
    const names = (await connection.runAndReadAll('SHOW TABLES')).getRowsJS().map(String);
    const tables = Object.fromEntries(names.map((name) => [name, join(data ?? scratch, `${name}.parquet`)]));
    for (const name of data ? [] : names)
      await connection.run(`COPY ${quote(name, '"')} TO ${quote(tables[name], "'")}`);
    const output = execFileSync(python, [SCRIPT], {
      input: JSON.stringify({ task, tables, items }),
      maxBuffer: 2 ** 29,
      encoding: 'utf8',
    });
    const answers: { value: Answers[T]; error?: string }[] = JSON.parse(output);
    return answers.map(({ value, error }) => (error === undefined ? value : new Error(error)));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

export const timeDataFusion: Peer = async (workload) => {
  const cases = workload.cases.filter(({ mode }) => mode === 'batch');
  const times = await askDataFusion(
    workload,
    'time',
    cases.map(({ sql }) => forDuckDB(sql)),
  );
  const timings = new Map<string, number>();
  for (const [i, time] of times.entries()) {
    if (time instanceof Error) console.warn(`DataFusion refuses ${cases[i].name}`);
    else timings.set(cases[i].name, time);
  }
  return timings;
};
