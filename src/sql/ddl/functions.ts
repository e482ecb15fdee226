import { type Catalog, SYSTEM } from '../../catalog/catalog.ts';
import type { TablePath } from '../../rel/table.ts';
import { fail } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';
import { describedBy } from '../described-functions.ts';
import type { AlterFunction, CreateFunction, Drop, QualifiedName } from '../syntax/index.ts';
import { pathOf, propertiesOf, spelling } from './names.ts';

export function createFunction(catalog: Catalog, statement: CreateFunction): Catalog {
  const { name, temporary, className, language = 'JAVA', resources } = statement;
  const path = functionPath(catalog, statement);
  if (!temporary) catalog.database([path[0], path[1]], name.span);
  if (catalog.functionAt(path, temporary)) {
    return statement.ifNotExists
      ? catalog
      : fail('ALREADY_EXISTS', `the function '${spelling(name)}' already exists`, name.span);
  }
  const definition = {
    kind: 'function',
    className,
    language,
    resources,
    options: propertiesOf(statement.options),
  } as const;
  // A fault in the description is reported here, and not at each call.
  describedBy(definition);
  return catalog.with({ kind: 'function', path, temporary, definition });
}

export function alterFunction(catalog: Catalog, statement: AlterFunction): Catalog {
  const { name, temporary, className, language = 'JAVA' } = statement;
  if (temporary) fail('INVALID', 'a temporary function cannot be altered', name.span, 'drop it and create it again');
  const entry = catalog.functionAt(functionPath(catalog, statement), false);
  if (entry) return catalog.with({ ...entry, definition: { ...entry.definition, className, language } });
  return statement.ifExists ? catalog : noSuchFunction(catalog, name);
}

export function dropFunction(catalog: Catalog, statement: Drop): Catalog {
  const entry = catalog.functionAt(functionPath(catalog, statement), statement.temporary);
  if (entry) return catalog.without(entry);
  return statement.ifExists ? catalog : noSuchFunction(catalog, statement.name);
}

function functionPath(catalog: Catalog, { name, system, temporary }: CreateFunction | AlterFunction | Drop): TablePath {
  if (system && !temporary) fail('INVALID', 'a system function must be TEMPORARY', name.span);
  if (system && name.parts.length > 1) fail('INVALID', 'a system function belongs to no database', name.span);
  const [home, database, simpleName] = pathOf(system ? catalog.using(SYSTEM) : catalog, name);
  return [home, database, simpleName.toLowerCase()];
}

export function noSuchFunction(catalog: Catalog, name: QualifiedName): never {
  const declared = catalog.entries().filter((entry) => entry.kind === 'function');
  const wanted = spelling(name);
  const namesake = declared.find((entry) => entry.path[2] === wanted.toLowerCase());
  const sort = namesake?.path[0] === SYSTEM[0] ? 'TEMPORARY SYSTEM' : namesake?.temporary ? 'TEMPORARY' : 'permanent';
  const hint = namesake
    ? `there is a ${sort} one`
    : didYouMean(
        wanted,
        declared.map((entry) => entry.path[2]),
      );
  fail('NOT_FOUND', `there is no such function '${wanted}'`, name.span, hint);
}
