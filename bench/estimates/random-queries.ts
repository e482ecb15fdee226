import type { DuckDBConnection } from '@duckdb/node-api';
import type { Table } from '../../src/rel/table.ts';
import { isRanged } from '../../src/stats/survey.ts';
import { mix } from '../../src/support/hash.ts';
import { quoteText } from '../../src/support/text.ts';
import { countRows, nameOf, type Query, type Workload } from './workload.ts';

const COMPARISONS = ['<=', '>=', '<=', '>=', '=', '>', '<>'];
const MOST_FILTERS = 3;
const JOIN_CONDITION = /\w+\.`?\w+`? *= *[a-z_]\w*\.`?\w+`?/gi;

type Cells = readonly (string | null)[];

/**
 * The workload's joins, under random filters on columns that none of its
 * queries joins on. Constants come from the data. Queries without rows are dropped.
 */
export async function randomQueries(connection: DuckDBConnection, workload: Workload, count: number): Promise<Query[]> {
  let draws = 0;
  const below = (limit: number): number => (mix(mix(mix(1, draws++), 2), 3) >>> 0) % limit;
  const pick = <T>(items: readonly T[]): T => items[below(items.length)];
  const keys = new Set(workload.queries.flatMap(({ sql }) => joinsOf(sql).flatMap((join) => join.match(/\w+/g) ?? [])));
  const examples = new Map<Table, Cells[]>();
  for (const table of workload.tables) {
    const sql = `SELECT COLUMNS(*)::VARCHAR FROM ${nameOf(table)} ORDER BY hash(rowid) LIMIT 1000`;
    examples.set(table, (await connection.runAndReadAll(sql)).getRows() as Cells[]);
  }

  const filtersOn = (item: string, least: number): string[] => {
    const words = item.trim().split(/\s+/);
    const table = workload.tables.find((each) => nameOf(each) === words[0]);
    if (!table) throw new Error(`--random needs queries of the form SELECT ... FROM t a, u b WHERE ...: ${item}`);
    const fields = table.fields.filter(({ name }, i) => !keys.has(name) && !table.primaryKey.includes(i));
    return Array.from({ length: fields.length && least + below(MOST_FILTERS) }, () => {
      const field = pick(fields);
      const value = pick(examples.get(table) ?? [])[table.fields.indexOf(field)];
      const column = `${words.at(-1)}.\`${field.name}\``;
      if (value === null) return `${column} IS NULL`;
      if (!isRanged(field.type)) return `${column} ${pick(['=', '<>'])} ${quoteText(value)}`;
      const literal = /^(DATE|TIME)/.test(field.type.kind) ? `${field.type.kind} ${quoteText(value)}` : value;
      return `${column} ${pick(COMPARISONS)} ${literal}`;
    });
  };

  const queries: Query[] = [];
  for (let tries = 0; queries.length < count && tries < 10 * count; tries++) {
    const { sql: model, tables } = pick(workload.queries);
    const from = /\bFROM (.*?)(?: WHERE |$)/i.exec(model)?.[1] ?? '';
    const filters = from.split(',').flatMap((item) => filtersOn(item, tables === 1 ? 1 : 0));
    const sql = `SELECT 1 FROM ${from} WHERE ${[...joinsOf(model), ...filters].join(' AND ') || 'TRUE'}`;
    const rows = await countRows(connection, { sql, tables });
    if (rows > 0) queries.push({ sql, tables, rows });
  }
  return queries;
}

/** The equalities between columns of two tables. */
const joinsOf = (sql: string): string[] => sql.match(JOIN_CONDITION) ?? [];
