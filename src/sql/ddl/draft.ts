import type {
  DistributionDefinition,
  MetadataColumnDefinition,
  PhysicalColumnDefinition,
  TableDefinition,
} from '../../catalog/definitions.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { resolveType } from '../bind.ts';
import { parseExpression } from '../parse.ts';
import type { ColumnDefinition, Expression, KeyConstraint, TableElement, Watermark } from '../syntax/index.ts';
import { type Mention, spelling } from './names.ts';

/** A table that CREATE or ALTER is putting together, not yet checked. Only its newly written parts have spans. */
export interface TableDraft extends Pick<TableDefinition, 'comment' | 'options' | 'partitions'> {
  readonly columns: readonly DraftColumn[];
  readonly primaryKey?: DraftKey;
  readonly watermark?: DraftWatermark;
  readonly partitionKey: readonly Mention[];
  readonly distribution?: Omit<DistributionDefinition, 'columns'> & {
    readonly columns: readonly Mention[];
    readonly span?: Span;
  };
}

export type DraftColumn = Mention & (PhysicalColumnDefinition | MetadataColumnDefinition | DraftComputedColumn);

interface DraftComputedColumn extends Mention {
  readonly kind: 'computed';
  readonly expression: Expression;
  readonly comment?: string;
}

interface DraftKey {
  readonly name?: string;
  readonly columns: readonly Mention[];
  readonly span?: Span;
}

export interface DraftWatermark {
  readonly column: Mention;
  readonly expression: Expression;
  readonly span?: Span;
}

const mentions = (names: readonly string[]): Mention[] => names.map((name) => ({ name }));

export function draftOf(table: TableDefinition): TableDraft {
  const { primaryKey, watermark, distribution } = table;
  return {
    ...table,
    columns: table.columns.map((column) =>
      column.kind === 'computed' ? { ...column, expression: parseExpression({ text: column.expression }) } : column,
    ),
    primaryKey: primaryKey && { name: primaryKey.name, columns: mentions(primaryKey.columns) },
    watermark: watermark && {
      column: { name: watermark.column },
      expression: parseExpression({ text: watermark.expression }),
    },
    partitionKey: mentions(table.partitionKey),
    distribution: distribution && { ...distribution, columns: mentions(distribution.columns) },
  };
}

/** What stands between the parentheses of CREATE TABLE. */
export function draftElements(
  elements: readonly TableElement[],
): Pick<TableDraft, 'columns' | 'primaryKey' | 'watermark'> {
  const keys = elements.flatMap((element) => {
    if (element.kind === 'KeyConstraint') return [element];
    return element.kind === 'PhysicalColumn' && element.constraint ? [element.constraint] : [];
  });
  const [primaryKey, secondKey] = keys.map(draftKey);
  const [watermark, secondWatermark] = elements.filter((element) => element.kind === 'Watermark').map(draftWatermark);
  if (secondKey) fail('INVALID', 'a table has at most one primary key', secondKey.span);
  if (secondWatermark) fail('INVALID', 'a table has at most one watermark', secondWatermark.span);
  return { columns: elements.filter(isColumn).map(draftColumn), primaryKey, watermark };
}

export const isColumn = (element: TableElement): element is ColumnDefinition =>
  element.kind !== 'Watermark' && element.kind !== 'KeyConstraint';

function draftColumn(column: ColumnDefinition): DraftColumn {
  const common = { name: column.name.name, span: column.name.span, comment: column.comment };
  if (column.kind === 'ComputedColumn') return { kind: 'computed', ...common, expression: column.expression };
  const { type, nullable } = resolveType(column.type);
  if (column.kind === 'PhysicalColumn') return { kind: 'physical', ...common, type, nullable };
  return { kind: 'metadata', ...common, type, nullable, key: column.key, virtual: column.virtual };
}

function draftKey({ type, name, columns, enforced, span }: KeyConstraint): DraftKey {
  if (type === 'UNIQUE') fail('INVALID', 'Flink has no UNIQUE constraints', span, 'use PRIMARY KEY (...) NOT ENFORCED');
  if (enforced) fail('INVALID', 'Flink does not enforce keys', span, 'write NOT ENFORCED after the key');
  return { name: name?.name, columns, span };
}

function draftWatermark({ column, expression, span }: Watermark): DraftWatermark {
  if (column.parts.length > 1) {
    const hint = 'add a computed column for the field';
    fail('INVALID', `a watermark is for a column, not a nested field such as ${spelling(column)}`, column.span, hint);
  }
  return { column: column.parts[0], expression, span };
}
