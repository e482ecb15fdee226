// Names and values in Flink's spelling. Each literal has exactly its type, since the types of results follow from it.
import { asDecimal, MAX_PRECISION } from '../../rel/types/decimal.ts';
import { entryTypesOf, isApproximate, isExact, partsOf, withoutAttribute } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { decimal, type SqlType, timestamp } from '../../rel/types/type.ts';
import { toHex } from '../../rel/values/bytes.ts';
import { NANOS_PER_MILLI } from '../../rel/values/datetime.ts';
import { MILLIS_IN, MONTHS_IN } from '../../rel/values/fields.ts';
import { formatValue } from '../../rel/values/text.ts';
import type { Row, Value } from '../../rel/values/value.ts';
import { unsupported } from '../../support/error.ts';
import { quote } from '../../support/text.ts';
import { bare, list, type Sql } from '../sql/block.ts';

const UNPRINTABLE = /[\p{Cc}\\]/gu;

export function quoteText(text: string): string {
  const quoted = quote(text, "'");
  const escaped = (character: string): string => `\\${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return /\p{Cc}/u.test(text) ? `U&${quoted.replace(UNPRINTABLE, escaped)}` : quoted;
}

export const cast = (sql: Sql, type: SqlType, name = 'CAST'): Sql =>
  `${name}(${bare(sql)} AS ${type.kind === 'INTERVAL_DAY_TIME' ? 'INTERVAL SECOND' : typeName(withoutAttribute(type))})`;

export function constant(value: Value, type: SqlType): Sql {
  if (type.kind === 'SYMBOL') return String(value);
  if (value === null) return type.kind === 'NULL' ? 'NULL' : cast('NULL', nameable(type));
  if (typeof value === 'string') return type.kind === 'CHAR' ? quoteText(value) : cast(quoteText(value), type);
  if (value instanceof Uint8Array)
    return type.kind === 'BINARY' ? `X'${toHex(value)}'` : cast(`X'${toHex(value)}'`, type);
  if (typeof value === 'object') return cast(constructed(value, type), type);
  const text = formatValue(value, type);
  if (isApproximate(type)) return approximate(text, type);
  if (isExact(type)) return exact(text, type);
  switch (type.kind) {
    case 'INTERVAL_YEAR_MONTH':
    case 'INTERVAL_DAY_TIME':
      return interval(Number(value), type);
    case 'TIMESTAMP_LTZ':
      if (BigInt(value) % NANOS_PER_MILLI !== 0n)
        unsupported('a TIMESTAMP_LTZ finer than milliseconds in SQL for Flink');
      return cast(`TO_TIMESTAMP_LTZ(${BigInt(value) / NANOS_PER_MILLI}, 3)`, type);
    default:
      return type.kind === 'BOOLEAN' ? text : `${type.kind} '${text}'`;
  }
}

/** Comparisons have types that no CAST can name. */
const nameable = (type: SqlType): SqlType =>
  type.kind === 'DECIMAL'
    ? decimal(Math.min(type.precision, MAX_PRECISION), type.scale)
    : 'length' in type && type.length === 0
      ? { ...type, length: 1 }
      : type;

const signed = (number: string): Sql => (number.startsWith('-') ? `(${number})` : number);

/** Flink refuses a literal whose digits do not fit in 64 bits. */
const MOST_DIGITS = 18;

function exact(text: string, type: SqlType): Sql {
  const { precision, scale } = asDecimal(type);
  const digitsIn = (number: string): number => number.replace(/\D/g, '').length;
  if (type.kind === 'INT' || (scale > 0 && digitsIn(text) === precision && precision <= MOST_DIGITS))
    return signed(text);
  const short = scale > 0 ? text.replace(/\.?0*$/, '') : text;
  if (digitsIn(short) > MOST_DIGITS) return cast(`'${short}'`, nameable(type));
  return precision > MAX_PRECISION ? signed(short) : cast(short, type);
}

function approximate(text: string, type: SqlType): Sql {
  if (!/\d$/.test(text) || text === '-0.0') return cast(`'${text}'`, type);
  const number = text.includes('E') ? text : `${text}E0`;
  return type.kind === 'DOUBLE' ? signed(number) : cast(number, type);
}

const UNITS = {
  INTERVAL_YEAR_MONTH: { YEAR: MONTHS_IN.YEAR, MONTH: 1 },
  INTERVAL_DAY_TIME: { DAY: MILLIS_IN.DAY, HOUR: MILLIS_IN.HOUR, MINUTE: MILLIS_IN.MINUTE, SECOND: MILLIS_IN.SECOND },
};

/** In one unit where two digits of it are enough. */
function interval(amount: number, type: SqlType): Sql {
  const inMonths = type.kind === 'INTERVAL_YEAR_MONTH';
  for (const [unit, size] of Object.entries(UNITS[inMonths ? 'INTERVAL_YEAR_MONTH' : 'INTERVAL_DAY_TIME']))
    if (amount % size === 0 && Math.abs(amount / size) < 100) return `INTERVAL '${amount / size}' ${unit}`;
  const text = formatValue(amount, type).replace('+', '');
  const digits = Math.max(2, /\d+/.exec(text)?.[0].length ?? 0);
  return `INTERVAL '${text}' ${inMonths ? `YEAR(${digits}) TO MONTH` : `DAY(${digits}) TO SECOND(3)`}`;
}

export const duration = (millis: number): Sql =>
  interval(millis, { kind: 'INTERVAL_DAY_TIME', from: 'DAY', to: 'SECOND' });

function constructed(items: Row, type: SqlType): Sql {
  if (type.kind === 'ROW') return `ROW(${list(partsOf(type).map((part, i) => constant(items[i], part)))})`;
  const [first, second] = entryTypesOf(type);
  if (type.kind === 'ARRAY') {
    const nothing = constant(null, first);
    return items.length > 0
      ? `ARRAY[${list(items.map((item) => constant(item, first)))}]`
      : `ARRAY_REMOVE(ARRAY[${nothing}], ${nothing})`;
  }
  if (type.kind === 'MULTISET' || items.length === 0) unsupported('a constant MULTISET or empty MAP in SQL for Flink');
  return `MAP[${list((items as readonly Row[]).flatMap(([key, item]) => [constant(key, first), constant(item, second)]))}]`;
}

/** Some value of a type, for where none is ever needed. */
export function placeholder(type: SqlType): Sql | undefined {
  if ('length' in type) return cast(type.kind.endsWith('CHAR') ? "''" : "X'00'", type);
  if (type.kind === 'BOOLEAN') return 'FALSE';
  if (type.kind === 'TIMESTAMP_LTZ') return cast(constant(0n, timestamp(0)), type);
  return partsOf(type).length === 0 ? constant(0, type) : undefined;
}
