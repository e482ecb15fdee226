import type { Identifier, Located } from './names.ts';

/** A data type as written. */
export type TypeSyntax =
  SimpleTypeSyntax | IntervalTypeSyntax | CollectionTypeSyntax | MapTypeSyntax | RowTypeSyntax | OpaqueTypeSyntax;

interface TypeBase extends Located {
  /** `false` after NOT NULL, `true` after NULL, otherwise absent. */
  readonly nullable?: boolean;
}

/** Synonyms are resolved: INT is INTEGER, NUMERIC is DECIMAL, REAL is FLOAT, and so on. */
export type SimpleTypeName =
  | 'BOOLEAN'
  | 'TINYINT'
  | 'SMALLINT'
  | 'INTEGER'
  | 'BIGINT'
  | 'FLOAT'
  | 'DOUBLE'
  | 'DECIMAL'
  | 'CHAR'
  | 'VARCHAR'
  | 'STRING'
  | 'BINARY'
  | 'VARBINARY'
  | 'BYTES'
  | 'DATE'
  | 'TIME'
  | 'TIMESTAMP'
  | 'TIMESTAMP_LTZ';

export interface SimpleTypeSyntax extends TypeBase {
  readonly kind: 'SimpleType';
  readonly name: SimpleTypeName;
  /** The first number in parentheses: a precision or a length. Its range is not checked. */
  readonly precision?: number;
  readonly scale?: number;
}

export type IntervalUnit = 'YEAR' | 'QUARTER' | 'MONTH' | 'WEEK' | 'DAY' | 'HOUR' | 'MINUTE' | 'SECOND';

/** `DAY(3) TO SECOND(6)`. Plurals are resolved: DAYS is DAY. */
export interface IntervalQualifier extends Located {
  readonly from: IntervalUnit;
  readonly to?: IntervalUnit;
  readonly leadingPrecision?: number;
  readonly fractionPrecision?: number;
}

export interface IntervalTypeSyntax extends TypeBase {
  readonly kind: 'IntervalType';
  readonly qualifier: IntervalQualifier;
}

/** `ARRAY<t>` or `t ARRAY`, and the same for MULTISET. */
export interface CollectionTypeSyntax extends TypeBase {
  readonly kind: 'ArrayType' | 'MultisetType';
  readonly element: TypeSyntax;
}

export interface MapTypeSyntax extends TypeBase {
  readonly kind: 'MapType';
  readonly key: TypeSyntax;
  readonly value: TypeSyntax;
}

export interface RowTypeSyntax extends TypeBase {
  readonly kind: 'RowType';
  readonly fields: readonly FieldSyntax[];
}

export interface FieldSyntax extends Located {
  readonly name: Identifier;
  readonly type: TypeSyntax;
  readonly comment?: string;
}

/** A type that Flink has and Scoria does not (RAW, VARIANT, STRUCTURED), or, unless `builtIn`, an unknown name. */
export interface OpaqueTypeSyntax extends TypeBase {
  readonly kind: 'OpaqueType';
  readonly name: string;
  readonly builtIn: boolean;
}
