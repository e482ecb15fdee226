// SQL for the lines of CSV and JSON files, with values spelt as Flink reads them.
import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { quoteText } from '../../export/duckdb/text.ts';
import { fieldOf } from '../../export/duckdb/translation.ts';
import {
  entryTypesOf,
  isApproximate,
  isBinary,
  isCharacter,
  isExact,
  isNumeric,
  isTimestamp,
} from '../../rel/types/families.ts';
import type { Field, SqlType } from '../../rel/types/type.ts';
import { checkCsvFields } from '../files/csv-source.ts';

interface Cell extends Field {
  readonly sql: string;
}

function textOf(sql: string, type: SqlType, { decimalMark, format, json }: FileOptions): string {
  if (isBinary(type)) return `to_base64(${sql})`;
  let text = type.kind === 'TIMESTAMP_LTZ' ? `(${sql}::TIMESTAMP::VARCHAR || 'Z')` : `${sql}::VARCHAR`;
  if (isApproximate(type)) text = `replace(regexp_replace(${text}, '-?nan', 'NaN'), 'inf', 'Infinity')`;
  if (isNumeric(type) && format === 'csv' && decimalMark === ',') return `replace(${text}, '.', ',')`;
  return isTimestamp(type) && json.isoTimestamps ? `replace(${text}, ' ', 'T')` : text;
}

const partsOf = (sql: string, fields: readonly Field[]): Cell[] =>
  fields.map((field, i) => ({ ...field, sql: fieldOf(sql, i) }));

export function csvHeader(cells: readonly Cell[], { csv: { delimiter = ',', quote = '' } }: FileOptions): string {
  const quoted = (name: string): string =>
    /^\w+$/.test(name) || !quote ? name : quote + name.replaceAll(quote, quote + quote) + quote;
  return cells.map(({ name }) => quoted(name)).join(delimiter);
}

export function csvLine(cells: readonly Cell[], options: FileOptions): string {
  checkCsvFields(cells);
  const { delimiter = ',', nullLiteral = '' } = options.csv;
  const texts = cells.map((cell) => `coalesce(${csvText(cell, options)}, ${quoteText(nullLiteral)})`);
  // Without a quote, a row of blanks would be read as no row.
  const isBlank = texts.map((text) => `regexp_full_match(${text}, '[\\s\\pZ]*')`).join(' AND ');
  const written = texts.map((text, i) => csvCell(text, cells[i].name, i === 0 ? isBlank : 'false', options));
  return `concat_ws(${quoteText(delimiter)}, ${written.join(', ')})`;
}

function csvText({ sql, name, type }: Cell, options: FileOptions): string {
  if (type.kind !== 'ARRAY' && type.kind !== 'ROW') return textOf(sql, type, options);
  const { elementDelimiter, nullLiteral = '' } = options.csv;
  const parts =
    type.kind === 'ROW'
      ? `[${partsOf(sql, type.fields)
          .map((part) => textOf(part.sql, part.type, options))
          .join(', ')}]`
      : `list_transform(${sql}, lambda e: ${textOf('e', type.element.type, options)})`;
  const refusal = quoteText(`a part of '${name}' holds the delimiter '${elementDelimiter}', so CSV cannot keep it`);
  const checked = `CASE WHEN contains(p, ${quoteText(elementDelimiter)}) THEN error(${refusal}) ELSE coalesce(p, ${quoteText(nullLiteral)}) END`;
  return `CASE WHEN ${sql} IS NOT NULL THEN array_to_string(list_transform(${parts}, lambda p: ${checked}), ${quoteText(elementDelimiter)}) END`;
}

function csvCell(text: string, name: string, mustQuote: string, { csv }: FileOptions): string {
  const { delimiter = ',', quote, escape: escaper = quote } = csv;
  const prefixed = (sql: string, char: string): string =>
    `replace(${sql}, ${quoteText(char)}, ${quoteText(escaper + char)})`;
  const specials = [delimiter, '\n', '\r', quote, escaper, csv.comments && '#'].filter(
    (char) => typeof char === 'string',
  );
  const needsCare = [mustQuote, ...[...new Set(specials)].map((char) => `contains(${text}, ${quoteText(char)})`)].join(
    ' OR ',
  );
  let careful = `error(${quoteText(`a value of '${name}' needs quotes, which the table's options turn off`)})`;
  if (quote && escaper)
    careful = `${quoteText(quote)} || ${[...new Set([escaper, quote])].reduce(prefixed, text)} || ${quoteText(quote)}`;
  return `CASE WHEN ${needsCare} THEN ${careful} ELSE ${text} END`;
}

export const jsonLine = (cells: readonly Cell[], options: FileOptions): string => jsonObject(cells, options, 0);

function jsonObject(cells: readonly Cell[], options: FileOptions, depth: number): string {
  const members = cells.map(({ sql, name, type }) => {
    const value = jsonValue(sql, type, options, depth);
    return `${quoteText(`${JSON.stringify(name)}:`)} || ${options.json.omitNulls ? value : `coalesce(${value}, 'null')`}`;
  });
  return `'{' || concat_ws(',', ${members.join(', ')}) || '}'`;
}

/** NULL for NULL. DuckDB's own `to_json` would round decimals, and spell times and bytes otherwise. */
function jsonValue(sql: string, type: SqlType, options: FileOptions, depth: number): string {
  const item = `e${depth}`;
  const inner = (part: string, partType: SqlType): string =>
    `coalesce(${jsonValue(part, partType, options, depth + 1)}, 'null')`;
  const joined = (list: string, each: string): string =>
    `array_to_string(list_transform(${list}, lambda ${item}: ${each}), ',')`;
  const asString = (part: string, partType: SqlType): string =>
    `to_json(${isCharacter(partType) ? part : textOf(part, partType, options)})::VARCHAR`;
  if (type.kind === 'ROW')
    return `CASE WHEN ${sql} IS NOT NULL THEN ${jsonObject(partsOf(sql, type.fields), options, depth)} END`;
  if (type.kind === 'ARRAY') return `('[' || ${joined(sql, inner(item, type.element.type))} || ']')`;
  if (type.kind === 'MAP' || type.kind === 'MULTISET') {
    const [keyType, valueType] = entryTypesOf(type);
    const entry = `${asString(`${item}['key']`, keyType)} || ':' || ${inner(`${item}['value']`, valueType)}`;
    return `('{' || ${joined(`map_entries(${sql})`, entry)} || '}')`;
  }
  if (isApproximate(type)) return `CASE WHEN isfinite(${sql}) THEN ${sql}::VARCHAR ELSE ${asString(sql, type)} END`;
  return isExact(type) || type.kind === 'BOOLEAN' ? `${sql}::VARCHAR` : asString(sql, type);
}
