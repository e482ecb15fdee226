import type { ColumnDefinition, TableDefinition, WatermarkDefinition } from '../../catalog/definitions.ts';
import { typeName } from '../../rel/types/format.ts';
import type { Field, SqlType, Typed } from '../../rel/types/type.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import { type Span, textOf } from '../../support/source.ts';
import { type BindContext, bindOver } from '../bind.ts';
import { isSourceWatermark } from '../streaming/watermark.ts';
import type { DraftColumn, DraftWatermark, TableDraft } from './draft.ts';
import { checkDistinct, columnNamed, type Mention } from './names.ts';

/** Checks that a draft's parts fit together, and types its computed columns. */
export function checkTable(draft: TableDraft, context: BindContext): TableDefinition {
  const { primaryKey, distribution, watermark } = draft;
  checkDistinct(draft.columns, 'the table');
  checkMetadataKeys(draft.columns);
  const keyColumns = physicalColumns(draft, primaryKey?.columns ?? [], 'the primary key');
  const columns = typeColumns(draft.columns, new Set(keyColumns), context);
  if (distribution?.buckets === 0) fail('INVALID', 'a table needs at least one bucket', distribution.span);
  return {
    kind: 'table',
    columns,
    primaryKey: primaryKey && { name: primaryKey.name ?? `PK_${keyColumns.join('_')}`, columns: keyColumns },
    watermark: watermark && checkWatermark(watermark, columns, context),
    partitionKey: physicalColumns(draft, draft.partitionKey, 'the partition key'),
    partitions: draft.partitions,
    distribution: distribution && {
      algorithm: distribution.algorithm,
      columns: physicalColumns(draft, distribution.columns, 'the distribution key'),
      buckets: distribution.buckets,
    },
    comment: draft.comment,
    options: draft.options,
  };
}

function physicalColumns({ columns }: TableDraft, mentions: readonly Mention[], place: string): string[] {
  checkDistinct(mentions, place);
  return mentions.map((mention) => {
    const { kind, name } = inPart(place, mention.span, () => columnNamed(columns, mention));
    if (kind !== 'physical')
      fail('INVALID', `${place} takes physical columns, and '${name}' is a ${kind} column`, mention.span);
    return name;
  });
}

function checkMetadataKeys(columns: readonly DraftColumn[]): void {
  const seen = new Set<string>();
  for (const column of columns) {
    if (column.kind !== 'metadata') continue;
    const key = column.key ?? column.name;
    if (seen.has(key))
      fail('INVALID', `two columns read the metadata '${key}'`, column.span, 'compute one from the other');
    seen.add(key);
  }
}

/** A key's columns are NOT NULL. Computed columns see the others, and not each other. */
function typeColumns(
  columns: readonly DraftColumn[],
  key: ReadonlySet<string>,
  context: BindContext,
): ColumnDefinition[] {
  const tightened = columns.map((column) => (key.has(column.name) ? { ...column, nullable: false } : column));
  const typeOf = bindOver(
    tightened.filter((column) => column.kind !== 'computed'),
    context,
  );
  return tightened.map(({ span, ...column }) => {
    if (column.kind !== 'computed') return column;
    const { name, expression, comment } = column;
    const { type, nullable } = inPart(`the computed column '${name}'`, span, () => typeOf(expression));
    if (type.kind === 'NULL') fail('TYPE_MISMATCH', 'a bare NULL has no type', span, 'write CAST(NULL AS type)');
    return { kind: 'computed', name, type, nullable, expression: textOf(expression.span), comment };
  });
}

function checkWatermark(
  watermark: DraftWatermark,
  columns: readonly Field[],
  context: BindContext,
): WatermarkDefinition {
  const { column, expression, span } = watermark;
  const time = inPart('the watermark', span, () => columnNamed(columns, column));
  if ('attribute' in time.type && time.type.attribute === 'PROCTIME') {
    fail('INVALID', `'${time.name}' is processing time, which has no watermark`, column.span);
  }
  checkEventTime(time, `the watermark's column '${time.name}'`, column.span);
  if (!isSourceWatermark(expression)) {
    const value = inPart('the watermark', span, () => bindOver(columns, context)(expression));
    checkEventTime(value, 'the watermark', span && expression.span, time.type);
  }
  return { column: time.name, expression: textOf(expression.span) };
}

function checkEventTime({ type }: Typed, subject: string, span: Span | undefined, like?: SqlType): void {
  const kinds = like ? [like.kind] : ['TIMESTAMP', 'TIMESTAMP_LTZ'];
  if (kinds.includes(type.kind) && 'precision' in type && type.precision <= 3) return;
  const found = typeName(type);
  fail('TYPE_MISMATCH', `${subject} must be ${kinds.join(' or ')} with a precision from 0 to 3, not ${found}`, span);
}

/** A part without a span is inherited: its fault lies with the statement that broke it, not in its stored text. */
function inPart<T>(part: string, span: Span | undefined, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (span || !(error instanceof ScoriaError)) throw error;
    return fail('INVALID', `this would break ${part}: ${error.reason}`);
  }
}
