import { fail, unsupported } from '../../../support/error.ts';
import { type Span, textOf } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

export const Terminated = (_span: Span, statement: S.Statement, _terminator: unknown): S.Statement => statement;

export function ForeignStatement(span: Span, _words: unknown): never {
  return unsupported(textOf(span).toUpperCase().replace(/\s+/g, ' '), span);
}

export const Deployment_jar = (span: Span, _verb: string, _path: string): S.Deployment => ({
  kind: 'Deployment',
  span,
});

export function Deployment_module(span: Span, _name: S.Identifier, _options: unknown): S.Deployment {
  return { kind: 'Deployment', span };
}

export const QueryStatement = (span: Span, query: S.Query): S.QueryStatement => ({ kind: 'Query', query, span });

export function Insert(
  span: Span,
  mode: 'INTO' | 'OVERWRITE',
  table: S.QualifiedName,
  hints: readonly S.Hint[] | undefined,
  partition: S.PartitionSpec | undefined,
  columns: readonly S.Identifier[] | undefined,
  query: S.Query,
): S.Insert {
  return {
    kind: 'Insert',
    overwrite: mode === 'OVERWRITE',
    table,
    hints: hints ?? [],
    partition,
    columns,
    query,
    span,
  };
}

export function StatementSet(span: Span, inserts: readonly S.Insert[]): S.StatementSet {
  return { kind: 'StatementSet', inserts, span };
}

export const ClientStatementSet = StatementSet;

export const Partition = (span: Span, entries: readonly S.PartitionEntry[]): S.PartitionSpec => ({ entries, span });

export function PartitionEntry(span: Span, column: S.Identifier, value?: S.Expression): S.PartitionEntry {
  return { column, value, span };
}

export function StaticPartition(_span: Span, partition: S.PartitionSpec): S.PartitionSpec {
  const open = partition.entries.find(({ value }) => !value);
  return open ? fail('SYNTAX', `the partition column '${open.column.name}' needs a value`, open.span) : partition;
}

export function Explain(
  span: Span,
  analyze: boolean,
  details: readonly S.ExplainDetail[] | undefined,
  statement: S.Explain['statement'],
): S.Explain {
  if (statement.kind === 'CreateTable' && !statement.query) {
    fail('INVALID', 'CREATE TABLE has a plan only with AS and a query', statement.span);
  }
  return { kind: 'Explain', analyze, details: details ?? [], statement, span };
}

export function ExplainDetails(
  span: Span,
  details: readonly S.ExplainDetail[] | 'PLAN FOR',
): readonly S.ExplainDetail[] {
  if (details === 'PLAN FOR') return [];
  const repeated = details.find((detail, i) => details.indexOf(detail) < i);
  return repeated ? fail('INVALID', `${repeated} is given twice`, span) : details;
}

export function Use(span: Span, catalog: boolean, name: S.QualifiedName): S.Use {
  return { kind: 'Use', object: catalog ? 'CATALOG' : 'DATABASE', name, span };
}

export function Describe(
  span: Span,
  _verb: string,
  object: S.Describe['object'] | undefined,
  extended: boolean,
  name: S.QualifiedName,
): S.Describe {
  return { kind: 'Describe', object: object ?? 'TABLE', extended, name, span };
}

export function Show_objects(
  span: Span,
  objects: S.ShowObjects['objects'],
  container?: readonly [string, S.QualifiedName],
  filter?: S.NameFilter,
): S.Show {
  if (container && objects === 'CATALOGS') fail('SYNTAX', 'catalogs are not inside anything', container[1].span);
  return { kind: 'ShowObjects', objects, container: container?.[1], filter, span };
}

export function Show_columns(span: Span, _in: string, table: S.QualifiedName, filter?: S.NameFilter): S.Show {
  return { kind: 'ShowColumns', table, filter, span };
}

export function Show_create(span: Span, object: S.ShowCreate['object'], name: S.QualifiedName): S.Show {
  return { kind: 'ShowCreate', object, name, span };
}

export const Show_current = (span: Span, object: S.ShowCurrent['object']): S.Show => ({
  kind: 'ShowCurrent',
  object,
  span,
});

export function Show_partitions(span: Span, table: S.QualifiedName, partition?: S.PartitionSpec): S.Show {
  return { kind: 'ShowPartitions', table, partition, span };
}

export function Show_stats(span: Span, table: S.QualifiedName, partition?: S.PartitionSpec): S.Show {
  return { kind: 'ShowStats', table, partition, span };
}

export function NameFilter(span: Span, negated: boolean, operator: 'LIKE' | 'ILIKE', pattern: string): S.NameFilter {
  return { negated, ignoreCase: operator === 'ILIKE', pattern, span };
}

export const SetOption = (span: Span, option?: S.Property): S.SetOption => ({ kind: 'Set', option, span });

export const ResetOption = (span: Span, key?: string): S.ResetOption => ({ kind: 'Reset', key, span });

export function AnalyzeTable(
  span: Span,
  table: S.QualifiedName,
  partition?: S.PartitionSpec,
  columns: readonly S.Identifier[] | 'FOR ALL COLUMNS' = [],
): S.AnalyzeTable {
  return { kind: 'AnalyzeTable', table, partition, columns: columns === 'FOR ALL COLUMNS' ? 'ALL' : columns, span };
}
