import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { duckdbType, quoteText } from '../../export/duckdb/text.ts';
import { isApproximate, isCharacter, isInteger, isTimestamp } from '../../rel/types/families.ts';
import type { Field, SqlType } from '../../rel/types/type.ts';
import { layoutOf } from '../files/csv-layout.ts';
import type { TextFile } from '../files/text-file.ts';
import { placeNames } from './job.ts';
import { pathList } from './read-parquet.ts';

/** Reads UTF-8 files whose values are all spelt as Flink writes them, and fails on any others. */
export interface TidyReader {
  /** Files with the same layout can be read together. */
  readonly layout: string;
  /** A SELECT of the fields, and then of `last`. */
  select(paths: readonly string[], last: string): string;
}

const REFUSE = "error('untidy')";
const DATE = String.raw`\d{4}-\d\d-\d\d`;
const CLOCK = String.raw`([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?`;

/** DuckDB's JSON parser takes a number with a point for a double. */
const DIGITS_OF_A_DOUBLE = 15;

/** Undefined if it is plain from the start that the file needs the careful reading. */
export async function tidyReaderOf(
  file: TextFile,
  fields: readonly Field[],
  options: FileOptions,
): Promise<TidyReader | undefined> {
  const isPlain = fields.every(({ type }) => isCharacter(type) || patternOf(type));
  if (options.decimalMark === ',' || !isPlain || fields.length === 0) return undefined;
  return options.format === 'csv' ? csvReader(file, fields, options) : jsonReader(fields, options);
}

async function csvReader(
  file: TextFile,
  fields: readonly Field[],
  options: FileOptions,
): Promise<TidyReader | undefined> {
  const layout = await layoutOf(file, fields, options);
  const { delimiter, quote = '', escape: escaper, comments, isSpaced } = layout.dialect;
  if (escaper || comments || isSpaced || quote === ' ') return undefined;
  const names = placeNames(layout.width);
  const settings = `auto_detect = false, header = false, skip = ${layout.skip}, delim = ${quoteText(delimiter)},
    quote = ${quoteText(quote)}, escape = ${quoteText(quote)}, comment = '', allow_quoted_nulls = false`;
  const { inserted } = file;
  const { nullLiteral } = options.csv;
  const nullText = quoteText(inserted?.quotesTellNull ? (nullLiteral ?? '') : '');
  const isEmptyRow = inserted ? 'false' : names.map((name) => `${name} IS NULL`).join(' AND ');
  const source = (paths: readonly string[]): string =>
    `read_csv(${pathList(paths)}, ${asText(names)}, ${settings}, nullstr = ${nullText}) WHERE NOT (${isEmptyRow})`;
  const cells = layout.places.map((place) => `coalesce(${names[place]}, '')`);
  const texts = cells.map((cell, i) => {
    if (inserted?.quotesTellNull) return names[layout.places[i]];
    return nullLiteral === undefined ? cell : `nullif(${cell}, ${quoteText(nullLiteral)})`;
  });
  const isBlank = inserted ? ['false'] : cells.map((cell) => `regexp_full_match(${cell}, '[\\s\\pZ]*')`);
  return {
    layout: JSON.stringify([layout, inserted?.quotesTellNull]),
    select: (paths, last) => selectOf(texts, fields, isBlank, last, source(paths)),
  };
}

function jsonReader(fields: readonly Field[], { json }: FileOptions): TidyReader | undefined {
  const isLong = ({ type }: Field): boolean => type.kind === 'DECIMAL' && type.precision > DIGITS_OF_A_DOUBLE;
  const names = fields.map(({ name }) => name);
  if (json.failOnMissingField || fields.some(isLong) || names.some((name) => /^file_index$/i.test(name)))
    return undefined;
  const cells = placeNames(fields.length);
  const source = (paths: readonly string[]): string =>
    `read_json(${pathList(paths)}, ${asText(names)}, format = 'newline_delimited', records = true) AS j(${cells.join(', ')})`;
  return {
    layout: 'json',
    select: (paths, last) =>
      selectOf(
        cells,
        fields,
        cells.map((cell) => `${cell} IS NULL`),
        last,
        source(paths),
      ),
  };
}

const asText = (names: readonly string[]): string =>
  `hive_partitioning = false, columns = {${names.map((name) => `${quoteText(name)}: 'VARCHAR'`).join(', ')}}`;

function selectOf(
  texts: readonly string[],
  fields: readonly Field[],
  isBlank: readonly string[],
  last: string,
  source: string,
): string {
  const values = fields.map(({ type, nullable }, i) =>
    nullable ? typedValue(texts[i], type) : `coalesce(${typedValue(texts[i], type)}, ${REFUSE})`,
  );
  return `SELECT ${values.join(', ')}, CASE WHEN ${isBlank.join(' AND ')} THEN ${REFUSE} ELSE ${last} END FROM ${source}`;
}

/** DuckDB's own casts take too much: they round 1.5 to an INT, read 01-02-03 as a date, and drop a time zone. */
function typedValue(text: string, type: SqlType): string {
  const pattern = patternOf(type);
  if (!pattern) return text;
  const cast = `CAST(${truncated(text, type)} AS ${duckdbType(type)})`;
  return `CASE WHEN regexp_full_match(${text}, '${pattern}') THEN ${cast} WHEN ${text} <> '' THEN ${REFUSE} END`;
}

function truncated(text: string, type: SqlType): string {
  if (type.kind === 'TIME') return `left(${text}, ${'00:00:00.000'.length})`;
  if (!isTimestamp(type)) return text;
  const length = '2000-01-01 00:00:00'.length + (type.precision && type.precision + 1);
  return `left(${type.kind === 'TIMESTAMP' ? text : `rtrim(${text}, 'Z')`}, ${length})`;
}

function patternOf(type: SqlType): string | undefined {
  if (isInteger(type)) return String.raw`-?\d+`;
  if (isApproximate(type)) return String.raw`-?\d+(\.\d+)?([eE][+-]?\d+)?|NaN|-?Infinity`;
  switch (type.kind) {
    case 'BOOLEAN':
      return '(?i)true|false|0|1';
    case 'DECIMAL':
      return String.raw`-?\d+(\.\d+)?`;
    case 'DATE':
      return DATE;
    case 'TIME':
      return CLOCK;
    case 'TIMESTAMP':
      return `${DATE}([ T]${CLOCK})?`;
    case 'TIMESTAMP_LTZ':
      return `${DATE}[ T]${CLOCK}Z`;
    default:
      return undefined;
  }
}
