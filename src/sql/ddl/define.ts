import type { Catalog } from '../../catalog/catalog.ts';
import type { BindContext } from '../bind.ts';
import type { Definition, Use } from '../syntax/index.ts';
import { alterTable } from './alter-table.ts';
import {
  alterCatalog,
  alterDatabase,
  createCatalog,
  createDatabase,
  dropCatalog,
  dropDatabase,
  use,
} from './containers.ts';
import { createTable } from './create-table.ts';
import { alterFunction, createFunction, dropFunction } from './functions.ts';
import { dropRelation } from './relations.ts';
import { alterView, createView } from './views.ts';

const DROPS = {
  TABLE: dropRelation,
  VIEW: dropRelation,
  DATABASE: dropDatabase,
  CATALOG: dropCatalog,
  FUNCTION: dropFunction,
};

/** The catalog as a statement leaves it. CREATE TABLE AS must also be run, so it goes through `createTableAs`. */
export function define(statement: Definition | Use, context: BindContext): Catalog {
  const { catalog } = context;
  switch (statement.kind) {
    case 'CreateTable':
      return createTable(statement, context);
    case 'AlterTable':
      return alterTable(statement, context);
    case 'CreateView':
      return createView(statement, context);
    case 'AlterView':
      return alterView(statement, context);
    case 'CreateDatabase':
      return createDatabase(catalog, statement);
    case 'AlterDatabase':
      return alterDatabase(catalog, statement);
    case 'CreateCatalog':
      return createCatalog(catalog, statement);
    case 'AlterCatalog':
      return alterCatalog(catalog, statement);
    case 'CreateFunction':
      return createFunction(catalog, statement);
    case 'AlterFunction':
      return alterFunction(catalog, statement);
    case 'Drop':
      return DROPS[statement.object](catalog, statement);
    case 'Use':
      return use(catalog, statement);
  }
}
