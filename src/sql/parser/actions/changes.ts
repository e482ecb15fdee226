import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

type Verb = 'ADD' | 'MODIFY';

const asList = <T extends S.Located>(items: T | readonly T[]): readonly T[] => ('span' in items ? [items] : items);

export const Rename = (span: Span, to: S.QualifiedName): S.Rename => ({ kind: 'Rename', to, span });

export const SetOptions = (span: Span, options: readonly S.Property[]): S.SetOptions => ({
  kind: 'SetOptions',
  options,
  span,
});

export const ResetOptions = (span: Span, keys: readonly string[]): S.ResetOptions => ({
  kind: 'ResetOptions',
  keys,
  span,
});

export const SetQuery = (span: Span, query: S.Query): S.AlterView['change'] => ({ kind: 'SetQuery', query, span });

export const SetComment = (span: Span, comment: string): S.AlterCatalog['change'] => ({
  kind: 'SetComment',
  comment,
  span,
});

export function TableChange_renameColumn(span: Span, column: S.Identifier, to: S.Identifier): S.TableChange {
  return { kind: 'RenameColumn', column, to, span };
}

export function TableChange_elements(
  span: Span,
  verb: Verb,
  elements: S.PlacedElement | readonly S.PlacedElement[],
): S.TableChange {
  return { kind: verb === 'ADD' ? 'AddElements' : 'ModifyElements', elements: asList(elements), span };
}

export function PlacedElement(
  span: Span,
  element: S.TableElement,
  first: boolean,
  after?: S.Identifier,
): S.PlacedElement {
  if (first && after) fail('SYNTAX', 'a column cannot be both FIRST and AFTER another', span);
  return { element, first, after, span };
}

export function TableChange_distribution(span: Span, verb: Verb, distribution: S.Distribution): S.TableChange {
  return { kind: verb === 'ADD' ? 'AddDistribution' : 'ModifyDistribution', distribution, span };
}

export function TableChange_addPartitions(
  span: Span,
  ifNotExists: boolean,
  partitions: readonly S.NewPartition[],
): S.TableChange {
  return { kind: 'AddPartitions', ifNotExists, partitions, span };
}

export function NewPartition(
  span: Span,
  partition: S.PartitionSpec,
  options: readonly S.Property[] = [],
): S.NewPartition {
  return { partition, options, span };
}

export function TableChange_dropPartitions(
  span: Span,
  ifExists: boolean,
  partitions: readonly S.PartitionSpec[],
): S.TableChange {
  return { kind: 'DropPartitions', ifExists, partitions, span };
}

export function TableChange_dropConstraint(span: Span, name: S.Identifier): S.TableChange {
  return { kind: 'DropConstraint', name, span };
}

export const TableChange_dropKey = (span: Span): S.TableChange => ({ kind: 'DropPrimaryKey', span });

export function TableChange_dropClause(span: Span, clause: 'WATERMARK' | 'DISTRIBUTION'): S.TableChange {
  return { kind: clause === 'WATERMARK' ? 'DropWatermark' : 'DropDistribution', span };
}

export function TableChange_dropColumns(span: Span, columns: S.Identifier | readonly S.Identifier[]): S.TableChange {
  return { kind: 'DropColumns', columns: asList(columns), span };
}
