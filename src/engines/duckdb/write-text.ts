// What the writers of CSV and JSON share. Their lines are made in SQL, with values spelt as Flink reads them.
import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { amountOf } from '../../export/duckdb/moments.ts';
import { quoteName } from '../../export/duckdb/text.ts';
import { fieldOf } from '../../export/duckdb/translation.ts';
import { isApproximate, isBinary, isInterval, isTimestamp } from '../../rel/types/families.ts';
import type { Field, SqlType } from '../../rel/types/type.ts';
import type { Cell, Encoding } from './encoding.ts';

/** Of a value that has no parts. */
export function textOf(sql: string, type: SqlType, { json }: FileOptions): string {
  if (isBinary(type)) return `to_base64(${sql})`;
  if (isInterval(type)) return `${amountOf(sql, type)}::VARCHAR`;
  const text = `${sql}::VARCHAR`;
  if (isApproximate(type)) return `replace(regexp_replace(${text}, '-?nan', 'NaN'), 'inf', 'Infinity')`;
  // DuckDB leaves out the zero before the point.
  if (type.kind === 'DECIMAL' && type.precision === type.scale) return `replace(${text}, '.', '0.')`;
  if (type.kind === 'DATE') return inIsoYears(sql);
  if (!isTimestamp(type)) return text;
  const moment = type.kind === 'TIMESTAMP_LTZ' ? `(${inIsoYears(`${sql}::TIMESTAMP`)} || 'Z')` : inIsoYears(sql);
  return json.isoTimestamps ? `replace(${moment}, ' ', 'T')` : moment;
}

/** DuckDB writes the year 0 as 1 BC, and no sign before a fifth digit. */
function inIsoYears(sql: string): string {
  const year = `printf(CASE WHEN year(${sql}) = 0 THEN '%04d' ELSE '%+05d' END, year(${sql}))`;
  const rest = String.raw`regexp_replace(${sql}::VARCHAR, '^\d+| \(BC\)', '', 'g')`;
  return `CASE WHEN ${sql}::DATE BETWEEN '0001-01-01' AND '9999-12-31' THEN ${sql}::VARCHAR ELSE ${year} || ${rest} END`;
}

export const cellsOf = (row: string, fields: readonly Field[]): Cell[] =>
  fields.map((field, i) => ({ ...field, sql: fieldOf(row, i) }));

/** Writes each line as it is. */
export const linesOf = (line: string, header?: string): Encoding => ({
  items: `${line} AS ${quoteName(header ?? 'line')}`,
  settings: `FORMAT csv, COMPRESSION none, QUOTE '', ESCAPE '', HEADER ${header !== undefined}`,
});
