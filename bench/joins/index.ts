// Judges join orders on a real engine: DuckDB runs Scoria's plan as it is, and then its own.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableEnvironment } from 'scoria';
import { quoteName, quoteText } from '../../src/support/text.ts';
import { geometricMean, median, millisecondsOf, rounded } from '../figures.ts';
import { forDuckDB, forEachWorkload } from '../workload/index.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { queries: { type: 'boolean' }, time: { type: 'boolean' } },
});

/** Filters that a join sends to a scan at run time would hide a bad order. */
const OWN_ORDER = 'join_filter_pushdown';
const GIVEN_ORDER = `join_order,build_side_probe_side,${OWN_ORDER}`;
/** Keeps a handful of rows from counting as a large ratio. */
const FLOOR = 100;
const TIMED_RUNS = 3;

interface Profile {
  readonly operator_type?: string;
  readonly operator_cardinality?: number;
  readonly children: readonly Profile[];
}

interface Outcome {
  readonly rows: number;
  readonly milliseconds: number;
}

function rowsLeavingJoins({ operator_type = '', operator_cardinality = 0, children }: Profile): number {
  const own = /JOIN|CROSS_PRODUCT/.test(operator_type) ? operator_cardinality : 0;
  return children.reduce((rows, child) => rows + rowsLeavingJoins(child), own);
}

const scratch = mkdtempSync(join(tmpdir(), 'scoria-joins-'));
const PROFILE = join(scratch, 'profile.json');

async function run(connection: DuckDBConnection, sql: string, disabled: string): Promise<Outcome> {
  await connection.run(`SET disabled_optimizers = '${disabled}'`);
  const times: number[] = [];
  while (times.length < (flags.time ? TIMED_RUNS : 1)) times.push(await millisecondsOf(() => connection.run(sql)));
  return { rows: FLOOR + rowsLeavingJoins(JSON.parse(readFileSync(PROFILE, 'utf8'))), milliseconds: median(times) };
}

/** Exported SQL reads a table by name unless it is in files, and both plans are to read DuckDB's own tables. */
async function withNamedTables(env: TableEnvironment): Promise<TableEnvironment> {
  for (const [name] of (await env.executeSql('SHOW TABLES')).rows) {
    const alter = `ALTER TABLE ${quoteName(String(name))}`;
    await env.executeScript(
      `${alter} RESET ('path', 'format'); ${alter} SET ('connector' = 'values', 'bounded' = 'true')`,
    );
  }
  return env;
}

const summary: Record<string, object> = {};
try {
  await forEachWorkload(positionals, async ({ name, cases, connection, data }) => {
    if (!data) throw new Error(`Name the folder with the data too: ${name}=FOLDER`);
    await connection.run(`SET enable_profiling = 'json'; SET profiling_output = ${quoteText(PROFILE)}`);
    const results: { query: string; Scoria: number; DuckDB: number; rows: number; time: number }[] = [];
    for (const { name: query, sql, env } of cases.filter(({ mode }) => mode === 'batch')) {
      const exported = (await withNamedTables(env)).planSql(sql).toSql('duckdb');
      // Flink's meaning makes an error of some things that DuckDB lets pass, such as a division by zero.
      const ours = await run(connection, exported, GIVEN_ORDER).catch((error) =>
        console.warn(`${query} is left out: ${error.message}`),
      );
      if (!ours) continue;
      const theirs = await run(connection, forDuckDB(sql), OWN_ORDER);
      const [rows, time] = [ours.rows / theirs.rows, ours.milliseconds / theirs.milliseconds].map(rounded);
      results.push({ query, Scoria: ours.rows, DuckDB: theirs.rows, rows, time });
    }
    results.sort((a, b) => b.rows - a.rows);
    if (flags.queries) console.table(results);
    summary[name] = {
      queries: results.length,
      'rows out of joins': rounded(geometricMean(results.map(({ rows }) => rows))),
      median: median(results.map(({ rows }) => rows)),
      worst: `${results[0].rows} (${results[0].query})`,
      ...(flags.time && { 'run time': rounded(geometricMean(results.map(({ time }) => time))) }),
    };
  });
} finally {
  rmSync(scratch, { recursive: true });
}
console.log("Scoria's plan over DuckDB's, geometric means");
console.table(summary);
