// Values in the gateway's JSON.
import { entryTypesOf, isBinary, isCharacter, isInterval, isTimestamp, partsOf } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { parseValue } from '../../rel/values/text.ts';
import { mapOf, type Row, type Value } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { fail, unsupported } from '../../support/error.ts';
import type { Fields } from './operation.ts';

/** The gateway sends times in whole seconds. */
export const losesFraction = (type: SqlType): boolean => type.kind === 'TIME' && type.precision > 0;

/** Refuses a type whose values the gateway cannot send as they are. */
export function checkSendable(type: SqlType): void {
  if (losesFraction(type)) unsupported(`a ${typeName(type)} in a result from Flink`, undefined, 'CAST it to TIME(0)');
  if ((type.kind === 'MAP' || type.kind === 'MULTISET') && !isCharacter(entryTypesOf(type)[0]))
    unsupported(
      `a ${typeName(type)} in a result from Flink`,
      undefined,
      'the gateway sends such keys only in a column that is itself a MAP',
    );
  partsOf(type).forEach(checkSendable);
}

interface Reading extends Zoned {
  /** Whether the key "null" of a JSON object stands for NULL. */
  isNullKey(): boolean;
}

export function readRow(
  fields: Fields,
  types: readonly SqlType[],
  { timeZone }: Zoned,
  isNullKey: (column: number) => boolean = () => false,
): Row {
  return readFields(fields, types, (column) => ({ timeZone, isNullKey: () => isNullKey(column) }));
}

function readFields(fields: Fields, types: readonly SqlType[], readingAt: (place: number) => Reading): Row {
  if (fields.length !== types.length) fail('ENGINE', `Flink gives ${fields.length} columns, not ${types.length}`);
  return types.map((type, i) => readValue(fields[i], type, readingAt(i)));
}

function readValue(json: unknown, type: SqlType, reading: Reading): Value {
  if (json === null) return null;
  const value =
    typeof json === 'object' ? readConstructed(json, type, reading) : readScalar(String(json), type, reading);
  return value ?? fail('ENGINE', `Flink gives a value that is no ${typeName(type)}`);
}

/** A TIMESTAMP_LTZ ends in Z, but is the time in the session's zone. */
function readScalar(text: string, type: SqlType, zone: Zoned): Value | undefined {
  if (isBinary(type)) return Uint8Array.from(Buffer.from(text, 'base64'));
  if (isInterval(type)) return Number(text);
  return parseValue(isTimestamp(type) ? text.replace('T', ' ').replace(/Z$/, '') : text, type, zone);
}

function readConstructed(json: object, type: SqlType, reading: Reading): Value | undefined {
  const readEntries = (entries: readonly Fields[]): Value =>
    mapOf(entries.map((entry) => readFields(entry, entryTypesOf(type), () => reading)));
  if (Array.isArray(json)) {
    if (type.kind === 'MAP') return readEntries(json.map((entry) => [entry?.key, entry?.value]));
    return type.kind === 'ARRAY' ? json.map((item) => readValue(item, type.element.type, reading)) : undefined;
  }
  const members = new Map(Object.entries(json));
  if (type.kind === 'ROW') {
    const isNamed = type.fields.every(({ name }) => members.has(name));
    const fields = isNamed ? type.fields.map(({ name }) => members.get(name)) : [...members.values()];
    return readFields(fields, partsOf(type), () => reading);
  }
  if (type.kind !== 'MAP' && type.kind !== 'MULTISET') return undefined;
  return readEntries([...members].map(([key, value]) => [key === 'null' && reading.isNullKey() ? null : key, value]));
}
