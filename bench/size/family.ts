// A family is a kind of generated SQL, written for any size.
import type { Plan, ScoriaError, TableEnvironment } from '../../src/index.ts';

type Mode = 'batch' | 'streaming';

export interface Instance {
  /** Run first. The tables `t` and `u` are there already. */
  readonly script?: string;
  /** By table. */
  readonly statistics?: Readonly<Record<string, Statistics>>;
  readonly sql: string;
}

export interface Family {
  readonly name: string;
  /** The size at which it must still plan quickly. */
  readonly size: number;
  /** If the other mode refuses it. */
  readonly only?: Mode;
  /** Whether its SQL is a script for `checkScript`. */
  readonly isChecked?: boolean;
  write(size: number): Instance;
}

type Statistics = NonNullable<Parameters<TableEnvironment['setStatistics']>[1]>;

export function family(name: string, size: number, write: (size: number) => string | Instance, only?: Mode): Family {
  const instanceOf = (written: string | Instance): Instance =>
    typeof written === 'string' ? { sql: written } : written;
  return { name, size, only, write: (n) => instanceOf(write(n)) };
}

export const times = <T>(count: number, each: (i: number) => T): T[] =>
  Array.from({ length: count }, (_, i) => each(i));

export const list = (count: number, each: (i: number) => string, separator: string = ', '): string =>
  times(count, each).join(separator);

export const nest = (depth: number, innermost: string, wrap: (inner: string, i: number) => string): string =>
  times(depth, (i) => i).reduce(wrap, innermost);

export const SOURCE = "WITH ('connector' = 'values', 'bounded' = 'true')";
export const SINK = "WITH ('connector' = 'blackhole')";

const COLUMNS = 'id INT NOT NULL, a INT, b INT, s STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts';

/** Tables of the same columns and of very different sizes. */
export function tables(names: readonly string[]): Required<Omit<Instance, 'sql'>> {
  const statisticsOf = (rowCount: number): Statistics => ({
    rowCount,
    columns: {
      id: { ndv: rowCount, nullCount: 0, min: 0, max: rowCount },
      a: { ndv: rowCount / 10, nullCount: 5, min: 0, max: rowCount },
      b: { ndv: 50, nullCount: 0, min: 0, max: 5000 },
      s: { ndv: rowCount / 5, avgLen: 8, maxLen: 20 },
    },
  });
  return {
    script: names.map((name) => `CREATE TABLE ${name} (${COLUMNS}) ${SOURCE};`).join('\n'),
    statistics: Object.fromEntries(names.map((name, i) => [name, statisticsOf(100 * 2 ** ((i * 7 + 12) % 15))])),
  };
}

export interface Setting {
  readonly mode: Mode;
  readonly withStatistics: boolean;
}

export function settingsOf({ only }: Family): Setting[] {
  const modes: Mode[] = only ? [only] : ['batch', 'streaming'];
  return modes.flatMap((mode) => [true, false].map((withStatistics) => ({ mode, withStatistics })));
}

/** Gives a new environment the instance's tables. */
export async function prepare(
  env: TableEnvironment,
  instance: Instance,
  withStatistics: boolean,
): Promise<TableEnvironment> {
  for (const { script = '', statistics = {} } of [tables(['t', 'u']), instance]) {
    await env.executeScript(script);
    if (withStatistics) for (const [table, known] of Object.entries(statistics)) env.setStatistics(table, known);
  }
  return env;
}

export function exportIfSupported(plan: Plan): void {
  for (const dialect of ['duckdb', 'flink'] as const) {
    try {
      plan.toSql(dialect);
    } catch (error) {
      if ((error as ScoriaError).code !== 'UNSUPPORTED') throw error;
    }
  }
}
