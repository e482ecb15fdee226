import { duckdbType, literalGlob, quoteName, quoteText } from '../../export/duckdb/text.ts';
import { isBinary, isCharacter, isInteger, isNumeric, isTimestamp } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { BIGINT, type Field, type SqlType, STRING } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';
import { counted } from '../../support/text.ts';
import { shownPath } from '../files/faults.ts';
import { readingData } from './faults.ts';
import type { Job } from './job.ts';

export const pathList = (paths: readonly string[]): string =>
  `[${paths.map((path) => quoteText(literalGlob(path))).join(', ')}]`;

/** A SELECT of some fields, found by name, and of each row's file. Only the files' footers are read here. */
export async function readParquet(job: Job, paths: readonly string[], fields: readonly Field[]): Promise<string> {
  const subject = shownPath(paths[0]) + (paths.length > 1 ? ' and the files beside it' : '');
  const source = `read_parquet(${pathList(paths)}, hive_partitioning = false, union_by_name = true)`;
  const described = await readingData(subject, job.query(`DESCRIBE FROM ${source}`, [STRING, STRING]));
  const found = new Map(described.map(([name, type]) => [String(name).toLowerCase(), String(type)]));
  const items = fields.map(({ name, type }) => {
    const actual = found.get(name.toLowerCase());
    if (!actual)
      fail(
        'BAD_DATA',
        `there is no column '${name}' in ${subject}`,
        undefined,
        didYouMean(
          name,
          described.map(([each]) => String(each)),
        ),
      );
    if (suits(actual, type)) return converted(quoteName(name), actual, type);
    return fail(
      'BAD_DATA',
      `the column '${name}' in ${subject} is ${actual}, not ${typeName(type)}`,
      undefined,
      'declare it as it is stored, and CAST it in a computed column',
    );
  });
  await checkNulls(
    job,
    paths,
    fields.filter(({ nullable }) => !nullable),
  );
  if (found.has('file_index') && paths.length > 1)
    fail('UNSUPPORTED', `DuckDB cannot tell ${subject} apart, since they have a column 'file_index'`);
  return `SELECT ${[...items, paths.length > 1 ? 'file_index::INT' : '0'].join(', ')} FROM ${source}`;
}

/** Whether DuckDB's cast keeps the values' meaning. One that overflows fails. */
function suits(actual: string, type: SqlType): boolean {
  if (actual === '"NULL"') return true;
  if (isInteger(type)) return /^U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT|DECIMAL\(\d+,0\))$/.test(actual);
  if (isNumeric(type))
    return /^(U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|DECIMAL\([\d,]+\)|FLOAT|DOUBLE)$/.test(actual);
  if (isCharacter(type) || isBinary(type)) return /^(VARCHAR|BLOB|UUID|JSON)$/.test(actual);
  if (isTimestamp(type)) return /^(DATE|TIMESTAMP[\w ]*)$/.test(actual);
  if (type.kind === 'TIME') return /^TIME(_NS| WITH TIME ZONE)?$/.test(actual);
  if (type.kind === 'ARRAY') return actual.endsWith('[]') && suits(actual.slice(0, -2), type.element.type);
  return actual.split('(')[0] === duckdbType(type).split('(')[0] && !actual.endsWith('[]');
}

function converted(column: string, actual: string, type: SqlType): string {
  if (actual === 'BLOB' && isCharacter(type)) return `decode(${column})`;
  if (actual === 'VARCHAR' && isBinary(type)) return `encode(${column})`;
  const cast = `CAST(${column} AS ${duckdbType(type)})`;
  return isTimestamp(type) && type.precision < 6
    ? `time_bucket(INTERVAL ${10 ** (6 - type.precision)} MICROSECONDS, ${cast})`
    : cast;
}

/** Plans rely on NOT NULL. The footers count each column's NULLs, and a column that a file lacks is all NULL. */
async function checkNulls(job: Job, paths: readonly string[], required: readonly Field[]): Promise<void> {
  if (required.length === 0) return;
  const names = required.map(({ name }) => quoteText(name)).join(', ');
  const sql = `SELECT file_name, name, coalesce(sum(stats_null_count) FILTER (is_it), 0)::BIGINT AS nulls
    FROM (SELECT *, lower(path_in_schema) = lower(name) AS is_it, lower(split_part(path_in_schema, ', ', 1)) = lower(name) AS is_part
      FROM parquet_metadata(${pathList(paths)}), unnest([${names}]) AS required(name))
    GROUP BY ALL HAVING nulls > 0 OR NOT bool_or(is_it OR is_part) ORDER BY ALL LIMIT 1`;
  for (const [file, name, nulls] of await job.query(sql, [STRING, STRING, BIGINT])) {
    const fault = nulls === 0n ? 'is missing' : `has ${counted(Number(nulls), 'NULL')}`;
    fail(
      'BAD_DATA',
      `${shownPath(String(file))}: the column '${name}' ${fault}, but is NOT NULL`,
      undefined,
      'let the column be NULL',
    );
  }
}
