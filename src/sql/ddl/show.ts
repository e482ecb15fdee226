import { SYSTEM } from '../../catalog/catalog.ts';
import type { CatalogEntry } from '../../catalog/entries.ts';
import { predicate, stringLiteral } from '../../rel/expr/build.ts';
import { requiredConstant } from '../../rel/expr/compile.ts';
import { LIKE } from '../../rel/functions/text/like.ts';
import type { BindContext } from '../bind.ts';
import type { NameFilter, ShowColumns, ShowCurrent, ShowObjects } from '../syntax/index.ts';
import { describeRelation } from './describe.ts';
import { type Listing, textColumns } from './listing.ts';
import { catalogNameOf, databasePathOf, namesIn } from './names.ts';

const HEADINGS = {
  CATALOGS: 'catalog',
  DATABASES: 'database',
  TABLES: 'table',
  VIEWS: 'view',
  FUNCTIONS: 'function',
  'USER FUNCTIONS': 'function',
};

export function show(statement: ShowObjects | ShowColumns | ShowCurrent, context: BindContext): Listing {
  const { catalog } = context;
  switch (statement.kind) {
    case 'ShowObjects': {
      const names = [...new Set(namesOf(statement, context))].sort();
      return filtered(nameListing(HEADINGS[statement.objects], names), statement.filter);
    }
    case 'ShowColumns':
      return filtered(
        describeRelation(catalog.relation(namesIn(statement.table), statement.table.span)),
        statement.filter,
      );
    case 'ShowCurrent':
      return nameListing(`current ${statement.object.toLowerCase()}`, [
        catalog.current[statement.object === 'CATALOG' ? 0 : 1],
      ]);
  }
}

const nameListing = (heading: string, names: readonly string[]): Listing => ({
  columns: textColumns(`${heading} name`),
  rows: names.map((name) => [name]),
});

function namesOf({ objects, container }: ShowObjects, { catalog, functions }: BindContext): Iterable<string> {
  if (objects === 'CATALOGS') return catalog.catalogNames;
  if (objects === 'DATABASES')
    return catalog.databasesIn(container ? catalogNameOf(container) : catalog.current[0], container?.span).keys();
  const database = container ? databasePathOf(catalog, container) : catalog.current;
  catalog.database(database, container?.span);
  const entries = [...catalog.entries(database), ...catalog.entries(SYSTEM)];
  const named = (...kinds: CatalogEntry['kind'][]): string[] =>
    entries.filter((entry) => kinds.includes(entry.kind)).map((entry) => entry.path[2]);
  if (objects === 'TABLES') return [...named('table', 'view'), ...catalog.providedNames(database)];
  if (objects === 'VIEWS') return named('view');
  return objects === 'FUNCTIONS' ? [...named('function'), ...functions.names] : named('function');
}

/** Keeps the rows whose first column passes the filter. */
function filtered(listing: Listing, filter: NameFilter | undefined): Listing {
  if (!filter) return listing;
  const fold = (text: string): string => (filter.ignoreCase ? text.toLowerCase() : text);
  const pattern = stringLiteral(fold(filter.pattern));
  const matches = (name: string): boolean => requiredConstant(predicate(LIKE, stringLiteral(name), pattern)) === true;
  return { ...listing, rows: listing.rows.filter(([name]) => matches(fold(String(name))) !== filter.negated) };
}
