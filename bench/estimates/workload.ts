import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { duckdb } from '../../src/engines/duckdb/index.ts';
import { TableEnvironment } from '../../src/index.ts';
import type { Table } from '../../src/rel/table.ts';
import { visitPlans } from '../../src/rel/transform.ts';
import type { SqlType } from '../../src/rel/types/type.ts';
import { quoteText } from '../../src/support/text.ts';

export interface Query {
  readonly sql: string;
  readonly tables: number;
  /** The true count. DuckDB finds it where it is not given. */
  readonly rows?: number;
}

export interface Workload {
  readonly folder: string;
  readonly env: TableEnvironment;
  readonly tables: readonly Table[];
  readonly queries: readonly Query[];
}

/** A folder with schema.sql, the CSV files with header rows that it names, and queries.jsonl. */
export async function readWorkload(folder: string): Promise<Workload> {
  const env = TableEnvironment.create({ mode: 'batch', engine: duckdb() });
  await env.executeScript(readFileSync(join(folder, 'schema.sql'), 'utf8'));
  const names = (await env.executeSql('SHOW TABLES')).rows;
  const tables: Table[] = [];
  visitPlans(
    names.flatMap(([name]) => env.planSql(`SELECT * FROM \`${name}\``).logical),
    (node) => {
      if (node.kind === 'Scan') tables.push(node.table);
    },
  );
  const lines = readFileSync(join(folder, 'queries.jsonl'), 'utf8').split('\n').filter(Boolean);
  return { folder, env, tables, queries: lines.map((line) => JSON.parse(line)) };
}

export const nameOf = ({ path }: Table): string => path[2];

export const fileOf = ({ options }: Table, folder: string): string => join(folder, options.get('path') ?? '');

function standardType(type: SqlType): string {
  if (type.kind === 'DECIMAL') return `DECIMAL(${type.precision}, ${type.scale})`;
  return (
    { DOUBLE: 'DOUBLE PRECISION', FLOAT: 'REAL', TINYINT: 'SMALLINT', CHAR: 'VARCHAR' }[String(type.kind)] ?? type.kind
  );
}

/** DDL that DuckDB and PostgreSQL both take. Names are left unquoted, as in the queries. */
export function standardDdl(table: Table): string {
  const columns = table.fields.map(({ name, type }) => `${name} ${standardType(type)}`);
  const key = table.primaryKey.map((field) => table.fields[field].name);
  return `CREATE TABLE ${nameOf(table)} (${[...columns, ...(key.length > 0 ? [`PRIMARY KEY (${key})`] : [])].join(', ')})`;
}

export const standardSql = ({ sql }: Query): string => sql.replaceAll('`', '');

export async function countRows(connection: DuckDBConnection, query: Query): Promise<number> {
  return Number((await connection.runAndReadAll(`SELECT count(*) FROM (${standardSql(query)})`)).getRows()[0][0]);
}

export async function loadIntoDuckDB(connection: DuckDBConnection, { tables, folder }: Workload): Promise<void> {
  for (const table of tables) {
    await connection.run(
      `${standardDdl(table)}; COPY ${nameOf(table)} FROM ${quoteText(fileOf(table, folder))} (HEADER)`,
    );
  }
  await connection.run('ANALYZE');
}
