import type { TablePath } from '../rel/table.ts';
import {
  hasConnector,
  INSERT_ONLY,
  qualifiedName,
  type SinkAbilities,
  type SourceAbilities,
  type Table,
  type TableField,
  writtenFields,
} from '../rel/table.ts';
import { canCast } from '../rel/types/coercion.ts';
import { typeName } from '../rel/types/format.ts';
import { memoize } from '../support/cache.ts';
import { fail, ScoriaError } from '../support/error.ts';
import { sameItems } from '../support/lists.ts';
import type { Span } from '../support/source.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Catalog } from './catalog.ts';
import { assumedConnector, IN_MEMORY } from './connectors/assumed.ts';
import { checkOptions } from './connectors/check-options.ts';
import { type ConnectedTable, type Connector, type MetadataTypes, required } from './connectors/connector.ts';
import { type ColumnDefinition, isInMemory, type TableDefinition } from './definitions.ts';
import type { TableEntry } from './entries.ts';

/** How a statement uses a table. */
export interface TableUse {
  /** 'lookup' is a read under FOR SYSTEM_TIME AS OF, which may never scan the table. */
  readonly access: 'scan' | 'lookup' | 'write';
  readonly batch: boolean;
  /** From OPTIONS hints. */
  readonly overrides?: readonly (readonly [key: string, value: string])[];
  readonly span?: Span;
}

interface Opening {
  readonly path: TablePath;
  readonly use: TableUse;
  readonly connectors: Catalog['connectors'];
  readonly table: Table;
}

/** Each text of an OPTIONS hint is a use of its own, so old ones must go. */
const MAX_OPENINGS = 32;

const openingsOf = memoize((_: TableDefinition): Opening[] => []);

const sameUse = (a: TableUse, b: TableUse): boolean =>
  a.access === b.access && a.batch === b.batch && sameItems(a.overrides ?? [], b.overrides ?? [], sameItems);

/**
 * The table as the optimizer sees it: with a `source` for a read, a `sink` for a write. Like Flink, Scoria checks a
 * table's options here and not when it is created. Equal uses get the same object, so scans can be compared.
 */
export function openTable(catalog: Catalog, entry: TableEntry, use: TableUse): Table {
  const { connectors } = catalog;
  const { path, definition } = entry;
  const openings = openingsOf(definition);
  const known = openings.find(
    (each) => each.connectors === connectors && sameUse(each.use, use) && sameItems(each.path, path),
  );
  if (known) return known.table;
  try {
    const table = derive(catalog, entry, use);
    if (openings.push({ path, use: { ...use, span: undefined }, connectors, table }) > MAX_OPENINGS) openings.shift();
    return table;
  } catch (error) {
    if (!(error instanceof ScoriaError)) throw error;
    const reason = `cannot ${use.access === 'write' ? 'write' : 'read'} ${qualifiedName(entry.path)}: ${error.reason}`;
    return fail(error.code, reason, use.span, error.hint);
  }
}

/** The part of a table that does not depend on its connector. */
export function schemaOf({ path, definition }: TableEntry): Table {
  const fields = definition.columns.flatMap(fieldOf);
  const indexOf = (name: string): number => fields.findIndex((field) => field.name === name);
  const primaryKey = definition.primaryKey?.columns.map(indexOf) ?? [];
  const options = new Map(Object.entries(definition.options));
  return { path, fields, primaryKey, partitionKey: definition.partitionKey.map(indexOf), options };
}

function derive(catalog: Catalog, entry: TableEntry, { access, batch, overrides = [] }: TableUse): Table {
  const schema = schemaOf(entry);
  const table = { ...schema, options: new Map([...schema.options, ...overrides]) };
  const connected = { ...table, batch };
  const inMemory = isInMemory(entry.definition) && !hasConnector(table);
  const connector = inMemory ? IN_MEMORY : connectorOf(catalog, connected);
  checkOptions(connector, connected);
  const abilities =
    access === 'write' ? { sink: sinkOf(connector, connected) } : { source: sourceOf(connector, connected, access) };
  return { ...table, ...abilities, assumptions: connector.assumptions };
}

function fieldOf(column: ColumnDefinition): TableField[] {
  const { name, type, nullable } = column;
  if (column.kind === 'computed') return [];
  if (column.kind === 'physical') return [{ name, type, nullable }];
  return [{ name, type, nullable, metadata: { key: column.key ?? name, virtual: column.virtual } }];
}

function connectorOf({ connectors }: Catalog, table: ConnectedTable): Connector {
  const name = required(table, 'connector');
  return connectors.get(name) ?? assumedConnector(name, [...connectors.keys()]);
}

function sourceOf(connector: Connector, table: ConnectedTable, access: TableUse['access']): SourceAbilities {
  if (!connector.source) fail('INVALID', `the ${connector.name} connector only writes`);
  const { metadata, ...declared } = connector.source(table);
  checkMetadata(table.fields, metadata, 'read');
  const source: SourceAbilities = {
    bounded: false,
    changelogMode: INSERT_ONLY,
    projection: false,
    partitionPruning: false,
    limit: false,
    watermarks: false,
    lookup: false,
    readsMetadata: metadata !== undefined,
    ...declared,
  };
  if (access === 'scan' || !source.lookup) checkScan(source, table);
  return source;
}

function checkScan({ bounded, changelogMode }: SourceAbilities, { batch, primaryKey }: ConnectedTable): void {
  const streamingHint = "SET 'execution.runtime-mode' = 'streaming'";
  if (batch && !bounded) fail('INVALID', 'it is unbounded, and a batch query must end', undefined, streamingHint);
  if (batch && changelogMode.some((kind) => kind !== 'I')) {
    fail('INVALID', 'it is a changelog, and a batch query reads only inserts', undefined, streamingHint);
  }
  const [before, after] = [changelogMode.includes('UB'), changelogMode.includes('UA')];
  if (before && !after) fail('INVALID', 'its changelog has UPDATE_BEFORE without UPDATE_AFTER');
  if (after && !before && primaryKey.length === 0)
    fail('INVALID', 'it is a stream of upserts, which needs a PRIMARY KEY');
}

function sinkOf(connector: Connector, table: ConnectedTable): SinkAbilities {
  if (!connector.sink) fail('INVALID', `the ${connector.name} connector only reads`);
  const { metadata, changelogMode = INSERT_ONLY, overwrite = false } = connector.sink(table);
  const written = writtenFields(table);
  checkMetadata(written, metadata, 'write');
  return { overwrite, changelogMode: typeof changelogMode === 'function' ? changelogMode : () => changelogMode };
}

function checkMetadata(fields: readonly TableField[], offered: MetadataTypes = {}, verb: 'read' | 'write'): void {
  if (offered === 'any') return;
  const keys = Object.keys(offered);
  for (const { name, type, metadata } of fields) {
    if (!metadata) continue;
    if (!keys.includes(metadata.key)) {
      const choices = keys.length > 0 ? `it has ${keys.join(', ')}` : undefined;
      const hint = didYouMean(metadata.key, keys) ?? (verb === 'write' ? 'declare the column VIRTUAL' : choices);
      fail('INVALID', `its connector has no metadata '${metadata.key}' to ${verb}`, undefined, hint);
    }
    const actual = offered[metadata.key];
    if (verb === 'read' ? canCast(actual, type) : canCast(type, actual)) continue;
    fail(
      'TYPE_MISMATCH',
      `the metadata '${metadata.key}' is ${typeName(actual)}, which does not suit the column '${name}'`,
    );
  }
}
