import { asDecimal, commonDecimalType, coveringType } from './decimal.ts';
import {
  everyPart,
  INTEGER_BITS,
  isApproximate,
  isBinary,
  isCharacter,
  isConstructed,
  isDatetime,
  isExact,
  isInteger,
  isInterval,
  isNumeric,
  isTimestamp,
  withoutAttribute,
} from './families.ts';
import { DOUBLE, type Field, NULL_TYPE, rowOf, type SqlType, sameType, type Typed } from './type.ts';

type Merge = (a: SqlType, b: SqlType) => SqlType | undefined;

function fold(types: readonly SqlType[], merge: Merge): SqlType | undefined {
  let merged: SqlType | undefined = NULL_TYPE;
  for (const type of types) {
    if (type.kind === 'NULL') continue;
    merged = merged.kind === 'NULL' ? type : merge(merged, type);
    if (!merged) return undefined;
  }
  return merged;
}

/**
 * The type of a column that holds values of all these types, as in CASE, VALUES and UNION.
 * Of FLOAT and DOUBLE, and of the two kinds of timestamp, Flink takes the one that comes first.
 */
export const commonType = (types: readonly SqlType[]): SqlType | undefined => fold(types, commonOfTwo);

const isWidestKind = ({ kind }: SqlType): number => Number(kind === 'DOUBLE' || kind === 'TIMESTAMP_LTZ');

/** Like `commonType`, but DOUBLE and TIMESTAMP_LTZ win wherever they stand, as they do in COALESCE. */
export const widestType = (types: readonly SqlType[]): SqlType | undefined =>
  commonType(types.toSorted((a, b) => isWidestKind(b) - isWidestKind(a)));

/** `commonType`, nullable if any is. */
export function commonTyped(items: readonly Typed[]): Typed | undefined {
  const type = commonType(items.map((item) => item.type));
  return type && { type, nullable: items.some((item) => item.nullable) };
}

function commonOfTwo(a: SqlType, b: SqlType): SqlType | undefined {
  if (sameType(a, b))
    return 'attribute' in a && 'attribute' in b && a.attribute === b.attribute ? a : withoutAttribute(a);
  if (isNumeric(a) && isNumeric(b)) return commonNumeric(a, b);
  if (isCharacter(a) && isCharacter(b)) return { kind: 'VARCHAR', length: Math.max(a.length, b.length) };
  if (isBinary(a) && isBinary(b)) return { kind: 'VARBINARY', length: Math.max(a.length, b.length) };
  if (isTimestamp(a) && isTimestamp(b)) return { kind: a.kind, precision: Math.max(a.precision, b.precision) };
  if (a.kind !== b.kind) return undefined;
  if (a.kind === 'TIME' && b.kind === 'TIME') return a.precision > b.precision ? a : b;
  return commonConstructed(a, b);
}

function commonNumeric(a: SqlType, b: SqlType): SqlType {
  if (isInteger(a) && isInteger(b)) return (INTEGER_BITS[a.kind] ?? 0) > (INTEGER_BITS[b.kind] ?? 0) ? a : b;
  if (isExact(a) && isExact(b)) return commonDecimalType(asDecimal(a), asDecimal(b));
  if (isInteger(a) || isInteger(b)) return isInteger(a) ? b : a;
  return isApproximate(a) && isApproximate(b) ? a : DOUBLE;
}

function commonConstructed(a: SqlType, b: SqlType): SqlType | undefined {
  if ('element' in a && 'element' in b) {
    const element = commonTyped([a.element, b.element]);
    return element && { kind: a.kind, element };
  }
  if (a.kind === 'MAP' && b.kind === 'MAP') {
    const [key, value] = [commonTyped([a.key, b.key]), commonTyped([a.value, b.value])];
    return key && value && { kind: 'MAP', key, value };
  }
  if (a.kind !== 'ROW' || b.kind !== 'ROW' || a.fields.length !== b.fields.length) return undefined;
  const fields: Field[] = [];
  for (const [i, field] of a.fields.entries()) {
    const typed = commonTyped([field, b.fields[i]]);
    if (!typed) return undefined;
    fields.push({ name: field.name, ...typed });
  }
  return rowOf(fields);
}

/** The type in which values of these types are compared. Exact numbers lose no digit, even beyond 38. */
export const comparisonType = (types: readonly SqlType[]): SqlType | undefined => fold(types, comparisonOfTwo);

function comparisonOfTwo(a: SqlType, b: SqlType): SqlType | undefined {
  if (a === b) return a;
  if (isExact(a) && isExact(b) && !(isInteger(a) && isInteger(b))) return coveringType(asDecimal(a), asDecimal(b));
  return widestType([a, b]) ?? typeOfText(a, b) ?? typeOfText(b, a);
}

/** What `text`, if it is a string, is read as to be compared with `other`. */
function typeOfText(text: SqlType, other: SqlType): SqlType | undefined {
  if (!isCharacter(text)) return undefined;

  return isDatetime(other) || isNumeric(other) || other.kind === 'BOOLEAN' ? withoutAttribute(other) : undefined;
}

/** Whether equal values of the two types are the same at run time, so that they compare without conversion. */
export function sameRepresentation(a: SqlType, b: SqlType): boolean {
  if (a.kind === 'DECIMAL' && b.kind === 'DECIMAL') return a.scale === b.scale;
  if (isConstructed(a)) return everyPart(a, b, sameRepresentation);
  if (a.kind === b.kind) return true;
  if (isInteger(a) && isInteger(b)) return a.kind !== 'BIGINT' && b.kind !== 'BIGINT';
  return (isCharacter(a) && isCharacter(b)) || (isBinary(a) && isBinary(b)) || (isApproximate(a) && isApproximate(b));
}

/** Whether CAST may be written from one type to the other. */
export function canCast(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'NULL' || isCharacter(to)) return true;
  if (isConstructed(from) || isConstructed(to)) return everyPart(from, to, canCast);
  if (from.kind === to.kind) return true;
  if (isCharacter(from)) return !isInterval(to);
  if (isNumeric(from)) return isNumeric(to) || to.kind === 'BOOLEAN' || (isInteger(from) && isInterval(to));
  if (from.kind === 'BOOLEAN') return isNumeric(to);
  if (isBinary(from)) return isBinary(to);

  return isDatetime(from) && isDatetime(to) && (isTimestamp(from) || isTimestamp(to));
}

/** Whether INSERT converts a value of one type for a column of the other without being told to. */
export function canAssign(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'NULL') return true;
  if (isConstructed(from)) return everyPart(from, to, canAssign);
  if (isInteger(from) && isInteger(to)) return commonNumeric(from, to).kind === to.kind;
  if (isNumeric(from))
    return to.kind === 'DECIMAL' || to.kind === 'DOUBLE' || (to.kind === 'FLOAT' && from.kind !== 'DOUBLE');
  return sameRepresentation(from, to) || (isTimestamp(from) && isTimestamp(to));
}
