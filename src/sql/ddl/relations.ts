// What tables and views have in common.
import type { Catalog } from '../../catalog/catalog.ts';
import type { RelationEntry } from '../../catalog/entries.ts';
import type { Field } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import { type BindContext, bindStatement } from '../bind.ts';
import type { CreateTable, CreateView, Drop, QualifiedName, Query } from '../syntax/index.ts';
import { checkDistinct, namesIn, pathOf, spelling } from './names.ts';

/** Whether the new object can be put in its place: false if one is there and IF NOT EXISTS allows that. */
export function isFree(catalog: Catalog, { name, temporary, ifNotExists }: CreateTable | CreateView): boolean {
  const path = pathOf(catalog, name);
  if (!temporary) catalog.database([path[0], path[1]], name.span);
  const existing = catalog.findRelation(path, temporary);
  if (existing && !ifNotExists)
    fail('ALREADY_EXISTS', `the ${existing.kind} '${spelling(name)}' already exists`, name.span);
  return !existing;
}

/** The columns of a query. Their names must differ, unless there is a list of names to take their place. */
export function columnsOfQuery(query: Query, context: BindContext, names?: CreateView['columns']): readonly Field[] {
  const { columns } = bindStatement({ kind: 'Query', query, span: query.span }, context);
  if (names && names.length !== columns.length) {
    fail('INVALID', `the list must name each of the query's ${columns.length} columns`, names[0].span);
  }
  checkDistinct(names ?? writtenNames(query), 'the result');
  return columns;
}

/** The binder numbers repeated names, but a stored relation may not be written with any. */
function writtenNames(query: Query): QualifiedName['parts'] {
  if (query.kind !== 'Select') return [];
  return query.items.flatMap((item) => {
    if (item.kind === 'Star') return [];
    return item.alias ?? (item.expression.kind === 'Name' ? item.expression.parts.slice(-1) : []);
  });
}

export function dropRelation(catalog: Catalog, { object, name, temporary, ifExists }: Drop): Catalog {
  const path = pathOf(catalog, name);
  const entry = catalog.findRelation(path, temporary);
  const hidden = !temporary && catalog.findRelation(path, true);
  if (!hidden && entry?.kind === object.toLowerCase()) return catalog.without(entry);
  if (!hidden && ifExists) return catalog;
  const found = catalog.relation(namesIn(name), name.span);
  const drop = `DROP ${found.temporary ? 'TEMPORARY ' : ''}${found.kind.toUpperCase()}`;
  const sort = `${found.temporary ? 'temporary' : 'permanent'} ${found.kind}`;
  return fail('INVALID', `'${spelling(name)}' is a ${sort}`, name.span, `use ${drop}`);
}

export function renameRelation(catalog: Catalog, entry: RelationEntry, to: QualifiedName): Catalog {
  const [home, database] = entry.path;
  const path = pathOf(catalog.using([home, database]), to);
  if (path[0] !== home || path[1] !== database)
    fail('INVALID', `a ${entry.kind} cannot move to another database`, to.span);
  const existing = catalog.findRelation(path, entry.temporary);
  if (existing) fail('ALREADY_EXISTS', `the ${existing.kind} '${spelling(to)}' already exists`, to.span);
  return catalog.without(entry).with({ ...entry, path });
}

export function checkAlterable(entry: RelationEntry, name: QualifiedName): void {
  if (entry.temporary)
    fail('INVALID', `a temporary ${entry.kind} cannot be altered`, name.span, 'drop it and create it again');
}
