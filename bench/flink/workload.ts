// A workload's tables as a gateway needs them.
import { resolve } from 'node:path';
import { quoteText } from '../../src/export/flink/literals.ts';
import type { Rows } from '../export/compare.ts';
import type { Workload } from '../workload/index.ts';

/** The gateway does not run in the folder of the data. */
export const schemaFor = ({ schema, data = '' }: Workload): string[] =>
  schema.map((statement) =>
    statement.replace(/('path' *= *)'([^':]+)'/, (_, key, path) => key + quoteText(resolve(data, path))),
  );

export async function tablesOf({ cases }: Workload): Promise<string[]> {
  return (await cases[0].env.executeSql('SHOW TABLES')).rows.map(([name]) => String(name));
}

export const analyzeStatement = (table: string): string =>
  `ANALYZE TABLE \`${table}\` COMPUTE STATISTICS FOR ALL COLUMNS`;

/** Rows that tie in the order may come either way, and a sum of doubles depends on the order of its terms. */
export function bagOf(rows: Rows): string[] {
  const plain = (_: string, value: unknown): unknown => {
    if (typeof value === 'number') return Number.isInteger(value) ? value : value.toPrecision(9);
    return typeof value === 'bigint' ? `${value}n` : value instanceof Map ? [...value] : value;
  };
  return rows.map((row) => JSON.stringify(row, plain)).sort();
}
