import type { ComputedColumnDefinition, ViewDefinition } from '../../../catalog/definitions.ts';
import type { TableEntry, ViewEntry } from '../../../catalog/entries.ts';
import { openTable } from '../../../catalog/open-table.ts';
import type { Column } from '../../../rel/expr/expr.ts';
import { type Hint, scan } from '../../../rel/logical/index.ts';
import { qualifiedName, type TablePath } from '../../../rel/table.ts';
import { fail, ScoriaError } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import { parseExpression, parseQuery } from '../../parse.ts';
import { withWatermark } from '../../streaming/watermark.ts';
import type { Expression, Hint as HintSyntax, QualifiedName, Query } from '../../syntax/index.ts';
import { type BoundQuery, type Named, outputOf } from '../bound.ts';
import { optionsHint, shownHints } from '../hints.ts';
import { namesOf } from '../names.ts';
import { FromTable, Namespace } from '../namespace.ts';
import { Projection } from '../projection.ts';
import { Scope } from '../scope.ts';
import { commonTableNames, findCommonTable, renameOutputs, SharedQuery } from './common-tables.ts';

/** Views on views. Binding recurses through them, so this keeps it within the stack. */
const MAX_VIEW_DEPTH = 300;

// The catalog keeps SQL as text. Its definitions are immutable, so each is parsed once.
const viewQueries = new WeakMap<ViewDefinition, Query>();
const computedExpressions = new WeakMap<ComputedColumnDefinition, Expression>();

export type Access = 'scan' | 'lookup';

interface BoundTable extends BoundQuery {
  /** Absent for a WITH query. */
  readonly path?: TablePath;
}

/** The rows of a WITH query, view or table. */
export function bindTable(
  { parts, span }: QualifiedName,
  hints: readonly HintSyntax[],
  scope: Scope,
  access: Access = 'scan',
  alias?: string,
): BoundTable {
  const common = parts.length === 1 ? findCommonTable(parts[0].name, scope.commonTables) : undefined;
  const options = optionsHint(hints, scope.binder.context.options);
  if (common) {
    if (options) fail('INVALID', 'the OPTIONS hint applies to a table, not to a WITH query', hints[0].span);
    return common.use(scope, span);
  }
  const entry = scope.binder.context.catalog.relation(namesOf(parts), span, commonTableNames(scope.commonTables));
  if (entry.kind === 'table') return { path: entry.path, ...scanTable(entry, access, options, scope, span, alias) };
  if (options) fail('INVALID', 'the OPTIONS hint applies to a table, not to a view', hints[0].span);
  return { ...bindView(entry, scope, span).use(scope, span), path: entry.path };
}

function scanTable(
  entry: TableEntry,
  access: Access,
  options: Hint | undefined,
  scope: Scope,
  span: Span,
  alias?: string,
): BoundQuery {
  const { context, isBatch } = scope.binder;
  const table = openTable(context.catalog, entry, {
    access,
    batch: isBatch,
    overrides: options?.options,
    span,
  });
  const columns = table.fields.map(({ name, type }) => scope.newColumn(name, type));
  const stored = {
    plan: scan(table, columns, { span, hints: shownHints(options), alias }),
    outputs: columns.map((column, i) => outputOf(column, table.fields[i].nullable)),
    order: [],
  };
  const isPlain = entry.definition.columns.every(({ kind }) => kind === 'physical');
  const rows = isPlain ? stored : withComputedColumns(entry, stored, scope);
  const { watermark } = entry.definition;
  return watermark && !isBatch && access === 'scan' ? withWatermark(rows, watermark, table, scope, span) : rows;
}

function withComputedColumns({ definition, path }: TableEntry, stored: BoundQuery, { binder }: Scope): BoundQuery {
  const scope = new Scope(binder, undefined, Namespace.of(new FromTable(stored.outputs))).in('a computed column');
  const projection = new Projection(stored.plan, binder.columns);
  const outputs = definition.columns.map((column): Named<Column> => {
    const { expr, nullable } =
      column.kind === 'computed' ? scope.bind(expressionOf(column, path)) : scope.names.named(column.name)[0];
    return outputOf(projection.add(expr, column.name), nullable);
  });
  return { plan: projection.build(), outputs, order: [] };
}

function expressionOf(column: ComputedColumnDefinition, path: TablePath): Expression {
  const name = `column ${column.name} of ${qualifiedName(path)}`;
  const expression = computedExpressions.get(column) ?? parseExpression({ text: column.expression, name });
  computedExpressions.set(column, expression);
  return expression;
}

function bindView(view: ViewEntry, { binder }: Scope, span: Span): SharedQuery {
  const known = binder.views.get(view);
  if (known) return known;
  const name = view.path[2];
  if (binder.openViews.includes(view)) fail('INVALID', `the view '${name}' is defined in terms of itself`, span);
  if (binder.openViews.length >= MAX_VIEW_DEPTH) {
    fail('LIMIT_EXCEEDED', `views are stacked more than ${MAX_VIEW_DEPTH} deep`, span);
  }
  try {
    const shared = new SharedQuery(name, bindViewQuery(view, new Scope(binder.inside(view))));
    binder.views.set(view, shared);
    return shared;
  } catch (error) {
    // Only the outermost view is named in the text that the user is looking at.
    if (!(error instanceof ScoriaError) || binder.openViews.length > 0) throw error;
    throw new ScoriaError(error.code, `in the view '${name}': ${error.reason}`, {
      span,
      hint: error.hint,
      cause: error,
    });
  }
}

function bindViewQuery({ definition, path }: ViewEntry, scope: Scope): BoundQuery {
  const syntax =
    viewQueries.get(definition) ?? parseQuery({ text: definition.query, name: `view ${qualifiedName(path)}` });
  viewQueries.set(definition, syntax);
  const query = scope.query(syntax);
  const names = definition.columns.map(({ name }) => name);
  // A `*` in the view stands for the columns that its table had when the view was made.
  const byName = new Map(query.outputs.map((output) => [output.expr.name, output]));
  const outputs = (definition.queryColumns ?? names).map(
    (name) => byName.get(name) ?? fail('NOT_FOUND', `its query no longer has the column '${name}'`),
  );
  return renameOutputs({ ...query, outputs }, names, scope);
}
