// Values between Scoria's form and that of DuckDB's client, for the types that `duckdbType` pairs.
import {
  blobValue,
  DuckDBBlobValue,
  DuckDBDateValue,
  DuckDBDecimalValue,
  DuckDBIntervalValue,
  DuckDBListValue,
  DuckDBMapValue,
  DuckDBStructValue,
  DuckDBTimestampNanosecondsValue,
  DuckDBTimestampTZValue,
  DuckDBTimestampValue,
  DuckDBTimeValue,
  type DuckDBValue,
} from '@duckdb/node-api';
import { structNames } from '../../export/duckdb/text.ts';
import { entryTypesOf, isBinary } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { MILLIS_PER_DAY } from '../../rel/values/datetime.ts';
import { toDecimal } from '../../rel/values/numbers.ts';
import { mapOf, type Row, type Value } from '../../rel/values/value.ts';
import { fail } from '../../support/error.ts';

const THOUSAND = 1000n;

export function toDuckDB(value: Value, type: SqlType): DuckDBValue {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value instanceof Uint8Array) return blobValue(value);
  if (typeof value === 'object') return toConstructed(value, type);
  switch (type.kind) {
    case 'DECIMAL':
      return new DuckDBDecimalValue(BigInt(value), type.precision, type.scale);
    case 'DATE':
      return new DuckDBDateValue(Number(value));
    case 'TIME':
      return new DuckDBTimeValue(BigInt(value) * THOUSAND);
    case 'TIMESTAMP':
      return type.precision > 6 ? toNanoseconds(BigInt(value)) : new DuckDBTimestampValue(BigInt(value) / THOUSAND);
    case 'TIMESTAMP_LTZ':
      return toInstant(BigInt(value));
    case 'INTERVAL_YEAR_MONTH':
      return new DuckDBIntervalValue(Number(value), 0, 0n);
    case 'INTERVAL_DAY_TIME':
      return new DuckDBIntervalValue(0, 0, BigInt(value) * THOUSAND);
    default:
      return value;
  }
}

function toNanoseconds(nanos: bigint): DuckDBValue {
  if (BigInt.asIntN(64, nanos) === nanos) return new DuckDBTimestampNanosecondsValue(nanos);
  return fail(
    'UNSUPPORTED',
    'DuckDB holds nanoseconds only for the years 1678 to 2261',
    undefined,
    'declare the column TIMESTAMP(6)',
  );
}

function toInstant(nanos: bigint): DuckDBValue {
  if (nanos % THOUSAND === 0n) return new DuckDBTimestampTZValue(nanos / THOUSAND);
  const hint = 'declare the column TIMESTAMP_LTZ(6), or TIMESTAMP(9)';
  return fail('UNSUPPORTED', 'DuckDB holds a TIMESTAMP_LTZ only to the microsecond', undefined, hint);
}

function toConstructed(items: Row, type: SqlType): DuckDBValue {
  if (type.kind === 'ROW')
    return new DuckDBStructValue(
      Object.fromEntries(structNames(type.fields).map((name, i) => [name, toDuckDB(items[i], type.fields[i].type)])),
    );
  const [first, second] = entryTypesOf(type);
  if (type.kind === 'ARRAY') return new DuckDBListValue(items.map((item) => toDuckDB(item, first)));
  return new DuckDBMapValue(
    (items as readonly Row[]).map(([key, item]) => ({ key: toDuckDB(key, first), value: toDuckDB(item, second) })),
  );
}

export function fromDuckDB(value: DuckDBValue, type: SqlType): Value {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value !== 'object') {
    if (type.kind === 'DECIMAL') return toDecimal({ unscaled: BigInt(value), scale: 0 }, type);
    return type.kind === 'BIGINT' ? BigInt(value) : Number(value);
  }
  if (value instanceof DuckDBDecimalValue && type.kind === 'DECIMAL')
    return toDecimal({ unscaled: value.value, scale: value.scale }, type);
  if (value instanceof DuckDBDateValue && type.kind === 'DATE') return value.days;
  if (value instanceof DuckDBTimeValue) return Number(value.micros / THOUSAND);
  if (value instanceof DuckDBTimestampValue || value instanceof DuckDBTimestampTZValue) return value.micros * THOUSAND;
  if (value instanceof DuckDBTimestampNanosecondsValue) return value.nanos;
  if (value instanceof DuckDBBlobValue && isBinary(type)) return new Uint8Array(value.bytes);
  if (value instanceof DuckDBIntervalValue) {
    return type.kind === 'INTERVAL_YEAR_MONTH'
      ? value.months
      : value.days * MILLIS_PER_DAY + Number(value.micros / THOUSAND);
  }
  return fromConstructed(value, type);
}

function fromConstructed(value: DuckDBValue, type: SqlType): Value {
  if (value instanceof DuckDBStructValue && type.kind === 'ROW')
    return structNames(type.fields).map((name, i) => fromDuckDB(value.entries[name], type.fields[i].type));
  if (value instanceof DuckDBListValue && type.kind === 'ARRAY')
    return value.items.map((item) => fromDuckDB(item, type.element.type));
  if (!(value instanceof DuckDBMapValue)) fail('ENGINE', `DuckDB gave ${value} for a value of type ${typeName(type)}`);
  const [keyType, valueType] = entryTypesOf(type);
  return mapOf(value.entries.map((entry) => [fromDuckDB(entry.key, keyType), fromDuckDB(entry.value, valueType)]));
}
