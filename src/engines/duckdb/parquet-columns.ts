// SQL that makes a Parquet file's columns the values of a table's fields.

import { DuckDBListType, DuckDBMapType, DuckDBStructType, type DuckDBType } from '@duckdb/node-api';
import { hasNanos } from '../../export/duckdb/moments.ts';
import { duckdbType, structNames } from '../../export/duckdb/text.ts';
import { fieldOf, floorMod, naming } from '../../export/duckdb/translation.ts';
import { entryTypesOf, isBinary, isCharacter, isInteger, isNumeric, isTimestamp } from '../../rel/types/families.ts';
import type { Field, SqlType } from '../../rel/types/type.ts';
import type { ParquetNode } from '../files/parquet-footer.ts';
import { fromInt96, type Moment, momentOf, timestampOf } from './parquet-timestamps.ts';

/** A column or a part of one: as DuckDB gives it, and as the footer has it. */
export interface Stored {
  readonly sql: string;
  readonly actual: DuckDBType;
  readonly node: ParquetNode;
}

type ToClock = (micros: string) => string;

/** For a leaf whose timestamps were moved when they were written, what moves them back. */
export type ClockOf = (leaf: ParquetNode) => ToClock | undefined;

/** For each field, the place of the column with its name, or else with its name in other letters; -1 if there is none. */
export function placesOf(fields: readonly Field[], names: readonly string[]): number[] {
  const exact = new Map(names.map((name, place) => [name, place] as const).toReversed());
  const taken = new Set(fields.map(({ name }) => exact.get(name)));
  return fields.map(({ name }) => {
    const isNamesake = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
    if (exact.has(name)) return exact.get(name) ?? -1;
    // DuckDB writes the second of two such names with a number after it.
    const wasRenamed = (other: string): boolean => /_\d+$/.test(other) && other.replace(/_\d+$/, '') === name;
    const free = (test: (other: string) => boolean): number =>
      names.findIndex((other, place) => !taken.has(place) && test(other));
    const renamed = names.some(isNamesake) ? free(wasRenamed) : -1;
    return renamed >= 0 ? renamed : free(isNamesake);
  });
}

/** The SQL as it is if nothing needs doing, and undefined if the values would not keep their meaning. */
export function converted(stored: Stored, type: SqlType, clockOf: ClockOf): string | undefined {
  const { sql, actual } = stored;
  const node = stored.node.content;
  const part = (partSql: string, partActual: DuckDBType, place: number, partType: SqlType): string | undefined =>
    converted({ sql: partSql, actual: partActual, node: node.children[place] ?? node }, partType, clockOf);
  const cast = (value: string): string => `CAST(${value} AS ${duckdbType(type)})`;

  if (actual instanceof DuckDBListType) {
    if (type.kind !== 'ARRAY') return undefined;
    const item = converted({ sql: 'item', actual: actual.valueType, node }, type.element.type, clockOf);
    return item && (item === 'item' ? sql : `list_transform(${sql}, lambda item: ${item})`);
  }
  if (actual instanceof DuckDBMapType) {
    if (type.kind !== 'MAP' && type.kind !== 'MULTISET') return undefined;
    const given = [0, 1].map((i) => fieldOf('entry', i));
    const parts = entryTypesOf(type).map((each, i) => part(given[i], [actual.keyType, actual.valueType][i], i, each));
    if (parts.includes(undefined)) return undefined;
    if (parts.every((each, i) => each === given[i])) return sql;
    return `map_from_entries(list_transform(map_entries(${sql}), lambda entry: row(${parts.join(', ')})))`;
  }
  if (actual instanceof DuckDBStructType) {
    if (type.kind !== 'ROW') return undefined;
    // Old writers nest a list of rows in ways that only DuckDB has untangled.
    const places = placesOf(type.fields, node.children.length === actual.entryCount ? node.names : actual.entryNames);
    const parts = places.map((place, i) =>
      place < 0 ? 'NULL' : part(fieldOf(sql, place), actual.entryTypes[place], place, type.fields[i].type),
    );
    if (parts.includes(undefined) || places.every((place) => place < 0)) return undefined;
    const names = structNames(type.fields);
    const isSame = (name: string, i: number): boolean => name === names[i] && parts[i] === fieldOf(sql, i);
    if (actual.entryCount === names.length && actual.entryNames.every(isSame)) return sql;
    return `CASE WHEN ${sql} IS NOT NULL THEN ${cast(`row(${parts.join(', ')})`)} END`;
  }

  const name = actual.alias ?? String(actual).replace('TIMESTAMP WITH TIME ZONE', 'TIMESTAMPTZ');
  if (isTimestamp(type) && (node.isInt96 || /^(DATE|TIMESTAMP\w*)$/.test(name)))
    return truncated(timestamp(sql, name, duckdbType(type), name === 'DATE' ? undefined : clockOf(node)), type);
  if (node.isInt96 || !suits(name, type)) return undefined;
  if (name === 'BLOB' && isCharacter(type)) return `decode(${sql})`;
  if (name === 'VARCHAR' && isBinary(type)) return `encode(${sql})`;
  return name.replace('INTEGER', 'INT') === duckdbType(type).replace(' ', '') ? sql : cast(sql);
}

/** Whether DuckDB's cast keeps the values' meaning. One that overflows fails. */
function suits(actual: string, type: SqlType): boolean {
  if (/NULL/.test(actual)) return true;
  if (isInteger(type)) return /^U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT|DECIMAL\(\d+,0\))$/.test(actual);
  if (isNumeric(type))
    return /^(U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|DECIMAL\([\d,]+\)|FLOAT|DOUBLE)$/.test(actual);
  if (isCharacter(type) || isBinary(type)) return /^(VARCHAR|BLOB|UUID|JSON)$/.test(actual);
  if (type.kind === 'TIME') return /^TIME(_NS| WITH TIME ZONE)?$/.test(actual);
  return actual === duckdbType(type);
}

function timestamp(sql: string, actual: string, wanted: string, toClock: ToClock | undefined): string {
  const read = ({ micros, nanos }: Moment): string =>
    timestampOf({ micros: toClock?.(micros) ?? micros, nanos }, wanted);
  if (actual === 'BLOB') return fromInt96(sql, read);
  if (!toClock && actual === wanted) return sql;
  // DuckDB's cast would round nanoseconds.
  const isPlain = !toClock && actual !== 'TIMESTAMP_NS' && wanted !== 'TIMESTAMP_NS';
  return isPlain ? `CAST(${sql} AS ${wanted})` : read(momentOf(sql, actual === 'TIMESTAMP_NS'));
}

function truncated(sql: string, type: SqlType & { readonly precision: number }): string {
  const { precision } = type;
  if (precision < 6) return `time_bucket(INTERVAL ${10 ** (6 - precision)} MICROSECONDS, ${sql})`;
  if (precision === 9 || !hasNanos(type)) return sql;
  return naming('ns', `epoch_ns(${sql})`, `make_timestamp_ns(ns - ${floorMod('ns', 10 ** (9 - precision))})`);
}
