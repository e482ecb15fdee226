import * as assert from 'uvu/assert';
import type { TableEnvironment } from '../../src/index.ts';
import type { Table } from '../../src/rel/table.ts';
import { visitPlans } from '../../src/rel/transform.ts';
import type { Row } from '../../src/rel/values/value.ts';
import { collectStatistics } from '../../src/stats/collect.ts';
import { statisticsToJson } from '../../src/stats/json.ts';
import { mix } from '../../src/support/hash.ts';

/** A number from 0 up to 1 that is fixed by its arguments. */
export const luck = (row: number, salt: number) => (mix(mix(mix(salt + 1, row), 7), 11) >>> 0) / 2 ** 32;

export const rowsFrom = (length: number, rowAt: (i: number) => Row) => Array.from({ length }, (_, i) => rowAt(i));

export function tableOf(env: TableEnvironment, name: string) {
  const tables: Table[] = [];
  visitPlans(env.planSql(`SELECT * FROM ${name}`).logical, (node) => node.kind === 'Scan' && tables.push(node.table));
  return tables[0];
}

export const allColumnsOf = ({ fields, partitionKey }: Pick<Table, 'fields' | 'partitionKey'>, samples = true) => ({
  fields,
  partitionKey,
  columns: [...fields.keys()],
  samples,
});

/** Gives a table the statistics of rows that it does not hold. */
export function analyze(env: TableEnvironment, name: string, rows: readonly Row[]) {
  const table = tableOf(env, name);
  env.setStatistics(name, statisticsToJson(collectStatistics(rows, allColumnsOf(table)), table));
}

export function assertWithin(factor: number, estimate: number | undefined, truth: number, what = '') {
  const [a, b] = [Math.max(1, estimate ?? Number.NaN), Math.max(1, truth)];
  assert.ok(Math.max(a / b, b / a) <= factor, `${what}: ${estimate} is not within a factor of ${factor} of ${truth}`);
}
