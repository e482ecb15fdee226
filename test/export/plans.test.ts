// Random queries: the exported SQL must give what the reference evaluator gives for the query as it was written.
import * as assert from 'uvu/assert';
import { evaluatePhysical } from '../../src/eval/index.ts';
import { countedAt, duckdbCounts } from '../../src/export/duckdb/counts.ts';
import { duckdbLiteral } from '../../src/export/duckdb/literals.ts';
import { duckdbQuery } from '../../src/export/duckdb/query.ts';
import { literal } from '../../src/rel/expr/expr.ts';
import { nodesOf } from '../../src/rel/physical/index.ts';
import type { Table } from '../../src/rel/table.ts';
import { isAmong, mismatch } from '../../src/verify/compare.ts';
import { orRuntimeError, outcomesOf, worldOf } from '../../src/verify/outcomes.ts';
import type { Database } from '../../src/verify/tables.ts';
import { duckdbSuite } from './duckdb.ts';
import { checkQueries } from './random.ts';

const { test, run, typedRows } = duckdbSuite('exported plans');

/** A table is a list of values, of which a first row of NULLs gives the types. */
const settingFor = (database: Database) => ({
  timeZone: 'UTC',
  relationOf({ path, fields }: Table) {
    const rows = [fields.map(() => null), ...(database.get(path[2]) ?? [])].map(
      (row) => `(${row.map((value, i) => duckdbLiteral(literal(value, fields[i].type)))})`,
    );
    return `SELECT * FROM (VALUES ${rows}) OFFSET 1`;
  },
});

test('DuckDB gives the rows of the query, in its order and its types', async () => {
  const { plans } = await checkQueries('The SQL for DuckDB', 100, async (each) => {
    const { query, database } = each;
    const expected = outcomesOf(query, { database });
    if (!expected.isComplete) return 'undecided';
    const exported = duckdbQuery(each.plan(), settingFor(database));
    const rows = await typedRows(
      exported,
      query.columns.map(({ type }) => type),
    ).catch((error: Error) => error);
    if (rows instanceof Error) return { fault: `${exported}\n${rows.message}` };
    return isAmong(rows, expected) ? 'holds' : { fault: `${exported}\n${mismatch(query, expected, rows)}` };
  });
  assert.ok(plans >= 70);
});

test('DuckDB counts the rows of each operator as the evaluator does', async () => {
  await checkQueries('The counts', 50, async (each) => {
    const { query, database } = each;
    const { isComplete, hasTies } = outcomesOf(query, { database });
    const operators = [...new Set(nodesOf([each.plan()]).map(countedAt))];
    const outputs = orRuntimeError(() => evaluatePhysical(operators, worldOf({ database }), 1));
    if (!isComplete || hasTies || !Array.isArray(outputs)) return 'undecided';
    const sql = duckdbCounts(operators, settingFor(database));
    const wrong = (await run(sql)).find(([i, count]) => Number(count) !== outputs[Number(i)].length);
    return wrong ? { fault: `${sql}\nThe count ${wrong} is wrong.` } : 'holds';
  });
});

test.run();
