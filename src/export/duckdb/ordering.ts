// Values in a form whose order on DuckDB is the order that they have in Flink.

import type { Direction } from '../../rel/order.ts';
import { containsType, entryTypesOf, isCharacter, isConstructed, partsOf } from '../../rel/types/families.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { bare, caseOf, invoke, type Sql } from '../sql/block.ts';
import { fieldOf, once, type Site, type Translation, typed } from './translation.ts';

export const isAscii = (text: Sql): Sql => `strlen(${bare(text)}) = length(${bare(text)})`;

/** Java compares UTF-16, in which U+E000 to U+FFFF come last. So these go behind a mark, the last character of all. */
export const inUtf16Order = (text: Sql): Sql =>
  String.raw`regexp_replace(replace(${bare(text)}, chr(1114111), chr(1114111) || chr(0)), '[\x{E000}-\x{FFFF}]', chr(1114111) || '\0', 'g')`;

/** Inside an array, a map or a row DuckDB sorts NULL last, so each part goes behind a flag. */
export function orderedForm(sql: Sql, type: SqlType, ofText = (text: Sql): Sql => text): Sql {
  if (!isConstructed(type)) return isCharacter(type) ? ofText(sql) : sql;
  const flagged = (parts: readonly Sql[], types: readonly SqlType[]): Sql =>
    invoke('row', ...parts.flatMap((part, i) => [`${part} IS NOT NULL`, orderedForm(part, types[i], ofText)]));
  if (type.kind === 'ROW') {
    const types = partsOf(type);
    return once([sql], (row) =>
      caseOf(
        `${row} IS NOT NULL`,
        flagged(
          types.map((_, i) => fieldOf(row, i)),
          types,
        ),
      ),
    );
  }
  const [items, parts] =
    type.kind === 'ARRAY'
      ? [bare(sql), ['part']]
      : [invoke('map_entries', sql), [fieldOf('part', 0), fieldOf('part', 1)]];
  return `list_transform(${items}, lambda part: ${flagged(parts, entryTypesOf(type))})`;
}

/** DuckDB compares maps entry by entry, and a file may have the entries in any order. */
export function withMapsSorted(sql: Sql, type: SqlType): Sql {
  if (!containsType(type, ({ kind }) => kind === 'MAP' || kind === 'MULTISET')) return sql;
  const sorted = (row: Sql, types: readonly SqlType[]): Sql =>
    invoke('row', ...types.map((part, i) => withMapsSorted(fieldOf(row, i), part)));
  if (type.kind === 'ROW')
    return once([sql], (row) => caseOf(`${row} IS NOT NULL`, typed(sorted(row, partsOf(type)), type)));
  if (type.kind === 'ARRAY')
    return `list_transform(${bare(sql)}, lambda part: ${withMapsSorted('part', type.element.type)})`;
  const [keyType, valueType] = entryTypesOf(type);
  const place = orderedForm(fieldOf('part', 0), keyType, inUtf16Order);
  const placed = `list_transform(map_entries(${bare(sql)}), lambda part: row(${place}, ${sorted('part', [keyType, valueType])}))`;
  return `map_from_entries(list_transform(list_sort(${placed}), lambda part: ${fieldOf('part', 1)}))`;
}

/** Text of lower characters alone has the same place among all others, by code points and by UTF-16. */
const isLowLiteral = (site: Site, index: number): boolean => {
  const value = site.valueAt(index);
  return typeof value === 'string' && !/[\ud800-\uffff]/.test(value);
};

const comparisonKey = (site: Site, sql: Sql, index: number): Sql =>
  orderedForm(sql, site.typeAt(index), (text) =>
    site.sharing([text], (shared) => caseOf(isAscii(shared), shared, inUtf16Order(shared))),
  );

/** `<` and its like. */
export const ordering: Translation = (site, ...args) => {
  const isPlain = args.some((_, i) => isLowLiteral(site, i));
  return `(${args.map((arg, i) => (isPlain ? arg : comparisonKey(site, arg, i))).join(` ${site.name} `)})`;
};

/** GREATEST or LEAST, of values that are not NULL. */
export const extreme: Translation = (site, ...args) => {
  const name = site.name.toLowerCase();
  if (!isCharacter(site.type) || args.filter((_, i) => !isLowLiteral(site, i)).length < 2) return invoke(name, ...args);
  return fieldOf(invoke(name, ...args.map((arg, i) => invoke('row', comparisonKey(site, arg, i), arg))), 1);
};

/** An item of ORDER BY. */
export const sortKey = (sql: Sql, type: SqlType, { descending, nullsFirst }: Direction): string =>
  `${orderedForm(sql, type)}${descending ? ' DESC' : ''} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
