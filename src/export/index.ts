import { RUNTIME_MODE } from '../options/planner.ts';
import { LOCAL_TIME_ZONE } from '../options/session.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import type { Field } from '../rel/types/type.ts';
import { type BindContext, columnsOfQuery } from '../sql/bind.ts';
import { parseQuery } from '../sql/parse.ts';
import { fail, unsupported } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';
import type { DuckDBSetting } from './duckdb/dialect.ts';
import { duckdbStatement } from './duckdb/query.ts';
import { type FlinkSetting, flinkStatement } from './flink/statement.ts';

const DIALECTS = ['duckdb', 'flink'] as const;

export type SqlDialect = (typeof DIALECTS)[number];

/** A statement's physical plans as SQL. */
export function toSql(
  roots: readonly PhysicalNode[],
  dialect: SqlDialect,
  context: BindContext,
  columns: readonly Field[],
  select?: FlinkSetting['select'],
): string {
  const { catalog, options } = context;
  if (!DIALECTS.includes(dialect)) {
    const hint = didYouMean(String(dialect), DIALECTS) ?? `choose from ${DIALECTS.join(', ')}`;
    fail('USAGE', `there is no SQL dialect '${dialect}'`, undefined, hint);
  }
  if (dialect === 'flink') {
    const columnsOf = (text: string): readonly Field[] =>
      columnsOfQuery(parseQuery({ text, name: 'the SQL for Flink' }), context);
    return flinkStatement(roots, { catalog, columns, columnsOf, select });
  }
  if (options.get(RUNTIME_MODE) !== 'batch')
    unsupported('a streaming plan in SQL for DuckDB', undefined, "SET 'execution.runtime-mode' = 'batch'");
  const setting: DuckDBSetting = {
    timeZone: options.get(LOCAL_TIME_ZONE),
    statisticsOf: ({ path }) => catalog.table(path).statistics,
  };
  return roots.map((root) => duckdbStatement(root, setting)).join(';\n');
}
