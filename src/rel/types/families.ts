import { INT, type IntervalType, type SqlType, type StringType, type TimeType } from './type.ts';

/** The width of each integer type. */
export const INTEGER_BITS: Partial<Record<SqlType['kind'], number>> = { TINYINT: 8, SMALLINT: 16, INT: 32, BIGINT: 64 };

/** Keeps the rest of a shape's kinds in play where a test for some of them is false. */
type Narrowed<T, K> = T & { readonly kind: K };

export const isInteger = ({ kind }: SqlType): boolean => kind in INTEGER_BITS;
export const isExact = (type: SqlType): boolean => type.kind === 'DECIMAL' || isInteger(type);
export const isApproximate = ({ kind }: SqlType): boolean => kind === 'DOUBLE' || kind === 'FLOAT';
export const isNumeric = (type: SqlType): boolean => isExact(type) || isApproximate(type);

export const isCharacter = (type: SqlType): type is Narrowed<StringType, 'CHAR' | 'VARCHAR'> =>
  type.kind === 'VARCHAR' || type.kind === 'CHAR';

export const isBinary = (type: SqlType): type is Narrowed<StringType, 'BINARY' | 'VARBINARY'> =>
  type.kind === 'VARBINARY' || type.kind === 'BINARY';

export const isTimestamp = (type: SqlType): type is Narrowed<TimeType, 'TIMESTAMP' | 'TIMESTAMP_LTZ'> =>
  type.kind === 'TIMESTAMP' || type.kind === 'TIMESTAMP_LTZ';

export const isDatetime = (type: SqlType): boolean => type.kind === 'DATE' || type.kind === 'TIME' || isTimestamp(type);

export const isInterval = (type: SqlType): type is IntervalType =>
  type.kind === 'INTERVAL_DAY_TIME' || type.kind === 'INTERVAL_YEAR_MONTH';

/** The types that a constructed type is made of: none, for any other. */
export function partsOf(type: SqlType): readonly SqlType[] {
  if ('element' in type) return [type.element.type];
  if (type.kind === 'MAP') return [type.key.type, type.value.type];
  return type.kind === 'ROW' ? type.fields.map((field) => field.type) : [];
}

/** Whether a type or any part of it, however deep, passes a test. */
export const containsType = (type: SqlType, test: (part: SqlType) => boolean): boolean =>
  test(type) || partsOf(type).some((part) => containsType(part, test));

export const isConstructed = (type: SqlType): boolean =>
  'element' in type || type.kind === 'MAP' || type.kind === 'ROW';

/** Whether `test` holds for each pair of parts of two constructed types of the same shape. */
export function everyPart(a: SqlType, b: SqlType, test: (a: SqlType, b: SqlType) => boolean): boolean {
  const [left, right] = [partsOf(a), partsOf(b)];
  return a.kind === b.kind && left.length === right.length && left.every((part, i) => test(part, right[i]));
}

/** What a value computed from a time attribute has for a type. */
export const withoutAttribute = (type: SqlType): SqlType =>
  'attribute' in type ? { kind: type.kind, precision: type.precision } : type;

/** The types in each entry of a MAP, or of a MULTISET, which maps its elements to their counts. */
export function entryTypesOf(type: SqlType): [key: SqlType, value: SqlType] {
  const [key, value = INT] = partsOf(type);
  return [key, value];
}
