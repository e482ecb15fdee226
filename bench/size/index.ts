// Shows how planning time grows with generated SQL. Usage: npm run bench:size -- [PATTERN]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rounded } from '../figures.ts';
import { FAMILIES } from './families.ts';
import type { Measurement } from './measure.ts';

const HEAP_MB = 512;
const TARGET_MS = 2000;

/** Empty if the process ran out of memory or failed. */
async function measurementsOf(index: number): Promise<readonly Measurement[]> {
  const execArgv = [...process.execArgv, `--max-old-space-size=${HEAP_MB}`];
  const child = fork(new URL('measure.ts', import.meta.url), [String(index)], { execArgv, timeout: 120_000 });
  let measurements: readonly Measurement[] = [];
  child.on('message', (sent: Measurement[]) => {
    measurements = sent;
  });
  await once(child, 'close');
  return measurements;
}

const pattern = new RegExp(process.argv[2] ?? '', 'i');
const rows: Record<string, object> = {};
const missed: string[] = [];
for (const [index, { name, size }] of FAMILIES.entries()) {
  if (!pattern.test(name)) continue;
  const measurements = await measurementsOf(index);
  const slowest = measurements.toSorted((a, b) => b.full - a.full).at(0);
  if (!slowest || slowest.full > TARGET_MS) missed.push(name);
  rows[name] = {
    size,
    ...(slowest && {
      'a tenth, ms': rounded(slowest.tenth),
      'full, ms': rounded(slowest.full),
      growth: rounded(slowest.full / slowest.tenth),
      'slowest in': `${slowest.setting.mode}${slowest.setting.withStatistics ? ', statistics' : ''}`,
      'printing, ms': rounded(Math.max(...measurements.map(({ printing }) => printing))),
      search: measurements.every(({ isComplete }) => isComplete) ? 'complete' : 'budget',
    }),
  };
}
console.log(
  `Text to physical plan in a heap of ${HEAP_MB} MB: the slowest of batch and streaming, with and without statistics`,
);
console.table(rows);
console.log(missed.length > 0 ? `Failed or over ${TARGET_MS} ms: ${missed.join('; ')}` : `All within ${TARGET_MS} ms`);
process.exitCode = missed.length > 0 ? 1 : 0;
