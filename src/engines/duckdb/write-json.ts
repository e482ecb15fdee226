import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { quoteText } from '../../export/duckdb/text.ts';
import {
  entryTypesOf,
  isApproximate,
  isCharacter,
  isConstructed,
  isExact,
  isInterval,
  isNumeric,
} from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { unsupported } from '../../support/error.ts';
import type { Cell, Encoding } from './encoding.ts';
import { cellsOf, linesOf, textOf } from './write-text.ts';

export const jsonEncoding = (cells: readonly Cell[], options: FileOptions): Encoding =>
  linesOf(jsonObject(cells, options, 0));

function jsonObject(cells: readonly Cell[], options: FileOptions, depth: number): string {
  const omitsNulls = options.json.omitNulls && !options.json.failOnMissingField;
  const members = cells.map(({ sql, name, type }) => {
    const value = jsonValue(sql, type, options, depth);
    return `${quoteText(`${JSON.stringify(name)}:`)} || ${omitsNulls ? value : `coalesce(${value}, 'null')`}`;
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
    return `CASE WHEN ${sql} IS NOT NULL THEN ${jsonObject(cellsOf(sql, type.fields), options, depth)} END`;
  if (type.kind === 'ARRAY') return `('[' || ${joined(sql, inner(item, type.element.type))} || ']')`;
  if (type.kind === 'MAP' || type.kind === 'MULTISET') {
    const [keyType, valueType] = entryTypesOf(type);
    if (isConstructed(keyType)) unsupported(`a key of type ${typeName(keyType)} in a JSON file`);
    const key = asString(`${item}['key']`, keyType);
    const entry = `${isNumeric(keyType) && options.decimalMark === ',' ? `replace(${key}, '.', ',')` : key} || ':' || ${inner(`${item}['value']`, valueType)}`;
    return `('{' || ${joined(`map_entries(${sql})`, entry)} || '}')`;
  }
  if (isApproximate(type)) return `CASE WHEN isfinite(${sql}) THEN ${sql}::VARCHAR ELSE ${asString(sql, type)} END`;
  return isExact(type) || isInterval(type) || type.kind === 'BOOLEAN'
    ? textOf(sql, type, options)
    : asString(sql, type);
}
