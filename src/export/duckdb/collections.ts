// Arrays, maps and rows. DuckDB's list functions skip NULL elements where Flink's take them as values.
import { entryTypesOf, isConstructed } from '../../rel/types/families.ts';
import { bare, caseOf, invoke, list, type Sql } from '../sql/block.ts';
import { orderedForm } from './ordering.ts';
import {
  fieldOf,
  once,
  renamed,
  reusing,
  type Site,
  strict,
  type Translation,
  type Translations,
  typed,
} from './translation.ts';

const keeping = (items: Sql, condition: string): Sql =>
  `list_filter(${bare(items)}, lambda element, at_: ${condition})`;
const has = (items: Sql, value: Sql): Sql => `(list_position(${list([items, value])}) IS NOT NULL)`;
const known = (sql: Sql, result: Sql): Sql => caseOf(`${sql} IS NOT NULL`, result);

const distinct = (items: Sql): Sql => once([items], (all) => keeping(all, `list_position(${all}, element) = at_`));

/** A later entry wins. Entries are in the order of their keys, so that equal maps compare as equal. */
const mapOf = (keys: Sql, values: Sql): Sql =>
  once([invoke('list_reverse', keys), invoke('list_reverse', values)], (k, v) =>
    once([invoke('list_sort', distinct(k))], (sorted) =>
      invoke('map', sorted, `list_transform(${sorted}, lambda wanted: ${v}[list_position(${k}, wanted)])`),
    ),
  );

const concatenated = (name: string, maps: readonly Sql[]): Sql =>
  invoke('list_concat', ...maps.map((map) => invoke(name, map)));

const slice = strict((_, items, start, end) => {
  const place = (index: Sql): Sql => caseOf(`${index} < 0`, `len(${items}) + ${index} + 1`, `greatest(${index}, 1)`);
  return keeping(items, `at_ >= ${place(start)}${end ? ` AND at_ <= ${place(end)}` : ''}`);
});

/** Applies a function that goes by the order of an array's elements. `unwrap` takes an element out of its result. */
function inOrder(site: Site, items: Sql, apply: (items: Sql) => Sql, unwrap: (result: Sql) => Sql): Sql {
  const [type] = entryTypesOf(site.typeAt(0));
  if (!isConstructed(type)) return apply(items);
  const keyed = known('element', `struct_pack(place := ${orderedForm('element', type)}, item := element)`);
  return unwrap(apply(`list_transform(${bare(items)}, lambda element: ${keyed})`));
}

const extreme =
  (name: string): Translation =>
  (site, items) =>
    inOrder(
      site,
      items,
      (all) => invoke(name, all),
      (best) => fieldOf(best, 1),
    );

const sort = strict((site, items, ascending = 'TRUE', nullsFirst = ascending) => {
  const sorted = (all: Sql, direction: string): Sql =>
    caseOf(
      nullsFirst,
      `list_sort(${all}, '${direction}', 'NULLS FIRST')`,
      `list_sort(${all}, '${direction}', 'NULLS LAST')`,
    );
  return inOrder(
    site,
    items,
    (all) => caseOf(ascending, sorted(all, 'ASC'), sorted(all, 'DESC')),
    (all) => `list_transform(${all}, lambda element: ${fieldOf('element', 1)})`,
  );
});

export const COLLECTIONS: Translations = {
  ARRAY: (_, ...items) => `[${list(items)}]`,
  MAP: (_, ...items) => {
    const [keys, values] = [0, 1].map((side) => `[${list(items.filter((_, i) => i % 2 === side))}]`);
    return mapOf(keys, values);
  },
  ROW: renamed('row'),
  ITEM: (site, collection, key) =>
    site.typeAt(0).kind === 'ARRAY'
      ? invoke('list_extract', collection, site.valueAt(1) ? key : `greatest(${key}, 0)`)
      : invoke('map_extract_value', collection, key),
  CARDINALITY: (site, collection) => invoke(site.typeAt(0).kind === 'ARRAY' ? 'len' : 'cardinality', collection),
  ELEMENT: reusing((site, items) =>
    caseOf(
      `len(${items}) > 1`,
      site.raise('ELEMENT needs an array of one element'),
      invoke('list_extract', items, '1'),
    ),
  ),
  ARRAY_CONTAINS: reusing((_, items, value) => known(items, has(items, value))),
  ARRAY_POSITION: strict((_, items, value) => `coalesce(list_position(${items}, ${value}), 0)`),
  ARRAY_APPEND: reusing((_, items, value) => known(items, invoke('list_append', items, value))),
  ARRAY_PREPEND: reusing((_, items, value) => known(items, invoke('list_prepend', value, items))),
  ARRAY_REMOVE: reusing((_, items, value) => keeping(items, `element IS DISTINCT FROM ${value}`)),
  ARRAY_DISTINCT: (_, items) => distinct(items),
  ARRAY_REVERSE: renamed('list_reverse'),
  ARRAY_SLICE: slice,
  ARRAY_SORT: sort,
  ARRAY_CONCAT: strict(renamed('list_concat')),
  ARRAY_UNION: strict((_, a, b) => distinct(invoke('list_concat', a, b))),
  ARRAY_EXCEPT: strict((_, a, b) => distinct(keeping(a, `NOT ${has(b, 'element')}`))),
  ARRAY_INTERSECT: strict((_, a, b) => distinct(keeping(a, has(b, 'element')))),
  ARRAY_MAX: extreme('list_max'),
  ARRAY_MIN: extreme('list_min'),
  ARRAY_JOIN: strict((_, items, separator, forNull) => {
    const present = forNull
      ? `list_transform(${items}, lambda element: coalesce(element, ${forNull}))`
      : keeping(items, 'element IS NOT NULL');
    return `coalesce(list_reduce(nullif(${present}, []), lambda joined, next_: joined || ${separator} || next_), '')`;
  }),
  MAP_KEYS: renamed('map_keys'),
  MAP_VALUES: renamed('map_values'),
  MAP_ENTRIES: renamed('map_entries'),
  MAP_UNION: strict((_, ...maps) => mapOf(concatenated('map_keys', maps), concatenated('map_values', maps))),
  MAP_FROM_ARRAYS: strict((site, keys, values) =>
    caseOf(
      `len(${keys}) <> len(${values})`,
      site.raise('the keys cannot be paired with the values'),
      typed(mapOf(keys, values), site.type),
    ),
  ),
};
