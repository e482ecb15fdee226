import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

const SYNONYMS = { INT: 'INTEGER', REAL: 'FLOAT', CHARACTER: 'CHAR' } as const;
type Spelling = S.SimpleTypeName | keyof typeof SYNONYMS;
type Collection = 'ARRAY' | 'MULTISET';

function simple(span: Span, spelling: Spelling, precision?: number, scale?: number): S.TypeSyntax {
  const isSynonym = spelling === 'INT' || spelling === 'REAL' || spelling === 'CHARACTER';
  return { kind: 'SimpleType', name: isSynonym ? SYNONYMS[spelling] : spelling, precision, scale, span };
}

export function NullableType(span: Span, type: S.TypeSyntax, nullability?: 'NULL' | 'NOT NULL'): S.TypeSyntax {
  return nullability ? { ...type, nullable: nullability === 'NULL', span } : type;
}

export function Type(span: Span, base: S.TypeSyntax, suffixes: readonly Collection[]): S.TypeSyntax {
  return suffixes.reduce((element, collection) => BaseType_collection(span, collection, element), base);
}

export function BaseType_decimal(span: Span, _name: string, size: readonly [number?, number?] = []): S.TypeSyntax {
  return simple(span, 'DECIMAL', ...size);
}

/** A character set makes no difference: every string is Unicode. */
export const BaseType_sized = (span: Span, name: Spelling, size?: number, _characterSet?: S.Identifier): S.TypeSyntax =>
  simple(span, name, size);

export const BaseType_plain = (span: Span, name: Spelling): S.TypeSyntax => simple(span, name);

export const SizedTypeName_varying = (_span: Span, fixed: string): Spelling =>
  fixed === 'BINARY' ? 'VARBINARY' : 'VARCHAR';

export function BaseType_time(span: Span, name: 'TIME' | 'TIMESTAMP', precision?: number, zone?: string): S.TypeSyntax {
  if (zone !== 'WITH LOCAL TIME ZONE') return simple(span, name, precision);
  return name === 'TIME' ? BaseType_foreign(span, `TIME ${zone}`) : simple(span, 'TIMESTAMP_LTZ', precision);
}

export function BaseType_interval(span: Span, qualifier: S.IntervalQualifier): S.TypeSyntax {
  return { kind: 'IntervalType', qualifier, span };
}

export function BaseType_collection(span: Span, collection: Collection, element: S.TypeSyntax): S.TypeSyntax {
  return { kind: collection === 'ARRAY' ? 'ArrayType' : 'MultisetType', element, span };
}

export function BaseType_map(span: Span, key: S.TypeSyntax, value: S.TypeSyntax): S.TypeSyntax {
  return { kind: 'MapType', key, value, span };
}

export function BaseType_row(span: Span, fields: readonly S.FieldSyntax[] = []): S.TypeSyntax {
  return { kind: 'RowType', fields, span };
}

export function Field(span: Span, name: S.Identifier, type: S.TypeSyntax, comment?: string): S.FieldSyntax {
  return { name, type, comment, span };
}

export function BaseType_foreign(span: Span, name: string): S.TypeSyntax {
  return { kind: 'OpaqueType', name, builtIn: true, span };
}

export const ForeignType_raw = (..._parts: unknown[]): string => 'RAW';

export const ForeignType_structured = (..._parts: unknown[]): string => 'STRUCTURED';

export function BaseType_unknown(span: Span, { name }: S.Identifier): S.TypeSyntax {
  return { kind: 'OpaqueType', name, builtIn: false, span };
}
