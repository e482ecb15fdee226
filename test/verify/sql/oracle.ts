// DuckDB shares no code with Scoria, so agreeing with it checks the parser, the binder and the evaluator too.
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { AS_FLINK } from '../../../bench/export/compare.ts';
import type { Root } from '../../../src/rel/logical/index.ts';
import { visitPlans } from '../../../src/rel/transform.ts';
import { isNumeric } from '../../../src/rel/types/families.ts';
import { fromPublicValue } from '../../../src/rel/values/convert.ts';
import type { Row, Value } from '../../../src/rel/values/value.ts';
import type { Choices } from '../../../src/verify/choices.ts';
import { isAmong, mismatch } from '../../../src/verify/compare.ts';
import { outcomesOf } from '../../../src/verify/outcomes.ts';
import { printDatabase, printType, printValue } from '../../../src/verify/print.ts';
import { checkAsyncProperty, type RunOptions, type Verdict } from '../../../src/verify/property.ts';
import { type Database, generateDatabase } from '../../../src/verify/tables.ts';
import { generateSql } from './queries.ts';
import { bind, SQL_TABLES } from './schema.ts';

/** Flink's integer division, average and order of NULLs. DuckDB's own optimizer is not on trial. */
const SETUP = `
  SET threads = 1;
  ${AS_FLINK};
  CREATE MACRO integer_avg(x) AS CAST(trunc(avg(x)) AS BIGINT);
  PRAGMA disable_optimizer;`;

interface Case {
  readonly sql: string;
  readonly query: Root;
  readonly database: Database;
}

/** On overflow Flink wraps around, and DuckDB fails or widens. */
const tamed = (value: Value): Value =>
  typeof value === 'number' ? value % 100 : typeof value === 'bigint' ? value % 1000n : value;

function build(choices: Choices): Case {
  const sql = generateSql(choices);
  const query = bind(sql);
  const tables = [...generateDatabase(choices, query)];
  return { sql, query, database: new Map(tables.map(([name, rows]) => [name, rows.map((row) => row.map(tamed))])) };
}

function scriptOf(database: Database): string {
  const statements = SQL_TABLES.map(({ name, fields }) => {
    const literal = (value: Value, i: number) =>
      fields[i].type.kind === 'DOUBLE' ? 'NULL' : printValue(value, fields[i].type);
    const rows = (database.get(name) ?? []).map((row) => `(${row.map(literal).join(', ')})`);
    return `DELETE FROM ${name};${rows.length > 0 ? ` INSERT INTO ${name} VALUES ${rows.join(', ')};` : ''}`;
  });
  return statements.join('\n');
}

/** There DuckDB gets GROUPING wrong for the row that an empty input gives. */
function hasCorrelatedGroupingSets(query: Root): boolean {
  let found = false;
  visitPlans([query], (node) => {
    found ||= node.kind === 'GroupingSets' && !node.outerColumns.isEmpty;
  });
  return found;
}

async function judge(duckdb: DuckDBConnection, { sql, query, database }: Case): Promise<Verdict> {
  if (hasCorrelatedGroupingSets(query)) return 'undecided';
  const ours = outcomesOf(query, { database });
  if (!ours.isComplete) return ours.error ? { fault: `The evaluator failed: ${ours.error.reason}` } : 'undecided';
  await duckdb.run(scriptOf(database));
  // It refuses some correlated subqueries, as in the ON of an outer join.
  const reader = await duckdb.runAndReadAll(sql.replaceAll('AVG(', 'integer_avg(')).catch(() => undefined);
  if (!reader) return 'undecided';
  const theirs = reader.getRows().map(
    (row): Row =>
      row.map((value, i) => {
        const { type } = query.columns[i];
        return fromPublicValue(value !== null && isNumeric(type) ? String(value) : value, type);
      }),
  );
  return isAmong(theirs, ours)
    ? 'holds'
    : { fault: `DuckDB's rows are the actual ones. ${mismatch(query, ours, theirs)}` };
}

export async function checkAgainstDuckDb(options: RunOptions) {
  const instance = await DuckDBInstance.create();
  const duckdb = await instance.connect();
  try {
    await duckdb.run(SETUP);
    for (const { name, fields } of SQL_TABLES) {
      await duckdb.run(
        `CREATE TABLE ${name} (${fields.map((field) => `${field.name} ${printType(field.type).replace('(2147483647)', '')}`).join(', ')})`,
      );
    }
    const describe = ({ sql, database }: Case) => `${sql}\n${printDatabase(database)}`;
    const property = { name: 'The binder or the evaluator', build, describe, identify: ({ sql }: Case) => sql };
    return await checkAsyncProperty({ ...property, judge: (each) => judge(duckdb, each) }, options);
  } finally {
    duckdb.closeSync();
    instance.closeSync();
  }
}
