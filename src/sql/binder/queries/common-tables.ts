import type { Column } from '../../../rel/expr/expr.ts';
import { Definition, reference } from '../../../rel/logical/index.ts';
import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type { Alias, Identifier, With } from '../../syntax/index.ts';
import { type BoundQuery, columnCount, exprOf, type Named, outputOf, relationOf } from '../bound.ts';
import { Projection } from '../projection.ts';
import type { Scope } from '../scope.ts';

/** A view or WITH query. It is bound once, however often it is used. */
export class SharedQuery {
  private readonly definition: Definition;
  private readonly outputs: readonly Named<Column>[];

  constructor(name: string, query: BoundQuery) {
    this.definition = new Definition(name, relationOf(query), query.outputs.map(exprOf));
    this.outputs = query.outputs;
  }

  /** Its rows, under new columns. A Reference cannot read outer columns, so a correlated query is copied instead. */
  use({ binder }: Scope, span: Span): BoundQuery {
    const { definition } = this;
    const copy = (column: Column): Column => binder.columns.copy(column);
    const plan = definition.plan.outerColumns.isEmpty
      ? reference(definition, definition.columns.map(copy), { span })
      : binder.repeater.repeatPlan(definition.plan, span).plan;
    const outputs = this.outputs.map(({ name, nullable }, i) => ({ name, expr: plan.columns[i], nullable }));
    return { plan, outputs, order: [] };
  }
}

/** The queries of one WITH clause, and of those around it. */
export interface CommonTables {
  readonly byName: ReadonlyMap<string, SharedQuery>;
  readonly outer?: CommonTables;
}

export function findCommonTable(name: string, tables: CommonTables | undefined): SharedQuery | undefined {
  return tables && (tables.byName.get(name) ?? findCommonTable(name, tables.outer));
}

export function* commonTableNames(innermost: CommonTables | undefined): Iterable<string> {
  for (let tables = innermost; tables; tables = tables.outer) yield* tables.byName.keys();
}

/** Each query sees those before it, and so none sees itself. */
export function bindWith({ tables, body }: With, outer: Scope): BoundQuery {
  const byName = new Map<string, SharedQuery>();
  const scope = outer.withCommonTables({ byName, outer: outer.commonTables });
  for (const table of tables) {
    const query = applyColumnList(scope.subquery(table.query), table, scope);
    byName.set(table.name.name, new SharedQuery(table.name.name, query));
  }
  return scope.query(body);
}

/** Applies the list in `t (a, b)`, if there is one. */
export function applyColumnList(query: BoundQuery, alias: Alias | undefined, scope: Scope): BoundQuery {
  if (!alias?.columns) return query;
  return renameOutputs(query, columnList(alias, query.outputs.length), scope);
}

export function columnList({ name, columns = [] }: Alias, width: number): string[] {
  if (columns.length !== width) {
    fail('INVALID', `'${name.name}' has ${columnCount(width)}, but its list names ${columns.length}`, name.span);
  }
  checkDistinct(columns);
  return columns.map((column) => column.name);
}

export function renameOutputs(query: BoundQuery, names: readonly string[], scope: Scope): BoundQuery {
  const projection = new Projection(query.plan, scope.binder.columns);
  const outputs = query.outputs.map(({ expr, nullable }, i) => outputOf(projection.add(expr, names[i]), nullable));
  return { plan: projection.buildIfNeeded(), outputs, order: [] };
}

export function checkDistinct(columns: readonly Identifier[]): void {
  const seen = new Set<string>();
  for (const { name, span } of columns) {
    if (seen.has(name)) fail('INVALID', `column '${name}' is in this list twice`, span);
    seen.add(name);
  }
}
