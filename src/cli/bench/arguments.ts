import { fail } from '../../support/error.ts';
import type { Flags } from '../arguments.ts';

export const BENCH_FLAGS = {
  config: { type: 'string', multiple: true },
  runs: { type: 'string' },
  run: { type: 'boolean' },
  csv: { type: 'boolean' },
  save: { type: 'string' },
  baseline: { type: 'string' },
  tolerance: { type: 'string' },
  'max-slowdown': { type: 'string' },
} as const;

export const BENCH_HELP = `Options of bench:
      --config CONFIG      also measure under a script, FILE.sql, or under [NAME:]KEY=VALUE[;...]; may be repeated
      --runs N             how many timings each median is of (5)
      --run                also run the queries, for their rows, q-errors and run times
      --csv                print CSV in place of a table
      --save FILE          write the results as JSON, to serve as a baseline
      --baseline FILE      show the plans that changed since, and exit 1 on a regression
      --tolerance PERCENT  by how much a cost or a q-error may grow (10)
      --max-slowdown RATIO by what factor a time may grow (any)
`;

export interface BenchArguments {
  readonly folder: string;
  readonly configs: readonly string[];
  readonly runs: number;
  readonly run: boolean;
  readonly format: 'table' | 'csv' | 'json';
  readonly save?: string;
  readonly baseline?: string;
  /** The factor by which a cost or a q-error may grow. */
  readonly maxGrowth: number;
  readonly maxSlowdown: number;
}

const SHARED_FLAGS = ['init', 'mode', 'catalog', 'import-stats', 'json'];

export function refuseBenchFlags(flags: Flags): void {
  const given = Object.keys(BENCH_FLAGS).find((name) => flags.has(name));
  if (given) fail('USAGE', `--${given} is an option of scoria bench`);
}

export function benchArguments(words: readonly string[], flags: Flags): BenchArguments {
  const foreign = [...flags.keys()].find((name) => !(name in BENCH_FLAGS) && !SHARED_FLAGS.includes(name));
  if (foreign) fail('USAGE', `bench takes no --${foreign}`);
  if (words.length !== 1) fail('USAGE', 'bench needs one folder of SQL files');
  if (flags.has('json') && flags.has('csv')) fail('USAGE', 'give either --json or --csv, not both');
  const [save, baseline] = ['save', 'baseline'].map((name) => flags.get(name)?.[0]);
  if (save !== undefined && /\.sql$/i.test(save)) fail('USAGE', `--save would write JSON over the script ${save}`);
  const number = (name: string, form: RegExp, expected: string, otherwise: number): number => {
    const text = flags.get(name)?.[0];
    if (text === undefined) return otherwise;
    return form.test(text) ? Number(text) : fail('USAGE', `--${name} takes ${expected}, not '${text}'`);
  };
  return {
    folder: words[0],
    configs: flags.get('config') ?? [],
    runs: number('runs', /^[1-9]\d*$/, 'a whole number from 1', 5),
    run: flags.has('run'),
    format: flags.has('json') ? 'json' : flags.has('csv') ? 'csv' : 'table',
    save,
    baseline,
    maxGrowth: 1 + number('tolerance', /^\d+(\.\d+)?$/, 'a percentage, such as 10', 10) / 100,
    maxSlowdown: number('max-slowdown', /^[1-9]\d*(\.\d+)?$/, 'a ratio from 1, such as 1.5', Infinity),
  };
}
