import type { Catalog } from '../../catalog/catalog.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { schemaOf } from '../../catalog/open-table.ts';
import { compareValues } from '../../rel/values/value.ts';
import { statisticsFromJson, statisticsToJson } from '../../stats/json.ts';
import type { JsonObject } from '../../stats/json-writer.ts';
import { fail } from '../../support/error.ts';

/** 't', 'db.t' or 'catalog.db.t'. A name with a dot in it is given as its parts. */
export type TableName = string | readonly string[];

const tableNamed = (catalog: Catalog, name: TableName): TableEntry =>
  catalog.table(Array.isArray(name) ? name : String(name).split('.'));

export function getStatistics(catalog: Catalog, name: TableName): JsonObject | undefined {
  const entry = tableNamed(catalog, name);
  return entry.statistics && statisticsToJson(entry.statistics, schemaOf(entry));
}

export function setStatistics(catalog: Catalog, name: TableName, json: JsonObject | undefined): Catalog {
  const entry = tableNamed(catalog, name);
  return catalog.with({
    ...entry,
    statistics: json === undefined ? undefined : statisticsFromJson(json, schemaOf(entry)),
  });
}

const DOCUMENT = { format: 'scoria-statistics', version: 1 };

export function exportStatistics(catalog: Catalog): JsonObject {
  const analyzed = catalog
    .entries()
    .filter((entry) => entry.kind === 'table' && entry.statistics && catalog.findRelation(entry.path) === entry);
  const paths = analyzed.map(({ path }) => path).sort(compareValues);
  return { ...DOCUMENT, tables: paths.map((table) => ({ table, statistics: getStatistics(catalog, table) })) };
}

export function importStatistics(catalog: Catalog, document: unknown): Catalog {
  const { format, version, tables } = Object(document);
  if (format !== DOCUMENT.format || !Array.isArray(tables))
    fail('BAD_DATA', 'this is not a document of exported statistics');
  if (version !== DOCUMENT.version)
    fail('BAD_DATA', `statistics in version ${version} of the format cannot be read`, undefined, 'upgrade Scoria');
  return tables.reduce(
    (changed: Catalog, each) => setStatistics(changed, each?.table, each?.statistics ?? null),
    catalog,
  );
}
