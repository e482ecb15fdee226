import type { Catalog, Provided } from '../../catalog/catalog.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { schemaOf } from '../../catalog/open-table.ts';
import { qualifiedName, type TablePath } from '../../rel/table.ts';
import { checkTable } from '../../sql/ddl/check-table.ts';
import { draftElements } from '../../sql/ddl/draft.ts';
import { parseStatement, quoteIfNeeded } from '../../sql/parse.ts';
import type { CreateTable } from '../../sql/syntax/index.ts';
import { statisticsFromJson } from '../../stats/json.ts';
import type { JsonObject } from '../../stats/json-writer.ts';
import { getOrAdd } from '../../support/cache.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import type { Session } from '../session.ts';
import { blaming } from './contracts.ts';

export interface TableDescription {
  /** Each type is what follows the name in CREATE TABLE: 'INT NOT NULL', 'STRING METADATA', 'AS a + b'. */
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly primaryKey?: readonly string[];
  readonly partitionKey?: readonly string[];
  readonly watermark?: { readonly column: string; readonly expression: string };
  /** Those of WITH. They must name a 'connector'. */
  readonly options: Readonly<Record<string, string>>;
  /** As `setStatistics` takes them. */
  readonly statistics?: JsonObject;
}

/** Tables that another system defines. */
export interface CatalogProvider {
  /** Asked once. USE CATALOG goes to the first. */
  databases(): readonly string[];
  tables(database: string): readonly string[];
  /** Asked when the table is first needed. Undefined if there is no such table. */
  table(database: string, name: string): TableDescription | undefined;
}

export function withProvider(session: Session, name: string, provider: CatalogProvider): Catalog {
  const ask = <T>(question: () => T): T => blaming(`The catalog ${name}`, question);
  const known = new Map<string, TableEntry>();
  const provided: Provided = {
    databases: ask(() => [...provider.databases()]),
    tables: (database) => ask(() => [...provider.tables(database)]),
    table(path) {
      const key = JSON.stringify(path);
      if (known.has(key)) return known.get(key);
      const description = ask(() => provider.table(path[1], path[2]));
      return description && getOrAdd(known, key, () => ask(() => entryOf(path, description, session)));
    },
  };
  if (provided.databases.length === 0) fail('USAGE', `the catalog ${name} must have a database`);
  return session.catalog.withProvided(name, provided);
}

/** It goes through CREATE TABLE's parser and checks, so that it means what the same declaration would. */
function entryOf(path: TablePath, description: TableDescription, session: Session): TableEntry {
  const { columns, primaryKey = [], partitionKey = [], watermark, options, statistics } = description;
  const list = (names: readonly string[]): string => names.map(quoteIfNeeded).join(', ');
  const elements = [
    ...columns.map(({ name, type }) => `${quoteIfNeeded(name)} ${type}`),
    ...(primaryKey.length > 0 ? [`PRIMARY KEY (${list(primaryKey)}) NOT ENFORCED`] : []),
    ...(watermark ? [`WATERMARK FOR ${quoteIfNeeded(watermark.column)} AS ${watermark.expression}`] : []),
  ];
  const text = `CREATE TABLE t (${elements.join(', ')})${partitionKey.length > 0 ? ` PARTITIONED BY (${list(partitionKey)})` : ''}`;
  try {
    if (!options?.connector) fail('INVALID_OPTION', "it needs the option 'connector'");
    const { elements: parsed, partitionedBy } = parseStatement({ text }) as CreateTable;
    const definition = checkTable({ ...draftElements(parsed), partitionKey: partitionedBy, options }, session);
    const entry = { kind: 'table', path, temporary: false, definition } as const;
    return { ...entry, statistics: statistics && statisticsFromJson(statistics, schemaOf(entry)) };
  } catch (cause) {
    if (!(cause instanceof ScoriaError)) throw cause;
    throw new ScoriaError('EXTENSION', `the description of ${qualifiedName(path)} is wrong: ${cause.reason}`, {
      cause,
      hint: cause.hint,
    });
  }
}
