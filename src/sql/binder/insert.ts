import { isInMemory } from '../../catalog/definitions.ts';
import { openTable } from '../../catalog/open-table.ts';
import { cast } from '../../rel/expr/build.ts';
import { requiredConstant } from '../../rel/expr/compile.ts';
import { call, type Expr, literal, nullOf } from '../../rel/expr/expr.ts';
import { CAST } from '../../rel/functions/core.ts';
import { resolveCast } from '../../rel/functions/resolve.ts';
import { type Sink, sink } from '../../rel/logical/index.ts';
import { mapOrder } from '../../rel/order.ts';
import type { Table, TableField } from '../../rel/table.ts';
import { writtenFields } from '../../rel/table.ts';
import { timeAttributeOf } from '../../rel/time.ts';
import { canAssign } from '../../rel/types/coercion.ts';
import { typeName } from '../../rel/types/format.ts';
import { type SqlType, sameType } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { Identifier, Insert, Literal, PartitionEntry } from '../syntax/index.ts';
import { type BoundQuery, columnCount, exprOf } from './bound.ts';
import { optionsHint, shownHints } from './hints.ts';
import { namesOf } from './names.ts';
import { Projection } from './projection.ts';
import { checkDistinct } from './queries/common-tables.ts';
import type { Scope } from './scope.ts';

interface StaticValue {
  readonly text: string;
  readonly expr: Expr;
}

export function bindInsert(insert: Insert, scope: Scope): Sink {
  const { context, isBatch } = scope.binder;
  const { span } = insert.table;
  const options = optionsHint(insert.hints, context.options);
  const entry = context.catalog.table(namesOf(insert.table.parts), span);
  const table = openTable(context.catalog, entry, {
    access: 'write',
    batch: isBatch,
    overrides: options?.options,
    span,
  });
  if (insert.overwrite) checkOverwrite(table, isBatch, span);

  const written = writtenFields(table);
  const fixed = staticValues(insert.partition?.entries ?? [], table, scope);
  const listed = insert.columns && listedFields(insert.columns, written, fixed, table);
  const filled = listed ?? written.filter((field) => !fixed.has(field));
  // Flink wants a CAST on every NULL. A table in memory is nothing it will ever see.
  const targets = filled.map(({ type }) => ({ type, takesBareNull: isInMemory(entry.definition) }));
  const query = scope.in({ name: 'INSERT', targets }).query(insert.query);
  checkAssignable(query, filled, insert.query.span);

  // When Flink has to convert one column it casts them all, which ends their time attributes.
  const converts = filled.some(({ type }, i) => !holds(type, query.outputs[i].expr.type));
  const target = {
    table,
    converts,
    overwrite: insert.overwrite,
    listedFields: listed?.map((field) => table.fields.indexOf(field)),
    staticPartition: [...fixed].map(([{ name }, { text }]) => [name, text] as const),
  };
  const notes = { span, hints: shownHints(options) };
  const given = new Map(filled.map((field, i) => [field, query.outputs[i].expr]));
  const isReady = (field: TableField, i: number): boolean =>
    field === filled[i] && holds(field.type, query.outputs[i].expr.type);
  if (written.every(isReady)) return sink(query.plan, query.outputs.map(exprOf), query.order, target, notes);

  const projection = new Projection(query.plan, scope.binder.columns);
  const columns = written.map((field) => {
    const value = given.get(field) ?? fixed.get(field)?.expr ?? defaultOf(field, span);
    const endsTime = converts && timeAttributeOf(value) !== undefined;
    return projection.add(endsTime ? call(CAST, [value], field.type, span) : cast(value, field.type, span), field.name);
  });
  const order = mapOrder(query.order, (column) => projection.columnFor(column));
  return sink(projection.build(), columns, order, target, notes);
}

/** Whether a field takes the values as they are. */
function holds(field: SqlType, value: SqlType): boolean {
  const isText = value.kind === 'CHAR' || value.kind === 'VARCHAR';
  return sameType(field, value) || (field.kind === 'VARCHAR' && isText && value.length <= field.length);
}

function checkOverwrite({ sink, path }: Table, isBatch: boolean, span: Span): void {
  if (!sink?.overwrite) fail('INVALID', `the connector of '${path[2]}' cannot overwrite`, span, 'use INSERT INTO');
  if (!isBatch) fail('INVALID', 'INSERT OVERWRITE needs batch mode', span, "SET 'execution.runtime-mode' = 'batch'");
}

function staticValues(entries: readonly PartitionEntry[], table: Table, scope: Scope): Map<TableField, StaticValue> {
  checkDistinct(entries.map(({ column }) => column));
  const keys = table.partitionKey.map((index) => table.fields[index]);
  return new Map(
    entries.map(({ column: { name, span }, value }) => {
      const field = keys.find((key) => key.name === name);
      if (!field) {
        const hint =
          keys.length > 0 ? `it is partitioned by ${keys.map((key) => key.name).join(', ')}` : 'it has no partitions';
        fail('INVALID', `'${name}' is not a partition column of '${table.path[2]}'`, span, hint);
      }
      if (value?.kind !== 'Literal' || value.type === 'null') {
        fail(
          'INVALID',
          `the partition column '${name}' needs a value here`,
          span,
          'leave it out to fill it from the query',
        );
      }
      return [field, staticValue(value, field, scope)];
    }),
  );
}

function staticValue(syntax: Literal, { name, type }: TableField, scope: Scope): StaticValue {
  const value = requiredConstant(resolveCast(scope.bind(syntax), type, false, syntax.span).expr) ?? null;
  if (value === null) fail('TYPE_MISMATCH', `this is no value of '${name}', which is ${typeName(type)}`, syntax.span);
  return { text: syntax.text, expr: literal(value, type) };
}

function listedFields(
  columns: readonly Identifier[],
  written: readonly TableField[],
  fixed: ReadonlyMap<TableField, StaticValue>,
  table: Table,
): TableField[] {
  checkDistinct(columns);
  const byName = new Map(written.map((field) => [field.name, field]));
  return columns.map(({ name, span }) => {
    const field = byName.get(name);
    if (!field)
      fail('NOT_FOUND', `'${table.path[2]}' has no column '${name}' to write`, span, didYouMean(name, byName.keys()));
    if (fixed.has(field)) fail('INVALID', `the column '${name}' already has a value in PARTITION`, span);
    return field;
  });
}

function checkAssignable({ outputs }: BoundQuery, fields: readonly TableField[], span: Span): void {
  if (outputs.length !== fields.length) {
    const names = fields.slice(0, 12).map(({ name }) => name);
    const hint = `they are ${names.join(', ')}${names.length < fields.length ? ', …' : ''}`;
    fail(
      'INVALID',
      `the query gives ${columnCount(outputs.length)}, but the INSERT fills ${fields.length}`,
      span,
      hint,
    );
  }
  for (const [i, { name, type }] of fields.entries()) {
    if (canAssign(outputs[i].expr.type, type)) continue;
    const reason = `column ${i + 1} of the query is ${typeName(outputs[i].expr.type)}, but '${name}' is ${typeName(type)}`;
    fail('TYPE_MISMATCH', reason, span, `write CAST(… AS ${typeName(type)})`);
  }
}

function defaultOf({ name, type, nullable }: TableField, span: Span): Expr {
  return nullable
    ? nullOf(type)
    : fail('INVALID', `the column '${name}' is NOT NULL, so the INSERT must list it`, span);
}
