import { entryTypesOf, isBinary, isCharacter, isInteger } from '../types/families.ts';
import type { SqlType } from '../types/type.ts';
import { encodeUtf8, toHex } from './bytes.ts';
import {
  formatClock,
  formatDate,
  formatTimestamp,
  fromMillis,
  MILLIS_PER_DAY,
  padded,
  parseDate,
  parseTime,
  parseTimestamp,
  truncateTimestamp,
} from './datetime.ts';
import {
  exactOf,
  formatDouble,
  formatExact,
  parseExact,
  rescale,
  shortestFloat,
  toApproximate,
  toDecimal,
  toInteger,
} from './numbers.ts';
import type { Row, Value } from './value.ts';
import { toInstant, toLocal, UTC, type Zoned } from './zones.ts';

/** A value as text, without quotes: what a result table shows and, binary strings aside, what CAST gives. */
export function formatValue(value: Value, type: SqlType, zone: Zoned = UTC): string {
  if (value === null) return 'NULL';
  if (value instanceof Uint8Array) return `x'${toHex(value)}'`;
  if (typeof value === 'object') return formatConstructed(value, type, zone);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value === 'string') return value;
  switch (type.kind) {
    case 'DECIMAL':
      return formatExact(exactOf(value, type));
    case 'FLOAT':
      return formatDouble(shortestFloat(Number(value)));
    case 'DOUBLE':
      return formatDouble(Number(value));
    case 'DATE':
      return formatDate(Number(value));
    case 'TIME':
      return formatClock(fromMillis(Number(value)), type.precision);
    case 'TIMESTAMP':
      return formatTimestamp(BigInt(value), type.precision);
    case 'TIMESTAMP_LTZ':
      return formatTimestamp(toLocal(BigInt(value), zone), type.precision);
    case 'INTERVAL_YEAR_MONTH':
      return signed(Number(value), (months) => `${Math.floor(months / 12)}-${padded(months % 12, 2)}`);
    case 'INTERVAL_DAY_TIME':
      return signed(Number(value), (ms) => `${Math.floor(ms / MILLIS_PER_DAY)} ${formatClock(fromMillis(ms), 3)}`);
    default:
      return String(value);
  }
}

const signed = (amount: number, format: (size: number) => string): string =>
  (amount < 0 ? '-' : '+') + format(Math.abs(amount));

function formatConstructed(items: Row, type: SqlType, zone: Zoned): string {
  const list = (format: (item: Value, i: number) => string): string => items.map(format).join(', ');
  if (type.kind === 'ROW') return `(${list((item, i) => formatValue(item, type.fields[i].type, zone))})`;
  if (type.kind === 'ARRAY') return `[${list((item) => formatValue(item, type.element.type, zone))}]`;
  const [keyType, valueType] = entryTypesOf(type);
  const entry = ([key, value]: Row): string =>
    `${formatValue(key, keyType, zone)}=${formatValue(value, valueType, zone)}`;
  return `{${(items as readonly Row[]).map(entry).join(', ')}}`;
}

const BOOLEANS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

/** Reads all that CAST does, and looser spellings; undefined if it is no value of the type. A decimal that is too large is NULL. */
export function parseValue(text: string, type: SqlType, zone: Zoned = UTC): Value | undefined {
  if (isCharacter(type)) return text;
  if (isBinary(type)) return encodeUtf8(text);
  const trimmed = text.trim();
  if (isInteger(type)) return parseInteger(trimmed, type);
  switch (type.kind) {
    case 'BOOLEAN':
      return BOOLEANS.get(text.toLowerCase());
    case 'DECIMAL': {
      const number = parseExact(trimmed);
      return number && toDecimal(number, type);
    }
    case 'FLOAT':
    case 'DOUBLE': {
      const [, number] =
        /^([+-]?(?:NaN|Infinity|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?))[dDfF]?$/.exec(trimmed) ?? [];
      return number === undefined ? undefined : toApproximate(Number(number), type);
    }
    case 'DATE':
      return parseDate(trimmed.split(' ', 1)[0]);
    case 'TIME':
      return parseTime(trimmed);
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      const local = parseTimestamp(trimmed);
      if (local === undefined) return undefined;
      return truncateTimestamp(type.kind === 'TIMESTAMP' ? local : toInstant(local, zone), type.precision);
    }
    default:
      return undefined;
  }
}

/** A fraction is dropped, but a number that is too large does not wrap around. */
function parseInteger(text: string, type: SqlType): Value | undefined {
  const number = /e/i.test(text) ? undefined : parseExact(text);
  if (!number) return undefined;
  const whole = rescale(number, 0, 'down');
  const value = toInteger(whole, type);
  return BigInt(value) === whole ? value : undefined;
}
