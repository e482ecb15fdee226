// Prints the q-errors of Scoria's row estimates beside DuckDB's and, with --postgres, PostgreSQL's.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { qError } from '../../src/support/numbers.ts';
import { generateWorkload } from './generate.ts';
import { postgresEstimates } from './postgres.ts';
import { randomQueries } from './random-queries.ts';
import { countRows, loadIntoDuckDB, nameOf, type Query, readWorkload, standardSql, type Workload } from './workload.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    postgres: { type: 'boolean' },
    random: { type: 'string' },
    worst: { type: 'string', default: '0' },
  },
});

async function scoriaEstimates({ env: root, tables, queries }: Workload, samples: boolean): Promise<number[]> {
  const env = root.fork();
  await env.executeSql(`SET 'scoria.statistics.samples-enabled' = '${samples}'`);
  for (const table of tables)
    await env.executeSql(`ANALYZE TABLE \`${nameOf(table)}\` COMPUTE STATISTICS FOR ALL COLUMNS`);
  return queries.map(({ sql }) => env.planSql(sql).rowCount);
}

async function duckdbEstimate(connection: DuckDBConnection, query: Query): Promise<number> {
  const [[, plan]] = (await connection.runAndReadAll(`EXPLAIN (FORMAT JSON) ${standardSql(query)}`)).getRows();
  const [root] = JSON.parse(String(plan));
  return Number(root.extra_info['Estimated Cardinality'] ?? 0);
}

function percentiles(errors: readonly number[]): string {
  const ascending = errors.toSorted((a, b) => a - b);
  return [0.5, 0.9, 0.99].map((rank) => ascending[Math.ceil(rank * errors.length) - 1]?.toFixed(2) ?? '-').join(' / ');
}

async function compare(connection: DuckDBConnection, workload: Workload): Promise<void> {
  const { queries } = workload;
  const [truths, duckdb]: number[][] = [[], []];
  for (const query of queries) {
    truths.push(query.rows ?? (await countRows(connection, query)));
    duckdb.push(await duckdbEstimate(connection, query));
  }
  const estimates = {
    Scoria: await scoriaEstimates(workload, true),
    'Scoria, samples off': await scoriaEstimates(workload, false),
    DuckDB: duckdb,
    ...(flags.postgres && { PostgreSQL: await postgresEstimates(workload) }),
  };
  const rowOf = (estimated: readonly number[]): Record<string, string> => {
    const errors = estimated.map((estimate, i) => qError(estimate, truths[i]));
    const [single, joins] = [true, false].map((isSingle) =>
      errors.filter((_, i) => isSingle === (queries[i].tables === 1)),
    );
    return { [`one table (${single.length})`]: percentiles(single), [`joins (${joins.length})`]: percentiles(joins) };
  };
  console.log('q-error, p50 / p90 / p99');
  console.table(Object.fromEntries(Object.entries(estimates).map(([system, estimated]) => [system, rowOf(estimated)])));
  const errorOf = (i: number): number => qError(estimates.Scoria[i], truths[i]);
  for (const i of [...queries.keys()].sort((a, b) => errorOf(b) - errorOf(a)).slice(0, Number(flags.worst))) {
    console.log(`${Math.round(estimates.Scoria[i])} for ${truths[i]}: ${queries[i].sql}`);
  }
}

const connection = await (await DuckDBInstance.create()).connect();
const scratch = mkdtempSync(join(tmpdir(), 'scoria-estimates-'));
try {
  if (positionals.length === 0) await generateWorkload(connection, scratch);
  const folder = resolve(positionals[0] ?? scratch);
  // The schema's paths are relative.
  process.chdir(folder);
  const workload = await readWorkload(folder);
  await loadIntoDuckDB(connection, workload);
  const queries = flags.random ? await randomQueries(connection, workload, Number(flags.random)) : workload.queries;
  await compare(connection, { ...workload, queries });
  await workload.env.close();
} finally {
  process.chdir(tmpdir());
  rmSync(scratch, { recursive: true });
}
