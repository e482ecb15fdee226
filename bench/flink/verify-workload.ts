// ANALYZE and the queries of a workload, on Flink and on DuckDB.
import assert from 'node:assert/strict';
import { TableEnvironment } from 'scoria';
import { flink } from 'scoria/flink';
import { rounded } from '../figures.ts';
import type { Case, Workload } from '../workload/index.ts';
import { runChecks } from './report.ts';
import { analyzeStatement, bagOf, schemaFor, tablesOf } from './workload.ts';

/** Distinct counts come from a sketch, whose standard error is 1%. */
const NDV_TOLERANCE = 0.05;

/** Compares what SHOW STATS gives in two environments, and returns the largest relative difference in a distinct count. */
export async function compareStatistics(
  subject: string,
  ours: TableEnvironment,
  theirs: TableEnvironment,
): Promise<number> {
  const [found, expected] = await Promise.all([ours, theirs].map((env) => env.executeSql(`SHOW STATS FOR ${subject}`)));
  const ndv = found.columns.findIndex(({ name }) => name === 'ndv');
  const exact = ({ rows }: typeof found): string[] => bagOf(rows.map((row) => row.toSpliced(ndv, 1)));
  assert.deepEqual(exact(found), exact(expected));
  const errors = found.rows.map((row, i) => {
    const [a, b] = [Number(row[ndv]), Number(expected.rows[i][ndv])];
    const error = a === b ? 0 : Math.abs(a / b - 1);
    assert.ok(error <= NDV_TOLERANCE, `${row[0]} has ${a} distinct values, not ${b}`);
    return error;
  });
  return Math.max(...errors);
}

export async function verifyWorkload(gateway: string, workload: Workload): Promise<void> {
  if (!workload.data) throw new Error(`${workload.name} needs its data: give FOLDER=DATA`);
  const cases = workload.cases.filter(({ mode }) => mode === 'batch');
  const there = TableEnvironment.create({ mode: 'batch', engine: flink({ gateway }) });
  await there.executeScript(schemaFor(workload).join(';\n'));

  let worst = 0;
  async function analyze(table: string): Promise<void> {
    await there.executeSql(analyzeStatement(table));
    worst = Math.max(worst, await compareStatistics(`\`${table}\``, there, cases[0].env));
  }
  const tables = await tablesOf(workload);
  await runChecks(
    `${workload.name}, statistics of tables`,
    tables.map((table) => [table, () => analyze(table)]),
  );
  console.log(`${workload.name}: distinct counts differ by at most ${rounded(100 * worst)}%`);

  async function compareRows({ setup, sql, env }: Case): Promise<void> {
    const results = await there.fork().executeScript([...setup, sql].join(';\n'));
    assert.deepEqual(bagOf(results[setup.length].rows), bagOf((await env.executeSql(sql)).rows));
  }
  await runChecks(
    `${workload.name}, rows of queries`,
    cases.map((each) => [each.name, () => compareRows(each)]),
  );
  await there.close();
}
