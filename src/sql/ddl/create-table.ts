import type { Catalog } from '../../catalog/catalog.ts';
import { withoutAttribute } from '../../rel/types/families.ts';
import type { Field } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import type { BindContext } from '../bind.ts';
import type { CreateTable, Identifier, Insert, Query } from '../syntax/index.ts';
import { checkTable } from './check-table.ts';
import { type DraftColumn, draftElements, type TableDraft } from './draft.ts';
import { mergeLike } from './like.ts';
import { checkDistinct, columnNamed, pathOf, propertiesOf, spelling } from './names.ts';
import { columnsOfQuery, isFree } from './relations.ts';

export function createTable(statement: CreateTable, context: BindContext): Catalog {
  const { catalog } = context;
  const { like, temporary } = statement;
  const own = draftTable(statement);
  const definition = checkTable(like ? mergeLike(own, like, catalog) : own, context);
  if (!isFree(catalog, statement)) return catalog;
  return catalog.with({ kind: 'table', path: pathOf(catalog, statement.name), temporary, definition });
}

/** CREATE TABLE AS: a catalog that has the empty table, and the INSERT that fills it. Nothing if it need not be made. */
export function createTableAs(
  statement: CreateTable,
  query: Query,
  context: BindContext,
): { catalog: Catalog; insert: Insert } | undefined {
  const { name, span, temporary } = statement;
  const catalog = statement.mode === 'CREATE' ? context.catalog : withoutReplaced(context.catalog, statement);
  const path = pathOf(catalog, name);
  if (!isFree(catalog, statement)) return undefined;
  if (catalog.findRelation(path, true))
    fail('ALREADY_EXISTS', `a temporary '${spelling(name)}' would hide the table`, name.span);
  const results = columnsOfQuery(query, { ...context, catalog });
  const own = draftTable(statement);
  const columns = statement.columnOrder ? reorder(results, statement.columnOrder) : mergeResults(own.columns, results);
  const definition = checkTable({ ...own, columns }, context);
  const listed = results.map((field) => ({ name: field.name, quoted: true, span }));
  const inOrder = columns.length === results.length && columns.every((column, i) => column.name === results[i].name);
  return {
    catalog: catalog.with({ kind: 'table', path, temporary, definition }),
    insert: {
      kind: 'Insert',
      overwrite: false,
      table: name,
      hints: [],
      columns: inOrder ? undefined : listed,
      query,
      span,
    },
  };
}

function draftTable({ elements, partitionedBy, distribution, comment, options }: CreateTable): TableDraft {
  return {
    ...draftElements(elements),
    partitionKey: partitionedBy,
    distribution,
    comment,
    options: propertiesOf(options),
  };
}

function withoutReplaced(catalog: Catalog, { mode, name }: CreateTable): Catalog {
  const old = catalog.findRelation(pathOf(catalog, name), false);
  if (old?.kind === 'table') return catalog.without(old);
  if (mode === 'REPLACE')
    fail('NOT_FOUND', `there is no table '${spelling(name)}' to replace`, name.span, 'use CREATE OR REPLACE TABLE');
  return catalog;
}

/** A time attribute is stored as a plain timestamp. */
function physical({ name, type, nullable }: Field): DraftColumn {
  return { kind: 'physical', name, nullable, type: withoutAttribute(type) };
}

/** Declared columns come first, except those that give a column of the query another type. */
function mergeResults(declared: readonly DraftColumn[], results: readonly Field[]): DraftColumn[] {
  checkDistinct(declared, 'the table');
  const byName = new Map(declared.map((column) => [column.name, column]));
  const filled = results.map((field) => byName.get(field.name) ?? physical(field));
  const unwritable = filled.find(
    (column) => column.kind === 'computed' || (column.kind === 'metadata' && column.virtual),
  );
  if (unwritable)
    fail('INVALID', `the query's column '${unwritable.name}' cannot be written to this one`, unwritable.span);
  return [...declared.filter((column) => !filled.includes(column)), ...filled];
}

function reorder(results: readonly Field[], order: readonly Identifier[]): DraftColumn[] {
  checkDistinct(order, 'the list');
  const columns = order.map((name) => physical(columnNamed(results, name)));
  if (columns.length < results.length) fail('INVALID', "the list must name all of the query's columns", order[0].span);
  return columns;
}
