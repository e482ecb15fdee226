// A workload, loaded into both Scoria and DuckDB.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { ScoriaError, TableEnvironment } from 'scoria';
import { duckdb } from 'scoria/duckdb';
import { splitStatements } from '../../src/sql/parse.ts';
import { textOf } from '../../src/support/source.ts';
import { quote } from '../../src/support/text.ts';

export interface Case {
  readonly name: string;
  readonly mode: 'batch' | 'streaming';
  readonly sql: string;
  /** The statements that come before it, after the schema. */
  readonly setup: readonly string[];
  /** Has the schema, its statistics, and whatever the case has set up. */
  readonly env: TableEnvironment;
}

export interface Workload {
  readonly name: string;
  /** The statements of schema.sql. */
  readonly schema: readonly string[];
  /** Where the tables' files are, if there are any. */
  readonly data?: string;
  /** Those that have a plan. */
  readonly cases: readonly Case[];
  /** Has the same tables, as its own. */
  readonly connection: DuckDBConnection;
}

const SHOP = fileURLToPath(new URL('shop', import.meta.url));

export const statementsOf = (text: string): string[] => splitStatements({ text }).map(textOf);

/** A query of the workload in DuckDB's dialect. */
export const forDuckDB = (sql: string): string => sql.replaceAll('`', '"');

/** Loads each `FOLDER` or `FOLDER=DATA` in turn, or else our own workload, and hands it to `use`. */
export async function forEachWorkload(
  specs: readonly string[],
  use: (workload: Workload) => Promise<void>,
): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), 'scoria-bench-'));
  const start = process.cwd();
  try {
    for (const spec of specs.length > 0 ? specs : [`${SHOP}=${await generateShop(scratch)}`]) {
      const [folder, data] = spec.split('=').map((path) => resolve(start, path));
      // The tables' paths are relative to the data.
      process.chdir(data ?? start);
      const instance = await DuckDBInstance.create();
      const env = TableEnvironment.create({ mode: 'batch', engine: duckdb() });
      await use(await load(folder, data, env, await instance.connect()));
      await env.close();
      instance.closeSync();
    }
  } finally {
    process.chdir(start);
    rmSync(scratch, { recursive: true });
  }
}

async function generateShop(folder: string): Promise<string> {
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(readFileSync(join(SHOP, 'data.sql'), 'utf8'));
  for (const [name] of (await connection.runAndReadAll('SHOW TABLES')).getRowsJS()) {
    await connection.run(`COPY ${name} TO ${quote(join(folder, `${name}.parquet`), "'")}`);
  }
  return folder;
}

async function load(
  folder: string,
  data: string | undefined,
  env: TableEnvironment,
  connection: DuckDBConnection,
): Promise<Workload> {
  const read = (file: string): string =>
    existsSync(join(folder, file)) ? readFileSync(join(folder, file), 'utf8') : '';
  const blocks = read('cases.sql')
    .split(/^-- case: /m)
    .slice(1);
  if (blocks.length === 0) throw new Error(`${folder} has no cases.sql with a line such as "-- case: q1 batch"`);
  const schema = read('schema.sql');
  await env.executeScript(schema);
  if (blocks.some((block) => /^\S+ +batch/.test(block))) {
    for (const [table] of (await env.executeSql('SHOW TABLES')).rows)
      await copyTable(String(table), data, env, connection).catch((error) => {
        // A workload of streams has tables that no batch query reads.
        if (data) throw error;
      });
  }
  const cases: Case[] = [];
  for (const block of blocks) cases.push(...(await caseOf(block, env.fork())));
  return { name: basename(folder), schema: statementsOf(schema), data, cases, connection };
}

async function copyTable(
  table: string,
  data: string | undefined,
  env: TableEnvironment,
  connection: DuckDBConnection,
): Promise<void> {
  const { columns } = env.planSql(`SELECT * FROM ${quote(table, '`')}`);
  const definitions = columns.map(({ name, type }) => `${quote(name, '"')} ${type.replace('STRING', 'VARCHAR')}`);
  await connection.run(`CREATE TABLE ${quote(table, '"')} (${definitions.join(', ')})`);
  if (!data) return;
  await connection.run(`INSERT INTO ${quote(table, '"')} FROM ${quote(join(data, `${table}.parquet`), "'")}`);
  await connection.run(`ANALYZE ${quote(table, '"')}`);
  await env.executeSql(`ANALYZE TABLE ${quote(table, '`')} COMPUTE STATISTICS FOR ALL COLUMNS`);
}

/** A case starts with its name and mode. Its last statement is the one to plan, and the others set it up. */
async function caseOf(block: string, env: TableEnvironment): Promise<Case[]> {
  const [name, mode] = block.split(/\s+/, 2) as [string, Case['mode']];
  const text = block.slice(block.indexOf('\n'));
  const statements = statementsOf(text);
  const sql = statements.pop() ?? '';
  try {
    for (const statement of [`SET 'execution.runtime-mode' = '${mode}'`, ...statements])
      await env.executeSql(statement);
    env.planSql(sql);
    return [{ name, mode, sql, setup: statements, env }];
  } catch (error) {
    if (error instanceof ScoriaError) return [];
    throw error;
  }
}
