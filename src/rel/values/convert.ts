import { fail } from '../../support/error.ts';
import {
  entryTypesOf,
  isBinary,
  isConstructed,
  isDatetime,
  isInteger,
  isInterval,
  isNumeric,
  isTimestamp,
} from '../types/families.ts';
import { typeName } from '../types/format.ts';
import { type SqlType, timestampLtz } from '../types/type.ts';
import { castValue } from './cast.ts';
import { fromMillis, parseTimestamp } from './datetime.ts';
import { shortestFloat } from './numbers.ts';
import { formatValue, parseValue } from './text.ts';
import { mapOf, type Row, type Value } from './value.ts';
import { UTC, type Zoned } from './zones.ts';

/**
 * A value as programs see it. Decimals, dates and times are strings in SQL's spelling; an interval is a number of
 * months or milliseconds; an ARRAY is an array, a MAP or MULTISET a Map, and a ROW an object.
 */
export function toPublicValue(value: Value, type: SqlType, zone: Zoned = UTC): unknown {
  if (value === null) return null;
  if (type.kind === 'DECIMAL' || isDatetime(type)) return formatValue(value, type, zone);
  if (type.kind === 'FLOAT') return shortestFloat(Number(value));
  if (!isConstructed(type)) return value;
  const items = value as Row;
  if (type.kind === 'ROW') {
    return Object.fromEntries(type.fields.map((field, i) => [field.name, toPublicValue(items[i], field.type, zone)]));
  }
  const [first, second] = entryTypesOf(type);
  if (type.kind === 'ARRAY') return items.map((item) => toPublicValue(item, first, zone));
  const entries = items as readonly Row[];
  return new Map(entries.map(([key, item]) => [toPublicValue(key, first, zone), toPublicValue(item, second, zone)]));
}

/** The inverse of `toPublicValue`. It also takes any number or numeric text for a number, and a Date for a time. */
export function fromPublicValue(value: unknown, type: SqlType, zone: Zoned = UTC): Value {
  if (value === null || value === undefined) return null;
  const converted = typeof value === 'object' ? fromObject(value, type, zone) : fromPrimitive(value, type, zone);
  return converted ?? fail('BAD_DATA', `${describe(value)} is not a value of type ${typeName(type)}`);
}

const describe = (value: unknown): string =>
  typeof value === 'string' ? `'${value}'` : typeof value === 'object' ? 'the object' : String(value);

/** Reads text as CAST does, but refuses what CAST would guess at: for it 1.5 is 1, and '15 Mar 2024' is in the year 15. */
export function parseWholeValue(text: string, type: SqlType, zone: Zoned): Value | undefined {
  const trimmed = text.trim();
  if (isInteger(type) && /\.\d*[1-9]/.test(trimmed)) return undefined;
  if ((type.kind === 'DATE' || isTimestamp(type)) && !/^\d{4}(-|$)/.test(trimmed)) return undefined;
  if (type.kind === 'DATE' && trimmed.includes(' ') && parseTimestamp(trimmed) === undefined) return undefined;
  return parseValue(text, type, zone);
}

function fromPrimitive(value: unknown, type: SqlType, zone: Zoned): Value | undefined {
  if (typeof value === 'string') return parseWholeValue(value, type, zone);
  if (typeof value === 'boolean') return type.kind === 'BOOLEAN' ? value : undefined;
  if (typeof value !== 'number' && typeof value !== 'bigint') return undefined;
  if (isInterval(type)) return Number.isInteger(Number(value)) ? Number(value) : undefined;
  if (isInteger(type) && !Number.isInteger(Number(value))) return undefined;
  return isNumeric(type) ? parseValue(Object.is(value, -0) ? '-0' : String(value), type) : undefined;
}

function fromObject(value: object, type: SqlType, zone: Zoned): Value | undefined {
  if (value instanceof Uint8Array) return isBinary(type) ? value : undefined;
  if (value instanceof Date) {
    const fits = isDatetime(type) && !Number.isNaN(value.getTime());
    return fits ? castValue(fromMillis(value.getTime()), timestampLtz(3), type, zone) : undefined;
  }
  if (type.kind === 'ROW') {
    const read = (name: string, i: number): unknown => Reflect.get(value, Array.isArray(value) ? i : name);
    return type.fields.map((field, i) => fromPublicValue(read(field.name, i), field.type, zone));
  }
  if (!isConstructed(type)) return undefined;
  const [first, second] = entryTypesOf(type);
  if (type.kind === 'ARRAY')
    return Array.isArray(value) ? value.map((item) => fromPublicValue(item, first, zone)) : undefined;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return mapOf(entries.map(([key, item]) => [fromPublicValue(key, first, zone), fromPublicValue(item, second, zone)]));
}
