import { fail } from '../../support/error.ts';
import { asDecimal, wholeDigits } from '../types/decimal.ts';
import {
  entryTypesOf,
  everyPart,
  INTEGER_BITS,
  isApproximate,
  isBinary,
  isCharacter,
  isConstructed,
  isDatetime,
  isExact,
  isInteger,
  isTimestamp,
  partsOf,
} from '../types/families.ts';
import { typeName } from '../types/format.ts';
import { MAX_LENGTH, type SqlType, type StringType, sameType } from '../types/type.ts';
import { decodeUtf8 } from './bytes.ts';
import { hasCastSyntax } from './cast-syntax.ts';
import { dateOf, fromMillis, midnightOf, timeOf, truncateTimestamp } from './datetime.ts';
import { doubleOf, exactOf, parseExact, rescale, toApproximate, toDecimal, toInteger } from './numbers.ts';
import { formatValue, parseValue } from './text.ts';
import { mapOf, type Row, type Value } from './value.ts';
import { toInstant, toLocal, type Zoned } from './zones.ts';

/** What CAST makes of a value, between types for which `canCast` holds. Text that cannot be read is a RUNTIME error. */
export function castValue(value: Value, from: SqlType, to: SqlType, zone: Zoned): Value {
  if (value === null || from === to) return value;
  if (isCharacter(to))
    return fitText(value instanceof Uint8Array ? decodeUtf8(value) : formatValue(value, from, zone), to);
  if (typeof value === 'string') {
    const parsed = hasCastSyntax(value, to) ? parseValue(value, to, zone) : undefined;
    if (parsed === undefined) fail('RUNTIME', `cannot read '${value}' as ${typeName(to)}`);
    return parsed instanceof Uint8Array ? castValue(parsed, from, to, zone) : parsed;
  }
  if (value instanceof Uint8Array) return isBinary(to) ? fitBytes(value, to) : value;
  if (typeof value === 'object') return castParts(value, from, to, zone);
  const number = typeof value === 'boolean' ? Number(value) : value;
  return isDatetime(from)
    ? fromWallClock(toWallClock(number, from, to, zone), from, to, zone)
    : castNumber(number, from, to);
}

function fitText(text: string, { kind, length }: StringType): string {
  if (kind === 'VARCHAR' && text.length <= length) return text;
  const characters = [...text].slice(0, length);
  return characters.join('') + (kind === 'CHAR' ? ' '.repeat(length - characters.length) : '');
}

function fitBytes(bytes: Uint8Array, { kind, length }: StringType): Uint8Array {
  if (kind === 'VARBINARY' || bytes.length >= length) return bytes.slice(0, length);
  const padded = new Uint8Array(length);
  padded.set(bytes);
  return padded;
}

function castParts(items: Row, from: SqlType, to: SqlType, zone: Zoned): Row {
  const castEach = (row: Row, sources: readonly SqlType[], targets: readonly SqlType[]): Row =>
    row.map((item, i) => castValue(item, sources[i], targets[i], zone));
  if (from.kind === 'ROW') return castEach(items, partsOf(from), partsOf(to));
  const [sources, targets] = [entryTypesOf(from), entryTypesOf(to)];
  if (from.kind === 'ARRAY') return items.map((item) => castValue(item, sources[0], targets[0], zone));
  return mapOf(items.map((entry) => castEach(entry as Row, sources, targets)));
}

function castNumber(value: number | bigint, from: SqlType, to: SqlType): Value {
  if (to.kind === 'BOOLEAN') return Number(value) !== 0;
  if (isApproximate(to)) return toApproximate(doubleOf(value, from), to);
  if (to.kind === 'DECIMAL') {
    const number = isApproximate(from) ? parseExact(String(value)) : exactOf(value, from);
    return toDecimal(number ?? fail('RUNTIME', `${value} cannot be a decimal`), to);
  }
  if (!isInteger(to)) return Number(value);
  const whole = isApproximate(from) ? saturate(Number(value), to) : rescale(exactOf(value, from), 0, 'down');
  return toInteger(whole, to);
}

/** As in Java, a double stops at the ends of BIGINT or INT, and only then wraps into a narrower type. */
function saturate(value: number, to: SqlType): bigint {
  const limit = to.kind === 'BIGINT' ? 2n ** 63n : 2n ** 31n;
  if (Number.isNaN(value)) return 0n;
  return value >= limit ? limit - 1n : value <= -limit ? -limit : BigInt(Math.trunc(value));
}

function toWallClock(value: number | bigint, from: SqlType, to: SqlType, zone: Zoned): bigint {
  if (typeof value === 'number') return from.kind === 'DATE' ? midnightOf(value) : fromMillis(value);
  return from.kind === 'TIMESTAMP_LTZ' && to.kind !== from.kind ? toLocal(value, zone) : value;
}

function fromWallClock(local: bigint, from: SqlType, to: SqlType, zone: Zoned): Value {
  if (!isTimestamp(to)) return to.kind === 'DATE' ? dateOf(local) : timeOf(local);
  const needsZone = to.kind === 'TIMESTAMP_LTZ' && to.kind !== from.kind;
  return truncateTimestamp(needsZone ? toInstant(local, zone) : local, to.precision);
}

export function castCanFail(from: SqlType, to: SqlType): boolean {
  if (isCharacter(to)) return false;
  if (isConstructed(from)) return !everyPart(from, to, (a, b) => !castCanFail(a, b));
  return isCharacter(from) ? !isBinary(to) : isApproximate(from) && to.kind === 'DECIMAL';
}

/** Whether the cast can make NULL of a value that is not, as it does of one too large for a decimal. */
export function castCanGiveNull(from: SqlType, to: SqlType): boolean {
  if (to.kind !== 'DECIMAL') return false;
  if (!isExact(from)) return true;
  const source = asDecimal(from);
  return wholeDigits(source) + (source.scale > to.scale ? 1 : 0) > wholeDigits(to);
}

const EXACT_DIGITS = { FLOAT: 6, DOUBLE: 15 };

/** Whether the cast keeps every value as it is, and so keeps equality and order. */
export function isLosslessCast(from: SqlType, to: SqlType): boolean {
  if (sameType(from, to)) return true;
  if (isInteger(from) && isInteger(to)) return (INTEGER_BITS[from.kind] ?? 0) <= (INTEGER_BITS[to.kind] ?? 0);
  if (isExact(from)) {
    const source = asDecimal(from);
    if (to.kind === 'FLOAT' || to.kind === 'DOUBLE') return source.precision <= EXACT_DIGITS[to.kind];
    if (isInteger(to)) return source.scale === 0 && source.precision < asDecimal(to).precision;
    return to.kind === 'DECIMAL' && source.scale <= to.scale && wholeDigits(source) <= wholeDigits(to);
  }
  if (isCharacter(from)) return to.kind === 'VARCHAR' && from.length <= to.length;
  if (isBinary(from)) return to.kind === 'VARBINARY' && from.length <= to.length;
  if (isTimestamp(from)) return to.kind === from.kind && from.precision <= to.precision;
  if (isConstructed(from)) return everyPart(from, to, isLosslessCast);
  return (from.kind === 'FLOAT' && to.kind === 'DOUBLE') || (from.kind === 'DATE' && to.kind === 'TIMESTAMP');
}

/** Whether different values stay different. */
export const isInjectiveCast = (from: SqlType, to: SqlType): boolean =>
  isLosslessCast(from, to) ||
  (to.kind === 'VARCHAR' &&
    to.length === MAX_LENGTH &&
    (isExact(from) || from.kind === 'DATE' || from.kind === 'BOOLEAN'));
