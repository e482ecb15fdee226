import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

type Schema = Pick<S.CreateTable, 'elements' | 'columnOrder'>;
type Clauses = Pick<S.CreateTable, 'comment' | 'distribution' | 'partitionedBy' | 'options'>;
type Origin = Pick<S.CreateTable, 'like' | 'query'>;
type Enforcement = 'ENFORCED' | 'NOT ENFORCED';

export function CreateTable(
  span: Span,
  mode: S.CreateTable['mode'],
  temporary: boolean,
  ifNotExists: boolean,
  name: S.QualifiedName,
  schema: Schema | undefined,
  clauses: Clauses,
  origin?: Origin,
): S.CreateTable {
  const definition = { elements: [], ...schema, ...clauses, ...origin };
  return { kind: 'CreateTable', mode, temporary, ifNotExists, name, ...definition, span };
}

export const TableSchema_elements = (_span: Span, elements: readonly S.TableElement[]): Schema => ({ elements });

export const TableSchema_order = (_span: Span, columnOrder: readonly S.Identifier[]): Schema => ({
  elements: [],
  columnOrder,
});

export function TableClauses(
  _span: Span,
  comment?: string,
  distribution?: S.Distribution,
  partitionedBy: readonly S.Identifier[] = [],
  options?: readonly S.Property[],
): Clauses {
  return { comment, distribution, partitionedBy, options };
}

export function TableOrigin_like(span: Span, source: S.QualifiedName, options: readonly S.LikeOption[] = []): Origin {
  return { like: { source, options, span } };
}

export const TableOrigin_query = (_span: Span, query: S.Query): Origin => ({ query });

export function LikeOption(
  span: Span,
  strategy: S.LikeOption['strategy'],
  feature: S.LikeOption['feature'],
): S.LikeOption {
  return { strategy, feature, span };
}

export function Distribution_keyed(
  span: Span,
  algorithm: S.Distribution['algorithm'],
  columns: readonly S.Identifier[],
  buckets?: number,
): S.Distribution {
  if (buckets === 0) fail('INVALID', 'a table needs at least one bucket', span);
  return { algorithm, columns, buckets, span };
}

export const Distribution_counted = (span: Span, buckets: number): S.Distribution =>
  Distribution_keyed(span, undefined, [], buckets);

export function Column_computed(
  span: Span,
  name: S.Identifier,
  expression: S.Expression,
  comment?: string,
): S.TableElement {
  return { kind: 'ComputedColumn', name, expression, comment, span };
}

export function Column_metadata(
  span: Span,
  name: S.Identifier,
  type: S.TypeSyntax,
  key: string | undefined,
  virtual: boolean,
  comment?: string,
): S.TableElement {
  return { kind: 'MetadataColumn', name, type, key, virtual, comment, span };
}

export function Column_physical(
  span: Span,
  name: S.Identifier,
  type: S.TypeSyntax,
  key?: S.KeyConstraint,
  comment?: string,
): S.TableElement {
  return { kind: 'PhysicalColumn', name, type, constraint: key && { ...key, columns: [name] }, comment, span };
}

export function Watermark(span: Span, column: S.QualifiedName, expression: S.Expression): S.TableElement {
  return { kind: 'Watermark', column, expression, span };
}

export function TableConstraint(
  span: Span,
  name: S.Identifier | undefined,
  type: S.KeyConstraint['type'],
  columns: readonly S.Identifier[],
  enforcement?: Enforcement,
): S.KeyConstraint {
  return { kind: 'KeyConstraint', type, name, columns, enforced: enforcement !== 'NOT ENFORCED', span };
}

export function ColumnConstraint(
  span: Span,
  name: S.Identifier | undefined,
  type: S.KeyConstraint['type'],
  enforcement?: Enforcement,
): S.KeyConstraint {
  return TableConstraint(span, name, type, [], enforcement);
}
