import { DuckDBInstance } from '@duckdb/node-api';
import { suite } from 'uvu';
import { fromDuckDB } from '../../src/engines/duckdb/values.ts';
import { duckdbType } from '../../src/export/duckdb/text.ts';
import type { SqlType } from '../../src/rel/types/type.ts';

/** A suite whose tests share a plain DuckDB, in a time zone that no test's session has. */
export function duckdbSuite(name: string) {
  const test = suite(name);
  let instance: DuckDBInstance;
  let connection: Awaited<ReturnType<DuckDBInstance['connect']>>;
  test.before(async () => {
    instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
    connection = await instance.connect();
    await connection.run("SET TimeZone = 'Pacific/Chatham'");
  });
  test.after(() => {
    connection.closeSync();
    instance.closeSync();
  });

  const run = async (sql: string) => (await connection.runAndReadAll(sql)).getRows();

  /** The rows of a query, whose columns must have DuckDB's types for `types`. */
  async function typedRows(sql: string, types: readonly SqlType[]) {
    const reader = await connection.runAndReadAll(sql);
    const spelling = (type: unknown) =>
      String(type)
        .replaceAll('TIMESTAMP WITH TIME ZONE', 'TIMESTAMPTZ')
        .replace(/INTEGER/g, 'INT')
        .replace(/[ "]/g, '');
    for (const [i, type] of types.entries()) {
      const [actual, expected] = [reader.columnType(i), duckdbType(type)].map(spelling);
      if (actual !== expected) throw new TypeError(`column ${i + 1} is ${actual}, not ${expected}`);
    }
    return reader.getRows().map((row) => types.map((type, i) => fromDuckDB(row[i], type)));
  }
  return { test, run, typedRows };
}
