// A catalog as records of JSON, and back. docs/stored-catalog.md describes them; stored ones must stay readable.

import type { Catalog } from '../../catalog/catalog.ts';
import type { ContainerDefinition } from '../../catalog/definitions.ts';
import type { CatalogEntry, TableEntry } from '../../catalog/entries.ts';
import { schemaOf } from '../../catalog/open-table.ts';
import { TableRows } from '../../catalog/table-rows.ts';
import { parseHex, toHex } from '../../rel/values/bytes.ts';
import type { Value } from '../../rel/values/value.ts';
import { statisticsFromJson, statisticsToJson } from '../../stats/json.ts';
import { memoize } from '../../support/cache.ts';
import type { Changes } from './store.ts';

type Stored = ContainerDefinition | CatalogEntry;

const keyOf = (...parts: readonly string[]): string => JSON.stringify(parts);

const keyOfEntry = memoize(({ kind, path }: CatalogEntry) => keyOf(kind === 'function' ? kind : 'relation', ...path));

/** Catalogs and databases hold the other objects. */
export const isContainerKey = (key: string): boolean => JSON.parse(key).length <= 3;

const objectsOf = memoize((catalog: Catalog): ReadonlyMap<string, Stored> => {
  const objects = new Map<string, Stored>();
  for (const [name, definition] of catalog.catalogs) {
    objects.set(keyOf('catalog', name), definition);
    for (const [database, ofDatabase] of catalog.databasesIn(name))
      objects.set(keyOf('database', name, database), ofDatabase);
  }
  for (const entry of catalog.entries()) if (!entry.temporary) objects.set(keyOfEntry(entry), entry);
  return objects;
});

export function changesBetween(before: Catalog, after: Catalog): Changes {
  const [old, current] = [objectsOf(before), objectsOf(after)];
  const changes = new Map<string, string | undefined>();
  for (const [key, object] of current) if (old.get(key) !== object) changes.set(key, JSON.stringify(recordOf(object)));
  for (const key of old.keys()) if (!current.has(key)) changes.set(key, undefined);
  return changes;
}

function recordOf(object: Stored): object {
  if (!('kind' in object)) return { definition: object };
  if (object.kind !== 'table') return { definition: object.definition };
  const { definition, statistics, rows } = object;
  return {
    definition,
    statistics: statistics && statisticsToJson(statistics, schemaOf(object)),
    rows: rows?.all.map(writeValue),
  };
}

export function withChanges(catalog: Catalog, changes: Changes): Catalog {
  // A container must be there before what it holds, and stay until that has gone.
  const step = ([key, text]: readonly [string, string | undefined]): number =>
    text === undefined ? 10 - JSON.parse(key).length : JSON.parse(key).length;
  return [...changes]
    .sort((a, b) => step(a) - step(b))
    .reduce((changed, [key, text]) => withChange(changed, key, text), catalog);
}

function withChange(catalog: Catalog, key: string, text: string | undefined): Catalog {
  const [kind, first, second, third] = JSON.parse(key);
  const record = text === undefined ? undefined : JSON.parse(text);
  if (kind === 'catalog') return record ? catalog.withCatalog(first, record.definition) : catalog.withoutCatalog(first);
  if (kind === 'database')
    return record ? catalog.withDatabase([first, second], record.definition) : catalog.withoutDatabase([first, second]);
  const path = [first, second, third] as const;
  if (!record) {
    const old = kind === 'function' ? catalog.functionAt(path, false) : catalog.findRelation(path, false);
    return old ? catalog.without(old) : catalog;
  }
  const entry: CatalogEntry = { kind: record.definition.kind, path, temporary: false, definition: record.definition };
  return catalog.with(entry.kind === 'table' ? withContents(entry, record) : entry);
}

function withContents(
  table: TableEntry,
  { statistics, rows }: { statistics?: unknown; rows?: unknown[][] },
): TableEntry {
  return {
    ...table,
    statistics: statistics ? statisticsFromJson(statistics, schemaOf(table)) : undefined,
    rows: rows && TableRows.of(rows.map((row) => row.map(readValue))),
  };
}

function writeValue(value: Value): unknown {
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (Object.is(value, -0)) return { float: '-0' };
  if (typeof value === 'number') return Number.isFinite(value) ? value : { float: String(value) };
  if (value instanceof Uint8Array) return { bytes: toHex(value) };
  return Array.isArray(value) ? value.map(writeValue) : value;
}

function readValue(json: unknown): Value {
  if (Array.isArray(json)) return json.map(readValue);
  if (typeof json !== 'object' || json === null) return json as Value;
  if ('bigint' in json) return BigInt(String(json.bigint));
  return 'bytes' in json ? (parseHex(String(json.bytes)) ?? null) : Number(Reflect.get(json, 'float'));
}
