// Names, strings and types in DuckDB's spelling.
import { MAX_PRECISION } from '../../rel/types/decimal.ts';
import { entryTypesOf } from '../../rel/types/families.ts';
import type { Field, SqlType } from '../../rel/types/type.ts';
import { memoize } from '../../support/cache.ts';
import { quote } from '../../support/text.ts';

export const quoteName = (name: string): string => quote(name, '"');

/** DuckDB's parser stops at a NUL, so that one character is computed. */
export function quoteText(text: string): string {
  const quoted = quote(text, "'");
  return text.includes('\0') ? `concat(${quoted.replaceAll('\0', "', chr(0), '")})` : quoted;
}

/** The pattern that matches one path only: DuckDB takes every path that it reads for a pattern. */
export const literalGlob = (path: string): string => path.replace(/[*?[]/g, '[$&]');

/**
 * What DuckDB calls the fields of a ROW: their own names if it can keep them all, and else their places. It folds the
 * case of names, and its client makes them the keys of an object.
 */
export const structNames = memoize((fields: readonly Field[]): readonly string[] => {
  const names = fields.map(({ name }) => name);
  const usable = new Set(names.filter((name) => !/^(__proto__)?$|\0/.test(name)).map((name) => name.toLowerCase()));
  return usable.size === names.length ? names : names.map((_, i) => `f${i}`);
});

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
    case 'ROW': {
      const names = structNames(type.fields);
      return `STRUCT(${type.fields.map((field, i) => `${quoteName(names[i])} ${duckdbType(field.type)}`).join(', ')})`;
    }
    case 'NULL':
      return 'INT';
    default:
      return type.kind;
  }
}
