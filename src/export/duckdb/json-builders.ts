// JSON is written as text, piece by piece: DuckDB's to_json spells numbers and times its own way, and sorts no keys.

import { BAD_JSON_KEYS, type JsonForm } from '../../rel/functions/aggregate/json-aggregates.ts';
import { entryTypesOf, isApproximate, isBinary, isCharacter, isExact, isTimestamp } from '../../rel/types/families.ts';
import { type SqlType, STRING } from '../../rel/types/type.ts';
import { formatJson } from '../../rel/values/json.ts';
import { groupBy } from '../../support/lists.ts';
import { bare, caseOf, invoke, list, type Sql } from '../sql/block.ts';
import { converted } from './casts.ts';
import { inUtf16Order } from './ordering.ts';
import { quoteText } from './text.ts';
import { fieldOf, once, type Site, type Translations, typed } from './translation.ts';

const orNull = (json: Sql): Sql => `coalesce(${json}, 'null')`;
const quoted = (text: Sql): Sql => `('"' || ${text} || '"')`;
const escaped = (text: Sql): Sql => typed(invoke('to_json', text), STRING);

/** Both leave out the pieces that are NULL. */
const enclosed = ([open, close]: string, pieces: readonly Sql[]): Sql =>
  `('${open}' || concat_ws(',', ${list(pieces) || 'NULL'}) || '${close}')`;
const enclosedList = ([open, close]: string, pieces: Sql): Sql =>
  `('${open}' || coalesce(list_aggregate(${pieces}, 'string_agg', ','), '') || '${close}')`;

/** An entry for `objectOf`. */
const member = (key: Sql, json: Sql): Sql =>
  `struct_pack(place := ${inUtf16Order(key)}, piece := ${escaped(key)} || ':' || ${json})`;

const objectOf = (members: Sql): Sql =>
  enclosedList('{}', `list_transform(list_sort(${members}), lambda item: ${fieldOf('item', 1)})`);

/** Of members with one key, the last that is not NULL stays. */
function objectWith(members: readonly (readonly [key: string, json: Sql])[]): Sql {
  const pieces = [...groupBy(members, ([key]) => key)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(
      ([key, same]) =>
        `${quoteText(`${formatJson(key)}:`)} || coalesce(${list(same.map(([, json]) => json).reverse())})`,
    );
  return enclosed('{}', pieces);
}

/** NULL for NULL. */
function jsonOf(site: Site, sql: Sql, type: SqlType): Sql {
  const spelt = (value: Sql, from = type): Sql => converted(site, value, from, STRING);
  const ifPresent = (write: (value: Sql) => Sql): Sql =>
    site.sharing([sql], (value) => caseOf(`${value} IS NOT NULL`, write(value)));
  const part = (value: Sql, of: SqlType): Sql => orNull(jsonOf(site, value, of));
  if (isCharacter(type)) return escaped(sql);
  if (isBinary(type)) return quoted(invoke('to_base64', sql));
  if (isExact(type)) return spelt(sql);
  if (isApproximate(type)) return `regexp_replace(${spelt(sql)}, '^-?[IN].*', '"\\0"')`;
  if (isTimestamp(type)) {
    const zone = type.kind === 'TIMESTAMP' ? '' : 'Z';
    const text = converted(site.inUtc, sql, type, STRING);
    return quoted(`regexp_replace(replace(${text}, ' ', 'T'), '\\.0+$|(\\.\\d*[1-9])0+$', '\\1') || '${zone}'`);
  }
  switch (type.kind) {
    case 'NULL':
    case 'BOOLEAN':
      return typed(sql, STRING);
    case 'ROW':
      return ifPresent((row) =>
        objectWith(type.fields.map((field, i) => [field.name, part(fieldOf(row, i), field.type)])),
      );
    case 'ARRAY':
      return ifPresent((items) =>
        enclosedList('[]', `list_transform(${bare(items)}, lambda item: ${part('item', type.element.type)})`),
      );
    case 'MAP':
    case 'MULTISET': {
      const [key, value] = entryTypesOf(type);
      const entry = member(spelt(fieldOf('entry', 0), key), part(fieldOf('entry', 1), value));
      return ifPresent((map) => objectOf(`list_transform(map_entries(${map}), lambda entry: ${entry})`));
    }
    default:
      return quoted(spelt(sql));
  }
}

/** The arguments of a constructor that are no keywords, with their places. One after a keyword is JSON already. */
function itemsOf(site: Site, args: readonly Sql[]): { readonly place: number; readonly json: Sql }[] {
  const isKeyword = (place: number): boolean => site.typeAt(place).kind === 'SYMBOL';
  return args.flatMap((sql, place) => {
    if (isKeyword(place)) return [];
    const json = place > 1 && isKeyword(place - 1) ? sql : jsonOf(site, sql, site.typeAt(place));
    return [{ place, json: site.valueAt(0) === 'NULL_ON_NULL' ? orNull(json) : json }];
  });
}

// Lists of entries, for the objects whose keys only the run knows.
const [KEY, VALUE] = [fieldOf('entry', 0), fieldOf('entry', 1)];
const entryOf = (key: Sql, json: Sql): Sql => `struct_pack(k := ${key}, v := ${json})`;
const present = (entries: Sql): Sql => `list_filter(${entries}, lambda entry: ${VALUE} IS NOT NULL)`;
const keysOf = (entries: Sql): Sql => `list_transform(${entries}, lambda entry: ${KEY})`;
const objectOfEntries = (entries: Sql): Sql =>
  objectOf(`list_transform(${entries}, lambda entry: ${member(KEY, VALUE)})`);

export const JSON_BUILDERS: Translations = {
  JSON_STRING: (site, value, raw) => raw ?? jsonOf(site, value, site.typeAt(0)),
  JSON_ARRAY: (site, ...args) =>
    enclosed(
      '[]',
      itemsOf(site, args).map(({ json }) => json),
    ),
  JSON_OBJECT: (site, ...args) => {
    const members = itemsOf(site, args).flatMap(({ json }, i, items) =>
      i % 2 === 1 ? [{ key: items[i - 1].place, json }] : [],
    );
    if (members.every(({ key }) => typeof site.valueAt(key) === 'string'))
      return objectWith(members.map(({ key, json }) => [site.textAt(key, 'a key'), json]));
    return once([present(`[${list(members.map(({ key, json }) => entryOf(args[key], json)))}]`)], (all) => {
      const isLast = `NOT list_contains(list_slice(${keysOf(all)}, place + 1, len(${all})), ${fieldOf('own', 0)})`;
      return objectOfEntries(`list_filter(${all}, lambda own, place: ${isLast})`);
    });
  },
};

/** `gather` makes a list of a value for each row of the group. */
export function jsonAggregateOf(form: JsonForm, site: Site, args: readonly Sql[], gather: (value: Sql) => Sql): Sql {
  const place = args.length - 1;
  const written = form.isRaw ? args[place] : jsonOf(site, args[place], site.typeAt(place));
  const json = form.onNull === 'NULL' ? orNull(written) : written;
  if (form.container === 'ARRAY') return enclosedList('[]', gather(json));
  return once([present(gather(entryOf(args[0], json)))], (all) =>
    caseOf(`list_unique(${keysOf(all)}) < len(${all})`, site.raise(BAD_JSON_KEYS), objectOfEntries(all)),
  );
}
