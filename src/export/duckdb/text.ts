// Names, strings and types in DuckDB's spelling.
import type { Direction } from '../../rel/order.ts';
import { MAX_PRECISION } from '../../rel/types/decimal.ts';
import { entryTypesOf } from '../../rel/types/families.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { quote } from '../../support/text.ts';

export const quoteName = (name: string): string => quote(name, '"');

/** DuckDB's parser stops at a NUL, so that one character is computed. */
export function quoteText(text: string): string {
  const quoted = quote(text, "'");
  return text.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted;
}

/** The pattern that matches one path only: DuckDB takes every path that it reads for a pattern. */
export const literalGlob = (path: string): string => path.replace(/[*?[]/g, '[$&]');

export function duckdbType(type: SqlType): string {
  switch (type.kind) {
    case 'DECIMAL':
      // Only the operands of a comparison are ever wider.
      return `DECIMAL(${Math.min(type.precision, MAX_PRECISION)}, ${type.scale})`;
    case 'CHAR':
    case 'VARCHAR':
    case 'SYMBOL':
      return 'VARCHAR';
    case 'BINARY':
    case 'VARBINARY':
      return 'BLOB';
    case 'TIMESTAMP':
      return type.precision > 6 ? 'TIMESTAMP_NS' : 'TIMESTAMP';
    case 'TIMESTAMP_LTZ':
      return 'TIMESTAMPTZ';
    case 'INTERVAL_YEAR_MONTH':
    case 'INTERVAL_DAY_TIME':
      return 'INTERVAL';
    case 'ARRAY':
      return `${duckdbType(type.element.type)}[]`;
    case 'MAP':
    case 'MULTISET':
      return `MAP(${entryTypesOf(type).map(duckdbType).join(', ')})`;
    case 'ROW':
      return `STRUCT(${type.fields.map((field) => `${quoteName(field.name)} ${duckdbType(field.type)}`).join(', ')})`;
    case 'NULL':
      return 'INT';
    default:
      return type.kind;
  }
}

/** What follows a key in ORDER BY. */
export const direction = ({ descending, nullsFirst }: Direction): string =>
  `${descending ? ' DESC' : ''} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
