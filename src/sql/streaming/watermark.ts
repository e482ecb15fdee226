import type { WatermarkDefinition } from '../../catalog/definitions.ts';
import { coerce } from '../../rel/expr/build.ts';
import { Column, call, type Expr } from '../../rel/expr/expr.ts';
import { SOURCE_WATERMARK } from '../../rel/functions/time/time-attributes.ts';
import { project, Watermark } from '../../rel/logical/index.ts';
import { renameColumns } from '../../rel/substitute.ts';
import { qualifiedName, type Table } from '../../rel/table.ts';
import { isTimestamp } from '../../rel/types/families.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import type { BoundQuery } from '../binder/bound.ts';
import { FromTable, Namespace } from '../binder/namespace.ts';
import { Scope } from '../binder/scope.ts';
import { parseExpression } from '../parse.ts';
import type { Expression } from '../syntax/index.ts';

const parsed = new WeakMap<WatermarkDefinition, Expression>();

export const isSourceWatermark = (syntax: Expression): boolean =>
  syntax.kind === 'Call' &&
  syntax.args.length === 0 &&
  syntax.name.parts[0].name.toUpperCase() === SOURCE_WATERMARK.name;

/** A table's rows, with the watermark's column marked as their event time. */
export function withWatermark(
  rows: BoundQuery,
  definition: WatermarkDefinition,
  table: Table,
  { binder }: Scope,
  span: Span,
): BoundQuery {
  const position = rows.outputs.findIndex(({ name }) => name === definition.column);
  const { id, name, type } = rows.outputs[position].expr;
  const rowtime = new Column(id, name, isTimestamp(type) ? { ...type, precision: 3, attribute: 'ROWTIME' } : type);
  const outputs = rows.outputs.with(position, { ...rows.outputs[position], expr: rowtime });
  const renamed = renameColumns(rows.plan, (column) => (column.id === id ? rowtime : column));
  const marked =
    renamed.kind === 'Project'
      ? project(
          renamed.input,
          renamed.items.map(({ column, expr }) => ({ column, expr: coerce(expr, column.type) })),
        )
      : renamed;
  const scope = new Scope(binder, undefined, Namespace.of(new FromTable(outputs))).in('a watermark');
  const syntax = syntaxOf(definition, table);
  const watermark = isSourceWatermark(syntax) ? sourceWatermark(table, rowtime, span) : scope.bind(syntax).expr;
  return { plan: new Watermark(marked, rowtime, watermark, { span }), outputs, order: [] };
}

function syntaxOf(definition: WatermarkDefinition, { path }: Table): Expression {
  const name = `the watermark of ${qualifiedName(path)}`;
  const syntax = parsed.get(definition) ?? parseExpression({ text: definition.expression, name });
  parsed.set(definition, syntax);
  return syntax;
}

function sourceWatermark({ path, source }: Table, rowtime: Column, span: Span): Expr {
  if (source?.watermarks) return call(SOURCE_WATERMARK, [], rowtime.type);
  const hint = `write WATERMARK FOR ${rowtime.name} AS ${rowtime.name} - INTERVAL '5' SECOND`;
  fail('INVALID', `the connector of '${path[2]}' has no watermarks for SOURCE_WATERMARK() to use`, span, hint);
}
