import type { Catalog } from '../../catalog/catalog.ts';
import type { ViewDefinition } from '../../catalog/definitions.ts';
import { fail } from '../../support/error.ts';
import { textOf } from '../../support/source.ts';
import type { BindContext } from '../bind.ts';
import type { AlterView, CreateView } from '../syntax/index.ts';
import { namesIn, pathOf, spelling } from './names.ts';
import { checkAlterable, columnsOfQuery, isFree, renameRelation } from './relations.ts';

export function createView(statement: CreateView, context: BindContext): Catalog {
  const { name, temporary, orReplace } = statement;
  const path = pathOf(context.catalog, name);
  const old = context.catalog.findRelation(path, temporary);
  const catalog = orReplace && old?.kind === 'view' ? context.catalog.without(old) : context.catalog;
  if (!isFree(catalog, statement)) return catalog;
  return catalog.with({ kind: 'view', path, temporary, definition: defineView(statement, { ...context, catalog }) });
}

export function alterView({ name, change }: AlterView, context: BindContext): Catalog {
  const entry = context.catalog.relation(namesIn(name), name.span);
  if (entry.kind !== 'view')
    fail('INVALID', `'${spelling(name)}' is a table, not a view`, name.span, 'use ALTER TABLE');
  checkAlterable(entry, name);
  if (change.kind === 'Rename') return renameRelation(context.catalog, entry, change.to);
  // Without the old view in sight, the new one cannot come to read itself.
  const catalog = context.catalog.without(entry);
  const definition = defineView({ query: change.query, comment: entry.definition.comment }, { ...context, catalog });
  return catalog.with({ ...entry, definition });
}

function defineView(
  { query, columns, comment }: Pick<CreateView, 'query' | 'columns' | 'comment'>,
  context: BindContext,
): ViewDefinition {
  const results = columnsOfQuery(query, context, columns);
  return {
    kind: 'view',
    columns: results.map(({ name, type, nullable }, i) => ({ name: columns?.[i].name ?? name, type, nullable })),
    queryColumns: results.map(({ name }) => name),
    query: textOf(query.span),
    database: context.catalog.current,
    comment,
  };
}
