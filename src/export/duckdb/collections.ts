// Arrays, maps and rows. DuckDB's list functions skip NULL elements where Flink's take them as values.
import { bare, caseOf, invoke, list, type Sql } from '../sql/block.ts';
import { renamed, reusing, type Site, strict, type Translations, typed } from './translation.ts';

const keeping = (items: Sql, condition: string): Sql =>
  `list_filter(${bare(items)}, lambda element, at_: ${condition})`;
const has = (items: Sql, value: Sql): Sql => `(list_position(${list([items, value])}) IS NOT NULL)`;
const known = (sql: Sql, result: Sql): Sql => caseOf(`${sql} IS NOT NULL`, result);

const distinct = (site: Site, items: Sql): Sql =>
  site.once([items], (all) => keeping(all, `list_position(${all}, element) = at_`));

/** A later entry wins. Entries are in the order of their keys, so that equal maps compare as equal. */
const mapOf = (site: Site, keys: Sql, values: Sql): Sql =>
  site.once([invoke('list_reverse', keys), invoke('list_reverse', values)], (k, v) =>
    site.once([invoke('list_sort', distinct(site, k))], (sorted) =>
      invoke('map', sorted, `list_transform(${sorted}, lambda wanted: ${v}[list_position(${k}, wanted)])`),
    ),
  );

const concatenated = (name: string, maps: readonly Sql[]): Sql =>
  invoke('list_concat', ...maps.map((map) => invoke(name, map)));

const slice = strict((_, items, start, end) => {
  const place = (index: Sql): Sql => caseOf(`${index} < 0`, `len(${items}) + ${index} + 1`, `greatest(${index}, 1)`);
  return keeping(items, `at_ >= ${place(start)}${end ? ` AND at_ <= ${place(end)}` : ''}`);
});

const sort = strict((_, items, ascending = 'TRUE', nullsFirst = ascending) => {
  const sorted = (direction: string): Sql =>
    caseOf(
      nullsFirst,
      `list_sort(${items}, '${direction}', 'NULLS FIRST')`,
      `list_sort(${items}, '${direction}', 'NULLS LAST')`,
    );
  return caseOf(ascending, sorted('ASC'), sorted('DESC'));
});

export const COLLECTIONS: Translations = {
  ARRAY: (_, ...items) => `[${list(items)}]`,
  MAP: (site, ...items) => {
    const [keys, values] = [0, 1].map((side) => `[${list(items.filter((_, i) => i % 2 === side))}]`);
    return mapOf(site, keys, values);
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
  ARRAY_DISTINCT: distinct,
  ARRAY_REVERSE: renamed('list_reverse'),
  ARRAY_SLICE: slice,
  ARRAY_SORT: sort,
  ARRAY_CONCAT: strict(renamed('list_concat')),
  ARRAY_UNION: strict((site, a, b) => distinct(site, invoke('list_concat', a, b))),
  ARRAY_EXCEPT: strict((site, a, b) => distinct(site, keeping(a, `NOT ${has(b, 'element')}`))),
  ARRAY_INTERSECT: strict((site, a, b) => distinct(site, keeping(a, has(b, 'element')))),
  ARRAY_MAX: renamed('list_max'),
  ARRAY_MIN: renamed('list_min'),
  ARRAY_JOIN: strict((_, items, separator, forNull) => {
    const present = forNull
      ? `list_transform(${items}, lambda element: coalesce(element, ${forNull}))`
      : keeping(items, 'element IS NOT NULL');
    return `coalesce(list_reduce(nullif(${present}, []), lambda joined, next_: joined || ${separator} || next_), '')`;
  }),
  MAP_KEYS: renamed('map_keys'),
  MAP_VALUES: renamed('map_values'),
  MAP_ENTRIES: renamed('map_entries'),
  MAP_UNION: strict((site, ...maps) => mapOf(site, concatenated('map_keys', maps), concatenated('map_values', maps))),
  MAP_FROM_ARRAYS: strict((site, keys, values) =>
    caseOf(
      `len(${keys}) <> len(${values})`,
      site.raise('the keys cannot be paired with the values'),
      typed(mapOf(site, keys, values), site.type),
    ),
  ),
};
