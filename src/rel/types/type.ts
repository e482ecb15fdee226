export type IntervalUnit = 'YEAR' | 'MONTH' | 'DAY' | 'HOUR' | 'MINUTE' | 'SECOND';

export interface SimpleType {
  /** NULL is the type of a bare NULL; SYMBOL, of a keyword argument such as the unit of EXTRACT. */
  readonly kind:
    | 'BOOLEAN'
    | 'TINYINT'
    | 'SMALLINT'
    | 'INT'
    | 'BIGINT'
    | 'FLOAT'
    | 'DOUBLE'
    | 'DATE'
    | 'NULL'
    | 'SYMBOL';
}

export interface DecimalType {
  readonly kind: 'DECIMAL';
  readonly precision: number;
  readonly scale: number;
}

export interface StringType {
  readonly kind: 'CHAR' | 'VARCHAR' | 'BINARY' | 'VARBINARY';
  readonly length: number;
}

export interface TimeType {
  readonly kind: 'TIME' | 'TIMESTAMP' | 'TIMESTAMP_LTZ';
  readonly precision: number;
  /** Marks a column declared as a time attribute. It makes no difference to values, or to `sameType`. */
  readonly attribute?: 'ROWTIME' | 'PROCTIME';
}

export interface IntervalType {
  readonly kind: 'INTERVAL_YEAR_MONTH' | 'INTERVAL_DAY_TIME';
  readonly from: IntervalUnit;
  readonly to: IntervalUnit;
}

export interface CollectionType {
  readonly kind: 'ARRAY' | 'MULTISET';
  readonly element: Typed;
}

export interface MapType {
  readonly kind: 'MAP';
  readonly key: Typed;
  readonly value: Typed;
}

export interface RowType {
  readonly kind: 'ROW';
  readonly fields: readonly Field[];
}

/** A type says nothing of NULL: an outer join changes a column's nullability and leaves the column as it is. */
export type SqlType =
  SimpleType | DecimalType | StringType | TimeType | IntervalType | CollectionType | MapType | RowType;

export interface Typed {
  readonly type: SqlType;
  readonly nullable: boolean;
}

export interface Field extends Typed {
  readonly name: string;
}

export const MAX_LENGTH = 2147483647;

export const BOOLEAN: SqlType = { kind: 'BOOLEAN' };
export const TINYINT: SqlType = { kind: 'TINYINT' };
export const SMALLINT: SqlType = { kind: 'SMALLINT' };
export const INT: SqlType = { kind: 'INT' };
export const BIGINT: SqlType = { kind: 'BIGINT' };
export const FLOAT: SqlType = { kind: 'FLOAT' };
export const DOUBLE: SqlType = { kind: 'DOUBLE' };
export const DATE: SqlType = { kind: 'DATE' };
export const STRING: SqlType = { kind: 'VARCHAR', length: MAX_LENGTH };
export const BYTES: SqlType = { kind: 'VARBINARY', length: MAX_LENGTH };
export const STRING_ARRAY: SqlType = { kind: 'ARRAY', element: { type: STRING, nullable: true } };
export const NULL_TYPE: SqlType = { kind: 'NULL' };
export const SYMBOL: SqlType = { kind: 'SYMBOL' };

export const decimal = (precision: number, scale: number): DecimalType => ({ kind: 'DECIMAL', precision, scale });
export const char = (length: number): StringType => ({ kind: 'CHAR', length });
export const varchar = (length: number): StringType => ({ kind: 'VARCHAR', length });
export const time = (precision: number): TimeType => ({ kind: 'TIME', precision });
export const timestamp = (precision: number): TimeType => ({ kind: 'TIMESTAMP', precision });
export const timestampLtz = (precision: number): TimeType => ({ kind: 'TIMESTAMP_LTZ', precision });
export const arrayOf = (element: Typed): CollectionType => ({ kind: 'ARRAY', element });
export const rowOf = (fields: readonly Field[]): RowType => ({ kind: 'ROW', fields });

const sameTyped = (a: Typed, b: Typed): boolean => a.nullable === b.nullable && sameType(a.type, b.type);

export function sameType(a: SqlType, b: SqlType): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind) return false;
  if ('scale' in a && 'scale' in b) return a.precision === b.precision && a.scale === b.scale;
  if ('precision' in a && 'precision' in b) return a.precision === b.precision;
  if ('length' in a && 'length' in b) return a.length === b.length;
  if ('element' in a && 'element' in b) return sameTyped(a.element, b.element);
  if ('key' in a && 'key' in b) return sameTyped(a.key, b.key) && sameTyped(a.value, b.value);
  if ('fields' in a && 'fields' in b) {
    const sameField = (field: Field, i: number): boolean =>
      field.name === b.fields[i].name && sameTyped(field, b.fields[i]);
    return a.fields.length === b.fields.length && a.fields.every(sameField);
  }
  return true;
}
