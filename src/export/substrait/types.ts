// Types and literals. All text is `string`: lengths are applied where Flink applies them, in casts.
import type { Literal } from '../../rel/expr/expr.ts';
import { MAX_PRECISION } from '../../rel/types/decimal.ts';
import { typeName } from '../../rel/types/format.ts';
import type { Field, SqlType, Typed } from '../../rel/types/type.ts';
import { MILLIS_PER_DAY } from '../../rel/values/datetime.ts';
import { abs, powerOfTen } from '../../rel/values/numbers.ts';
import { unsupported } from '../../support/error.ts';

/** A protobuf message in its JSON form. */
export type Message = { readonly [field: string]: unknown };

export function refuse(construct: string): never {
  unsupported(`${construct} in Substrait`);
}

/** Each type's field in a `Type`, and its name in signatures where that is another. */
const TYPES: Partial<Record<SqlType['kind'], readonly [field: string, short?: string]>> = {
  BOOLEAN: ['bool'],
  TINYINT: ['i8'],
  SMALLINT: ['i16'],
  INT: ['i32'],
  BIGINT: ['i64'],
  FLOAT: ['fp32'],
  DOUBLE: ['fp64'],
  DECIMAL: ['decimal', 'dec'],
  CHAR: ['string', 'str'],
  VARCHAR: ['string', 'str'],
  BINARY: ['binary', 'vbin'],
  VARBINARY: ['binary', 'vbin'],
  DATE: ['date'],
  TIME: ['precisionTime', 'pt'],
  TIMESTAMP: ['precisionTimestamp', 'pts'],
  TIMESTAMP_LTZ: ['precisionTimestampTz', 'ptstz'],
  INTERVAL_YEAR_MONTH: ['intervalYear', 'iyear'],
  INTERVAL_DAY_TIME: ['intervalDay', 'iday'],
  ARRAY: ['list'],
  MAP: ['map'],
  ROW: ['struct'],
};

const namesOf = (type: SqlType): readonly [string, string?] => TYPES[type.kind] ?? refuse(`the type ${typeName(type)}`);

export const shortName = (type: SqlType): string => namesOf(type)[1] ?? namesOf(type)[0];

/** Flink counts an interval of days in milliseconds. */
export const INTERVAL_PRECISION = 3;

function parametersOf(type: SqlType): Message {
  // Flink compares decimals in a type that may be wider than any column's. Here a value that needs the width is an error.
  if ('scale' in type) return { precision: Math.min(type.precision, MAX_PRECISION), scale: type.scale };
  if ('precision' in type) return { precision: type.precision };
  if ('element' in type) return { type: writeType(type.element) };
  if ('key' in type) return { key: writeType(type.key), value: writeType(type.value) };
  if ('fields' in type) return { types: type.fields.map(writeType) };
  return type.kind === 'INTERVAL_DAY_TIME' ? { precision: INTERVAL_PRECISION } : {};
}

export const nullabilityOf = ({ nullable }: Typed): string => `NULLABILITY_${nullable ? 'NULLABLE' : 'REQUIRED'}`;

export const writeType = (typed: Typed): Message => ({
  [namesOf(typed.type)[0]]: { ...parametersOf(typed.type), nullability: nullabilityOf(typed) },
});

/** The names of fields, and of the fields inside them, depth first. */
export const fieldNames = (fields: readonly Omit<Field, 'nullable'>[]): string[] =>
  fields.flatMap(({ name, type }) => [name, ...namesInside(type)]);

function namesInside(type: SqlType): string[] {
  if ('element' in type) return namesInside(type.element.type);
  if ('key' in type) return [...namesInside(type.key.type), ...namesInside(type.value.type)];
  return 'fields' in type ? fieldNames(type.fields) : [];
}

export const writeSchema = (fields: readonly Field[]): Message => ({
  names: fieldNames(fields),
  struct: { types: fields.map(writeType), nullability: 'NULLABILITY_REQUIRED' },
});

const base64 = (bytes: Uint8Array): string => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

export function writeLiteral({ value, type }: Literal): Message {
  if (value === null) return { null: writeType({ type, nullable: true }) };
  const [field] = namesOf(type);
  if (value instanceof Uint8Array) return { binary: base64(value) };
  if (typeof value === 'object') return refuse(`a constant of type ${typeName(type)}`);
  if (typeof value === 'boolean') return { boolean: value };
  if (typeof value === 'string') return { string: value };
  if (type.kind === 'DECIMAL') {
    if (abs(BigInt(value)) >= powerOfTen(MAX_PRECISION)) refuse(`a decimal of more than ${MAX_PRECISION} digits`);
    const littleEndian = new Uint8Array(16).map((_, i) => Number((BigInt(value) >> BigInt(8 * i)) & 255n));
    return { decimal: { value: base64(littleEndian), ...parametersOf(type) } };
  }
  if ('precision' in type) {
    const ticks = (BigInt(value) * powerOfTen(type.precision)) / powerOfTen(type.kind === 'TIME' ? 3 : 9);
    if (ticks !== BigInt.asIntN(64, ticks)) refuse(`a ${typeName(type)} this far from 1970`);
    return { [field]: { precision: type.precision, value: String(ticks) } };
  }
  if (typeof value === 'bigint' || !Number.isFinite(value)) return { [field]: String(value) };
  if (field === 'intervalYear') return { intervalYearToMonth: { years: whole(value, 12), months: (value % 12) + 0 } };
  return field === 'intervalDay' ? writeInterval(value) : { [field]: Object.is(value, -0) ? '-0' : value };
}

export function writeInterval(millis: number, precision = INTERVAL_PRECISION): Message {
  const [days, seconds] = [whole(millis, MILLIS_PER_DAY), whole(millis % MILLIS_PER_DAY, 1000)];
  const subseconds = String((millis % 1000) * 10 ** (precision - INTERVAL_PRECISION));
  return { intervalDayToSecond: { days, seconds, subseconds, precision } };
}

const whole = (amount: number, unit: number): number => Math.trunc(amount / unit) + 0;
