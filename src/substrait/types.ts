import { type Literal, literal, nullOf } from '../rel/expr/expr.ts';
import { MAX_PRECISION } from '../rel/types/decimal.ts';
import { isInteger } from '../rel/types/families.ts';
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  BYTES,
  char,
  DATE,
  type DecimalType,
  DOUBLE,
  decimal,
  type Field,
  FLOAT,
  INT,
  rowOf,
  SMALLINT,
  type SqlType,
  STRING,
  TINYINT,
  type Typed,
  time,
  timestamp,
  timestampLtz,
  varchar,
} from '../rel/types/type.ts';
import { MILLIS_PER_DAY } from '../rel/values/datetime.ts';
import { abs, powerOfTen, toInteger } from '../rel/values/numbers.ts';
import type { Node } from './node.ts';

const MONTHS: SqlType = { kind: 'INTERVAL_YEAR_MONTH', from: 'YEAR', to: 'MONTH' };
const MILLIS: SqlType = { kind: 'INTERVAL_DAY_TIME', from: 'DAY', to: 'SECOND' };

/** The types without parameters. The times of fixed precision are from older versions of the standard. */
const PLAIN: ReadonlyMap<string, SqlType> = new Map(
  Object.entries({
    bool: BOOLEAN,
    i8: TINYINT,
    i16: SMALLINT,
    i32: INT,
    i64: BIGINT,
    fp32: FLOAT,
    fp64: DOUBLE,
    string: STRING,
    binary: BYTES,
    date: DATE,
    time: time(6),
    timestamp: timestamp(6),
    timestampTz: timestampLtz(6),
    intervalYear: MONTHS,
    intervalDay: MILLIS,
  }),
);

const TIMES = new Map([
  ['precisionTime', time],
  ['precisionTimestamp', timestamp],
  ['precisionTimestampTz', timestampLtz],
]);

function decimalOf(node: Node): DecimalType {
  const precision = node.get('precision').integer(1, MAX_PRECISION);
  return decimal(precision, node.get('scale').integer(0, precision));
}

const WIDER: Partial<Record<SqlType['kind'], SqlType>> = { TINYINT: SMALLINT, SMALLINT: INT };

/** Engines mark unsigned integers as a variation, which is read as a wider type. Those of other types are in storage. */
const isUnsigned = (node: Node, type: SqlType): boolean =>
  isInteger(type) && node.get('typeVariationReference').long() !== 0n;

const varied = (node: Node, type: SqlType): SqlType => (isUnsigned(node, type) ? (WIDER[type.kind] ?? BIGINT) : type);

/** `nextName` gives the names of the fields inside it, depth first. */
export function readType(node: Node, nextName?: () => string): Typed {
  const [kind, parts] = node.oneOf();
  const part = (name: string): Typed => readType(parts.need(name), nextName);
  const length = (): number => parts.get('length').integer(1);
  const makers = new Map<string, () => SqlType>(
    Object.entries({
      decimal: () => decimalOf(parts),
      fixedChar: () => char(length()),
      varchar: () => varchar(length()),
      fixedBinary: (): SqlType => ({ kind: 'BINARY', length: length() }),
      list: () => arrayOf(part('type')),
      map: (): SqlType => ({ kind: 'MAP', key: part('key'), value: part('value') }),
      struct: () => rowOf(readFields(parts, nextName)),
    }),
  );
  const type =
    PLAIN.get(kind) ??
    TIMES.get(kind)?.(parts.get('precision').integer(0, 9)) ??
    makers.get(kind)?.() ??
    parts.unsupported(`the type ${kind}`);
  // A schema is written out again, and must then have the types that it had.
  if (nextName && isUnsigned(parts, type)) parts.unsupported('a column of a variation of an integer type');
  return {
    type: varied(parts, type),
    nullable: parts.get('nullability').choose('NULLABILITY', { UNSPECIFIED: true, NULLABLE: true, REQUIRED: false }),
  };
}

const readFields = (struct: Node, nextName?: () => string): Field[] =>
  struct
    .get('types')
    .list()
    .map((type, i) => ({ name: nextName?.() ?? `f${i}`, ...readType(type, nextName) }));

export function readSchema(schema: Node): Field[] {
  const names = schema.get('names').list().reverse();
  const mismatch = (): never => schema.malformed('there must be one name for each field');
  const fields = readFields(schema.need('struct'), () => (names.pop() ?? mismatch()).text());
  return names.length === 0 ? fields : mismatch();
}

/** `ticks`, of which a second has 10^`from`, in units of which it has 10^`to`. */
function inUnits(node: Node, ticks: bigint, from: number, to: number): bigint {
  const scaled = ticks * powerOfTen(to);
  return scaled % powerOfTen(from) === 0n ? scaled / powerOfTen(from) : node.unsupported('a time this precise');
}

const monthsOf = (node: Node): number => node.get('years').integer() * 12 + node.get('months').integer();

function millisOf(node: Node): number {
  const micros = node.get('microseconds');
  const fraction = micros.exists
    ? inUnits(node, micros.long(), 6, 3)
    : inUnits(node, node.get('subseconds').long(), node.get('precision').integer(0, 12), 3);
  return node.get('days').integer() * MILLIS_PER_DAY + node.get('seconds').integer() * 1000 + Number(fraction);
}

function moment(node: Node, ticks: Node, type: SqlType): Literal {
  const value = inUnits(node, ticks.long(), 'precision' in type ? type.precision : 0, type.kind === 'TIME' ? 3 : 9);
  return literal(type.kind === 'TIME' ? Number(value) : value, type);
}

export function readLiteral(node: Node): Literal {
  const [kind, value] = node.oneOf('nullable', 'typeVariationReference');
  const type = PLAIN.get(kind) ?? TIMES.get(kind)?.(value.get('precision').integer(0, 9)) ?? STRING;
  if (isUnsigned(node, type)) {
    const number = value.long() >= 0n ? value.long() : value.unsupported('an unsigned integer this large');
    return literal(toInteger(number, varied(node, type)), varied(node, type));
  }
  if (TIMES.has(kind)) return moment(value, value.get('value'), type);
  switch (kind) {
    case 'null':
      return nullOf(readType(value).type);
    case 'boolean':
      return literal(value.flag(), BOOLEAN);
    case 'i8':
    case 'i16':
    case 'i32':
      return literal(Number(value.long(Number(kind.slice(1)))), type);
    case 'i64':
      return literal(value.long(), type);
    case 'fp32':
      return literal(Math.fround(value.number()), type);
    case 'fp64':
      return literal(value.number(), type);
    case 'string':
    case 'fixedChar':
      return literal(value.text(), STRING);
    case 'varChar':
      return literal(value.get('value').text(), STRING);
    case 'binary':
    case 'fixedBinary':
      return literal(value.bytes(), BYTES);
    case 'date':
      return literal(value.integer(), type);
    case 'time':
    case 'timestamp':
    case 'timestampTz':
      return moment(value, value, type);
    case 'decimal': {
      const [bytes, exact] = [value.need('value').bytes(), decimalOf(value)];
      const unscaled = BigInt.asIntN(
        128,
        bytes.reduceRight((total, byte) => (total << 8n) | BigInt(byte), 0n),
      );
      if (bytes.length !== 16 || abs(unscaled) >= powerOfTen(exact.precision))
        value.malformed('a decimal must have 16 bytes, and fit its precision');
      return literal(unscaled, exact);
    }
    case 'intervalYearToMonth':
      return literal(monthsOf(value), MONTHS);
    case 'intervalDayToSecond':
      return literal(millisOf(value), MILLIS);
    case 'intervalCompound': {
      const [months, millis] = [monthsOf(value.get('intervalYearToMonth')), millisOf(value.get('intervalDayToSecond'))];
      if (months !== 0 && millis !== 0) value.unsupported('an interval of both months and days');
      return months === 0 ? literal(millis, MILLIS) : literal(months, MONTHS);
    }
    default:
      return value.unsupported(`the literal ${kind}`);
  }
}
