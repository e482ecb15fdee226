// Databases and catalogs.
import type { Catalog } from '../../catalog/catalog.ts';
import type { ContainerDefinition, DatabasePath } from '../../catalog/definitions.ts';
import { fail } from '../../support/error.ts';
import { sameItems } from '../../support/lists.ts';
import type { Span } from '../../support/source.ts';
import type { AlterCatalog, AlterDatabase, CreateCatalog, CreateDatabase, Drop, Use } from '../syntax/index.ts';
import { catalogNameOf, databasePathOf, propertiesOf, spelling, withoutKeys } from './names.ts';

export function createDatabase(catalog: Catalog, { name, ifNotExists, comment, options }: CreateDatabase): Catalog {
  const path = databasePathOf(catalog, name);
  if (!catalog.databasesIn(path[0], name.span).has(path[1]))
    return catalog.withDatabase(path, { comment, options: propertiesOf(options) });
  return ifNotExists ? catalog : fail('ALREADY_EXISTS', `the database '${spelling(name)}' already exists`, name.span);
}

export function alterDatabase(catalog: Catalog, { name, change }: AlterDatabase): Catalog {
  const path = databasePathOf(catalog, name);
  return catalog.withDatabase(path, applyChange(catalog.database(path, name.span), change));
}

export function dropDatabase(catalog: Catalog, { name, ifExists, cascade }: Drop): Catalog {
  const path = databasePathOf(catalog, name);
  if (ifExists && !catalog.databasesIn(path[0], name.span).has(path[1])) return catalog;
  catalog.database(path, name.span);
  if (sameItems(path, catalog.current))
    fail('INVALID', `the database '${spelling(name)}' is in use`, name.span, 'USE another first');
  if (!cascade && catalog.entries(path).some((entry) => !entry.temporary)) {
    fail(
      'INVALID',
      `the database '${spelling(name)}' is not empty`,
      name.span,
      'add CASCADE to drop all that it holds',
    );
  }
  return catalog.withoutDatabase(path);
}

/** Whatever its type, a catalog starts with one empty database: Scoria connects to no metastore. */
export function createCatalog(
  catalog: Catalog,
  { name: { name, span }, ifNotExists, comment, options }: CreateCatalog,
): Catalog {
  if (catalog.catalogs.has(name))
    return ifNotExists ? catalog : fail('ALREADY_EXISTS', `the catalog '${name}' already exists`, span);
  const definition = { comment, options: propertiesOf(options) };
  if (!definition.options.type)
    fail('INVALID_OPTION', "a catalog needs the option 'type'", span, "try 'type' = 'generic_in_memory'");
  const created = catalog.withCatalog(name, definition);
  return created.withDatabase(defaultDatabaseOf(created, name), { options: {} });
}

export function alterCatalog(catalog: Catalog, { name, change }: AlterCatalog): Catalog {
  if (change.kind === 'ResetOptions' && change.keys.includes('type'))
    fail('INVALID', "the option 'type' cannot be reset", change.span);
  return catalog.withCatalog(name.name, applyChange(catalog.catalog(name.name, name.span), change));
}

export function dropCatalog(catalog: Catalog, statement: Drop): Catalog {
  const name = catalogNameOf(statement.name);
  if (statement.ifExists && !catalog.catalogs.has(name)) return catalog;
  catalog.catalog(name, statement.name.span);
  if (name === catalog.current[0])
    fail('INVALID', `the catalog '${name}' is in use`, statement.name.span, 'USE CATALOG another first');
  return catalog.withoutCatalog(name);
}

export function use(catalog: Catalog, { object, name }: Use): Catalog {
  if (object === 'CATALOG') {
    const chosen = catalogNameOf(name);
    return chosen === catalog.current[0] ? catalog : catalog.using(defaultDatabaseOf(catalog, chosen, name.span));
  }
  const path = databasePathOf(catalog, name);
  catalog.database(path, name.span);
  return catalog.using(path);
}

function defaultDatabaseOf(catalog: Catalog, name: string, span?: Span): DatabasePath {
  return [name, catalog.catalog(name, span).options['default-database'] ?? 'default'];
}

function applyChange(container: ContainerDefinition, change: AlterCatalog['change']): ContainerDefinition {
  if (change.kind === 'SetComment') return { ...container, comment: change.comment };
  if (change.kind === 'ResetOptions') return { ...container, options: withoutKeys(container.options, change.keys) };
  return { ...container, options: { ...container.options, ...propertiesOf(change.options) } };
}
