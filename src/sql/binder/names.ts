import { isDeterministic } from '../../rel/expr/expr.ts';
import { fail, unsupported } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { Identifier, QualifiedName, Star } from '../syntax/index.ts';
import type { Bound, Named } from './bound.ts';
import { accessField, type FieldName, fieldsOf, pathsTo } from './expressions/fields.ts';
import { type FromColumn, type FromTable, onlyColumn } from './namespace.ts';
import type { Scope } from './scope.ts';

export const namesOf = (parts: readonly Identifier[]): string[] => parts.map(({ name }) => name);

/** The column or nested field that a name means in the nearest query that has one. */
export function findColumn(name: QualifiedName, scope: Scope): Bound | undefined {
  const { parts } = name;
  const aliased = parts.length === 1 ? findAlias(parts[0], scope) : undefined;
  if (aliased) return aliased;
  return findWith(findIn, name, scope) ?? findWith(findNestedIn, name, scope);
}

function findWith(find: typeof findIn, { parts, span }: QualifiedName, scope: Scope): Bound | undefined {
  for (let owner: Scope | undefined = scope; owner; owner = owner.outer) {
    const found = find(owner, parts);
    if (!found) continue;
    const column = owner.clause.grouping?.read(found.column, span) ?? found.column;
    return found.fields.reduce<Bound>(accessField, column);
  }
  return undefined;
}

function findAlias({ name, span }: Identifier, scope: Scope): Bound | undefined {
  const item = onlyColumn(scope.clause.aliases?.get(name) ?? [], span);
  if (item && !isDeterministic(item.expr)) {
    unsupported(`computing with the non-deterministic select item '${name}'`, span, 'select it in a subquery first');
  }
  return item && scope.binder.repeater.repeat(item, span);
}

interface Path {
  readonly column: FromColumn;
  readonly fields: readonly FieldName[];
}

/** A qualifier is a table if it can be; the longest, `catalog.database.table`, is tried first. */
function findIn({ names }: Scope, parts: readonly Identifier[]): Path | undefined {
  for (let length = Math.min(3, parts.length - 1); length > 0; length--) {
    const table = names.table(namesOf(parts.slice(0, length)));
    if (!table) continue;
    const column = onlyColumn(table.named(parts[length].name), parts[length].span);
    if (column) return { column, fields: parts.slice(length + 1) };
    if (!names.named(parts[0].name).some(isRow)) missingFrom(table, parts[length]);
  }
  const column = onlyColumn(names.named(parts[0].name), parts[0].span);
  return column && (parts.length === 1 || isRow(column)) ? { column, fields: parts.slice(1) } : undefined;
}

/** In Flink, a field of a ROW column can go by its own name alone. */
function findNestedIn({ names }: Scope, [{ name, span }, ...rest]: readonly Identifier[]): Path | undefined {
  const paths = names.columns.flatMap((column) => pathsTo(name, column.expr.type).map((path) => ({ column, path })));
  if (paths.length > 1)
    fail('AMBIGUOUS', `more than one ROW column has a field '${name}'`, span, 'name the column too');
  return paths.map(({ column, path }) => ({
    column,
    fields: [...path.map((step) => ({ name: step, span })), ...rest],
  }))[0];
}

const isRow = ({ expr }: Bound): boolean => expr.type.kind === 'ROW';

function missingFrom(table: FromTable, { name, span }: Identifier): never {
  const hint = didYouMean(name, table.columns.map(nameOf));
  fail('NOT_FOUND', `table '${table.name?.name}' has no column '${name}'`, span, hint);
}

const nameOf = ({ name }: Named): string => name;

function* scopesAround(scope: Scope): Iterable<Scope> {
  for (let owner: Scope | undefined = scope; owner; owner = owner.outer) yield owner;
}

export function unknownColumn({ parts }: QualifiedName, scope: Scope): never {
  if (parts.length > 1) unknownQualifier(parts.slice(0, -1), scope);
  const [{ name, span }] = parts;
  const known = [...scopesAround(scope)].flatMap(({ names }) => names.columns.map(nameOf));
  const hint = didYouMean(name, known.concat([...(scope.clause.aliases?.keys() ?? [])]));
  fail('NOT_FOUND', `there is no column '${name}'`, span, hint);
}

function unknownQualifier(qualifier: readonly Identifier[], scope: Scope): never {
  const [first] = qualifier;
  const scopes = [...scopesAround(scope)];
  const [column] = scopes.flatMap(({ names }) => names.named(first.name));
  if (column) fieldsOf(column, first.span);
  const written = namesOf(qualifier).join('.');
  const tables = scopes.flatMap(({ names }) => [...names.tableNames]);
  const inScope = tables.length > 0 ? `the tables here are ${tables.slice(0, 8).join(', ')}` : undefined;
  const span = { ...first.span, end: qualifier[qualifier.length - 1].span.end };
  fail('NOT_FOUND', `no table is called '${written}' here`, span, didYouMean(written, tables) ?? inScope);
}

/** What `*`, `t.*` or `row_column.*` stands for. */
export function expandStar({ qualifier, span }: Star, scope: Scope): Named[] {
  if (qualifier.length === 0) {
    if (scope.names.columns.length === 0) fail('INVALID', 'SELECT * needs a FROM clause', span);
    return readAll(scope.names.columns, scope, span);
  }
  for (const owner of scopesAround(scope)) {
    const table = owner.names.table(namesOf(qualifier));
    if (table) return readAll(table.columns, owner, span);
  }
  const row = findColumn({ parts: qualifier, span }, scope) ?? unknownQualifier(qualifier, scope);
  return fieldsOf(row, span).map(({ name }) => ({ name, ...accessField(row, { name, span }) }));
}

/** Flink reads each as `table.column`, and so refuses a subquery that has two columns of one name. */
function readAll(columns: readonly FromColumn[], owner: Scope, span: Span): Named[] {
  return columns.map((column) => {
    if (column.table) onlyColumn(column.table.named(column.name), span);
    const { expr, nullable } = owner.clause.grouping?.read(column, span) ?? column;
    return { name: column.name, expr, nullable };
  });
}
