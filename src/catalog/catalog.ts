import { Map as ImmutableMap } from 'immutable';
import { qualifiedName, type TablePath } from '../rel/table.ts';
import { fail } from '../support/error.ts';
import type { Span } from '../support/source.ts';
import { didYouMean } from '../support/suggest.ts';
import { BUILT_IN_CONNECTORS } from './connectors/built-in.ts';
import type { Connector } from './connectors/connector.ts';
import type { ContainerDefinition, DatabasePath } from './definitions.ts';
import type { CatalogEntry, FunctionEntry, RelationEntry, TableEntry } from './entries.ts';
import { EntryMap, type Namespace } from './entry-map.ts';

/** Where system functions are kept: they belong to no database. */
export const SYSTEM: DatabasePath = ['', ''];

const DEFAULT_DATABASE: DatabasePath = ['default_catalog', 'default_database'];

/** A catalog whose tables a program supplies. It is read-only, but for statistics. */
export interface Provided {
  readonly databases: readonly string[];
  tables(database: string): readonly string[];
  table(path: TablePath): TableEntry | undefined;
  /** Its tables that have been given other statistics here. */
  readonly analyzed?: EntryMap;
}

interface Contents {
  /** By name. */
  readonly catalogs: ImmutableMap<string, ContainerDefinition>;
  /** By catalog, then name. */
  readonly databases: ImmutableMap<string, ImmutableMap<string, ContainerDefinition>>;
  readonly entries: EntryMap;
  readonly connectors: ImmutableMap<string, Connector>;
  /** By name. These are not among `catalogs`, and so are never stored. */
  readonly provided: ImmutableMap<string, Provided>;
  readonly current: DatabasePath;
}

/** An immutable snapshot of everything that has a name: catalogs, databases, tables, views, functions and connectors. */
export class Catalog {
  static readonly EMPTY: Catalog = new Catalog({
    catalogs: ImmutableMap(),
    databases: ImmutableMap(),
    entries: EntryMap.EMPTY,
    connectors: ImmutableMap(BUILT_IN_CONNECTORS.map((connector) => [connector.name, connector])),
    provided: ImmutableMap(),
    current: DEFAULT_DATABASE,
  })
    .withCatalog(DEFAULT_DATABASE[0], {
      options: { type: 'generic_in_memory', 'default-database': DEFAULT_DATABASE[1] },
    })
    .withDatabase(DEFAULT_DATABASE, { options: {} });

  private constructor(private readonly contents: Contents) {}

  /** The database in which unqualified names are looked up. */
  get current(): DatabasePath {
    return this.contents.current;
  }

  get catalogs(): ImmutableMap<string, ContainerDefinition> {
    return this.contents.catalogs;
  }

  get catalogNames(): string[] {
    return [...this.catalogs.keys(), ...this.contents.provided.keys()];
  }

  get connectors(): ImmutableMap<string, Connector> {
    return this.contents.connectors;
  }

  catalog(name: string, span?: Span): ContainerDefinition {
    const provided = this.contents.provided.get(name);
    if (provided) return { options: { type: 'provided', 'default-database': provided.databases[0] } };
    return (
      this.catalogs.get(name) ??
      fail('NOT_FOUND', `there is no catalog '${name}'`, span, didYouMean(name, this.catalogNames))
    );
  }

  databasesIn(catalog: string, span?: Span): ImmutableMap<string, ContainerDefinition> {
    this.catalog(catalog, span);
    const provided = this.contents.provided.get(catalog)?.databases ?? [];
    return this.contents.databases.get(catalog) ?? ImmutableMap(provided.map((name) => [name, { options: {} }]));
  }

  database([catalog, name]: DatabasePath, span?: Span): ContainerDefinition {
    const databases = this.databasesIn(catalog, span);
    return (
      databases.get(name) ??
      fail(
        'NOT_FOUND',
        `there is no database '${name}' in ${catalog}`,
        span,
        didYouMean(name, databases.keys()) ?? this.metastoreHint(catalog),
      )
    );
  }

  /** The entries of a database, or of them all, in no particular order. Provided tables are not among them. */
  entries(database?: DatabasePath): CatalogEntry[] {
    const all = this.contents.entries.toArray();
    return database ? all.filter(({ path }) => path[0] === database[0] && path[1] === database[1]) : all;
  }

  /** Completes a name of one, two or three parts with the current catalog and database. */
  pathOf(name: readonly string[], span?: Span): TablePath {
    if (name.length > 3) fail('NOT_FOUND', `'${name.join('.')}' has more parts than catalog.database.name`, span);
    return [name.at(-3) ?? this.current[0], name.at(-2) ?? this.current[1], name[name.length - 1]];
  }

  /** The table or view that a query would see, or else the temporary or the permanent one. */
  findRelation(path: TablePath, temporary?: boolean): RelationEntry | undefined {
    const entry = this.find('relation', path, temporary);
    return entry?.kind === 'function' ? undefined : entry;
  }

  /** The table or view with a name as written, or an error that suggests another. */
  relation(name: readonly string[], span?: Span, otherNames: Iterable<string> = []): RelationEntry {
    const path = this.pathOf(name, span);
    const found = this.findRelation(path);
    if (found) return found;
    const database: DatabasePath = [path[0], path[1]];
    this.database(database, span);
    const isRelation = ({ kind }: CatalogEntry): boolean => kind !== 'function';
    const candidates = (): string[] => {
      const neighbours = this.entries(database).filter(isRelation);
      return [...neighbours.map((entry) => entry.path[2]).sort(), ...this.providedNames(database), ...otherNames];
    };
    const elsewhere = this.contents.entries.named(path[2]).find(isRelation);
    const hint =
      didYouMean(path[2], candidates) ??
      (elsewhere && `did you mean '${qualifiedName(elsewhere.path)}'?`) ??
      this.metastoreHint(path[0]);
    return fail('NOT_FOUND', `there is no table or view '${name.join('.')}'`, span, hint);
  }

  /** Like `relation`, and refuses a view. */
  table(name: readonly string[], span?: Span): TableEntry {
    const entry = this.relation(name, span);
    return entry.kind === 'table' ? entry : fail('INVALID', `'${name.join('.')}' is a view, not a table`, span);
  }

  /** The function that CREATE FUNCTION declared under a name as written. System functions come first. */
  findFunction(name: readonly string[]): FunctionEntry | undefined {
    if (name.length > 3) return undefined;
    const system = name.length === 1 ? this.functionAt([...SYSTEM, name[0]]) : undefined;
    return system ?? this.functionAt(this.pathOf(name));
  }

  functionAt([catalog, database, name]: TablePath, temporary?: boolean): FunctionEntry | undefined {
    const entry = this.find('function', [catalog, database, name.toLowerCase()], temporary);
    return entry?.kind === 'function' ? entry : undefined;
  }

  /** Adds an entry, or replaces the one in its place. */
  with(entry: CatalogEntry): Catalog {
    const provided = entry.temporary ? undefined : this.contents.provided.get(entry.path[0]);
    if (provided) {
      if (this.findRelation(entry.path, false)?.definition !== entry.definition) this.checkWritable(entry.path[0]);
      const analyzed = (provided.analyzed ?? EntryMap.EMPTY).with(entry);
      return this.withProvided(entry.path[0], { ...provided, analyzed });
    }
    return this.change({ entries: this.contents.entries.with(entry) });
  }

  without(entry: CatalogEntry): Catalog {
    if (!entry.temporary) this.checkWritable(entry.path[0]);
    return this.change({ entries: this.contents.entries.without(entry) });
  }

  /** This catalog with another current database: as a view's query must see it, for one. */
  using(current: DatabasePath): Catalog {
    return current[0] === this.current[0] && current[1] === this.current[1] ? this : this.change({ current });
  }

  withDatabase([catalog, name]: DatabasePath, definition: ContainerDefinition): Catalog {
    this.checkWritable(catalog);
    return this.change({
      databases: this.contents.databases.set(catalog, this.databasesIn(catalog).set(name, definition)),
    });
  }

  /** Its temporary objects outlive it, as in Flink. */
  withoutDatabase([catalog, name]: DatabasePath): Catalog {
    this.checkWritable(catalog);
    return this.change({
      databases: this.contents.databases.set(catalog, this.databasesIn(catalog).remove(name)),
      entries: this.contents.entries.filter(
        ({ path, temporary }) => temporary || path[0] !== catalog || path[1] !== name,
      ),
    });
  }

  withCatalog(name: string, definition: ContainerDefinition): Catalog {
    this.checkWritable(name);
    return this.change({ catalogs: this.catalogs.set(name, definition) });
  }

  withoutCatalog(name: string): Catalog {
    const { catalogs, databases, entries } = this.contents;
    return this.change({
      catalogs: catalogs.remove(name),
      provided: this.contents.provided.remove(name),
      databases: databases.remove(name),
      entries: entries.filter(({ path, temporary }) => temporary || path[0] !== name),
    });
  }

  withProvided(name: string, provided: Provided): Catalog {
    if (this.catalogs.has(name)) fail('ALREADY_EXISTS', `the catalog '${name}' already exists`);
    return this.change({ provided: this.contents.provided.set(name, provided) });
  }

  withConnector(connector: Connector): Catalog {
    return this.change({ connectors: this.connectors.set(connector.name, connector) });
  }

  private find(namespace: Namespace, path: TablePath, temporary?: boolean): CatalogEntry | undefined {
    if (temporary === undefined) return this.find(namespace, path, true) ?? this.find(namespace, path, false);
    const provided = temporary || namespace === 'function' ? undefined : this.contents.provided.get(path[0]);
    if (!provided?.databases.includes(path[1])) return this.contents.entries.get(namespace, path, temporary);
    return provided.analyzed?.get(namespace, path, temporary) ?? provided.table(path);
  }

  /** The names of a database's provided tables. */
  providedNames([catalog, database]: DatabasePath): readonly string[] {
    const provided = this.contents.provided.get(catalog);
    return provided?.databases.includes(database) ? provided.tables(database) : [];
  }

  private metastoreHint(catalog: string): string | undefined {
    const { type = 'generic_in_memory' } = this.catalogs.get(catalog)?.options ?? {};
    if (type === 'generic_in_memory') return undefined;
    return `Scoria does not connect to a ${type} catalog: declare its databases and tables with CREATE`;
  }

  private checkWritable(name: string): void {
    if (this.contents.provided.has(name))
      fail('INVALID', `the catalog '${name}' is provided by a program, and cannot be changed`);
  }

  private change(changes: Partial<Contents>): Catalog {
    return new Catalog({ ...this.contents, ...changes });
  }
}
