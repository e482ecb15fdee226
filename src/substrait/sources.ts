// What a `read` reads: a table of the catalog, a table that only the plan describes, or rows that it lists.
import type { Catalog } from '../catalog/catalog.ts';
import type { TableEntry } from '../catalog/entries.ts';
import { schemaOf } from '../catalog/open-table.ts';
import { qualified } from '../framework/builder/names.ts';
import { coerce } from '../rel/expr/build.ts';
import { type Expr, isConstant } from '../rel/expr/expr.ts';
import { oneRow, project, union, values } from '../rel/logical/index.ts';
import { isLiteralRow } from '../rel/logical/sources.ts';
import type { TablePath } from '../rel/table.ts';
import { sameRepresentation } from '../rel/types/coercion.ts';
import { typeName } from '../rel/types/format.ts';
import type { Field, SqlType } from '../rel/types/type.ts';
import { isLosslessCast } from '../rel/values/cast.ts';
import { type BindContext, Binder } from '../sql/binder/binder.ts';
import { bindTable } from '../sql/binder/queries/tables.ts';
import { Scope } from '../sql/binder/scope.ts';
import { statisticsFromJson } from '../stats/json.ts';
import { getOrAdd } from '../support/cache.ts';
import { didYouMean } from '../support/suggest.ts';
import { castTo } from './calls.ts';
import { type Context, Input, type Rows } from './context.ts';
import { readExpression } from './expressions.ts';
import type { Node } from './node.ts';
import { readLiteral, readSchema } from './types.ts';

const fits = (from: SqlType, to: SqlType): boolean => sameRepresentation(from, to) || isLosslessCast(from, to);

function readName(table: Node): string[] {
  const names = table
    .get('names')
    .list()
    .map((name) => name.text());
  if (names.length === 0 || names.includes('')) table.malformed('a table must have a name');
  return names.length <= 3 ? names : table.unsupported('a name of more than three parts');
}

export class Sources {
  /** The environment's, and the tables that the plan has described so far. */
  catalog: Catalog;
  private readonly described = new Map<string, TableEntry>();

  constructor(
    private readonly session: BindContext,
    private readonly context: Context,
  ) {
    this.catalog = session.catalog;
  }

  read(node: Node): Rows {
    const schema = readSchema(node.need('baseSchema'));
    const [kind, source] = node.oneOf(
      'common',
      'baseSchema',
      'filter',
      'bestEffortFilter',
      'projection',
      'advancedExtension',
    );
    if (kind === 'namedTable')
      return this.table(source, schema, node.get('common').get('hint').get('stats').get('rowCount'));
    return kind === 'virtualTable' ? this.listed(source, schema) : source.unsupported(`reading ${kind}`);
  }

  /** Columns are found by name, so the plan may list fewer than the catalog, and in another order. */
  private table(node: Node, schema: readonly Field[], rowCount: Node): Rows {
    const name = readName(node);
    const path = this.catalog.pathOf(name);
    if (!this.session.catalog.findRelation(path)) {
      const key = JSON.stringify([path, schema]);
      this.catalog = this.catalog.with(getOrAdd(this.described, key, () => entryOf(node, path, schema, rowCount)));
    }
    const scope = new Scope(new Binder({ ...this.session, catalog: this.catalog }, this.context.columns));
    const table = node.blamedFor(() => bindTable(qualified(name), [], scope));
    const input = new Input({ plan: table.plan, fields: table.outputs }, this.context, []);
    const fields = schema.map(({ name: column, type }) => {
      const found =
        table.outputs.find((output) => output.name === column) ??
        node.fail(
          'NOT_FOUND',
          `the catalog's ${name.join('.')} has no column '${column}'`,
          didYouMean(
            column,
            table.outputs.map((output) => output.name),
          ),
        );
      const actual = found.expr.type;
      if (!fits(actual, type))
        node.fail(
          'TYPE_MISMATCH',
          `the catalog's ${name.join('.')}.${column} is ${typeName(actual)}, not ${typeName(type)}`,
        );
      const isAlike =
        actual.kind === type.kind ? sameRepresentation(actual, type) : 'length' in type && 'length' in actual;
      return isAlike ? found : { expr: input.columnFor(castTo(found, type).expr), nullable: found.nullable };
    });
    return { plan: input.plan, fields, order: [] };
  }

  private listed(node: Node, schema: readonly Field[]): Rows {
    const { context } = this;
    const input = new Input({ plan: oneRow(), fields: [] }, context, []);
    const rowsOf = (name: string, read: (cell: Node) => Expr): Expr[][] =>
      node
        .get(name)
        .list()
        .map((row) => {
          const cells = row.get('fields').list();
          if (cells.length !== schema.length) row.malformed(`the row has ${cells.length} fields, not ${schema.length}`);
          return cells.map((cell, i) => {
            const [expr, { type }] = [read(cell), schema[i]];
            if (!isConstant(expr)) cell.unsupported('a row that is not constant');
            if (!fits(expr.type, type))
              cell.fail('TYPE_MISMATCH', `the value is ${typeName(expr.type)}, not ${typeName(type)}`);
            return coerce(expr, type);
          });
        });
    const rows = [
      ...rowsOf('values', readLiteral),
      ...rowsOf('expressions', (cell) => readExpression(cell, input).expr),
    ];
    const columns = schema.map(({ name, type }) => context.columns.create(name, type));
    const branchOf = (row: readonly Expr[]): Parameters<typeof union>[1][number] => {
      const branch = project(
        oneRow(),
        row.map((expr, i) => ({ column: context.columns.copy(columns[i]), expr })),
      );
      return { input: branch, columns: branch.columns };
    };
    const plan = rows.every(isLiteralRow) ? values(columns, rows) : union(columns, rows.map(branchOf));
    const fields = columns.map((expr, i) => ({ expr, nullable: schema[i].nullable }));
    return { plan, fields, order: [] };
  }
}

/** Its connector is one that no engine runs: the table's rows are wherever the plan came from. */
function entryOf(node: Node, path: TablePath, schema: readonly Field[], rowCount: Node): TableEntry {
  if (new Set(schema.map(({ name }) => name)).size < schema.length) node.malformed('two columns have the same name');
  const columns = schema.map((field) => ({ ...field, kind: 'physical' }) as const);
  const definition = { kind: 'table', columns, partitionKey: [], options: { connector: 'substrait' } } as const;
  const entry = { kind: 'table', path, temporary: true, definition } as const;
  const count = Math.round(rowCount.number());
  return count > 0
    ? { ...entry, statistics: rowCount.blamedFor(() => statisticsFromJson({ rowCount: count }, schemaOf(entry))) }
    : entry;
}
