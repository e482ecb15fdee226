import {
  isBinary,
  isCharacter,
  isConstructed,
  isDatetime,
  isExact,
  isInteger,
  isNumeric,
  isTimestamp,
} from '../types/families.ts';
import { type SqlType, timestamp } from '../types/type.ts';
import { encodeUtf8 } from '../values/bytes.ts';
import { castValue } from '../values/cast.ts';
import { doubleOf, type Exact, exactOf } from '../values/numbers.ts';
import type { Row, Value } from '../values/value.ts';
import type { Zoned } from '../values/zones.ts';
import type { Operand } from './function.ts';

/** A parameter of a function: which arguments it takes, and how it hands their values to the implementation. */
export interface Param<T> {
  /** As signatures show it. */
  readonly name: string;
  accepts(operand: Operand): boolean;
  read(value: Value, type: SqlType, zone: Zoned): T;

  /** Otherwise NULL here makes the result NULL. */
  readonly takesNull?: boolean;
  readonly arity?: 'optional' | 'repeated';
}

/** A parameter that hands values over as they are, `T` being how its types represent them. */
export function param<T extends Value>(name: string, test: (type: SqlType) => boolean): Param<T> {
  return { name, accepts: ({ type }) => test(type), read: (value) => value as T };
}

const ofKind = <T extends Value>(name: string, kind: SqlType['kind']): Param<T> =>
  param(name, (type) => type.kind === kind);

export function reading<S, T>(base: Param<S>, read: (value: S, type: SqlType, zone: Zoned) => T): Param<T> {
  return { ...base, read: (value, type, zone) => read(base.read(value, type, zone), type, zone) };
}

export const named = <T>(name: string, base: Param<T>): Param<T> => ({ ...base, name });

export const orNull = <T>(base: Param<T>): Param<T | null> => ({ ...base, takesNull: true });

export const optional = <T>(base: Param<T>): Param<T | undefined> => ({ ...base, arity: 'optional' });

/** One or more arguments, handed over as an array. Only the last parameter may be repeated. */
export const repeated = <T>(base: Param<T>): Param<T[]> => ({ ...base, arity: 'repeated' }) as Param<T[]>;

export const constant = <T>(base: Param<T>): Param<T> => ({
  ...base,
  name: `constant ${base.name}`,
  accepts: (operand) => operand.value !== undefined && base.accepts(operand),
});

/** One of some words, which is a literal of type SYMBOL. */
export const keyword = <const W extends string>(name: string, words: readonly W[]): Param<W> => ({
  name,
  accepts: ({ type, value }) => type.kind === 'SYMBOL' && words.some((word) => word === value),
  read: (value) => value as W,
});

export const any = param<NonNullable<Value>>('value', (type) => type.kind !== 'SYMBOL');
export const ordered = param<NonNullable<Value>>('value', (type) => !isConstructed(type));
export const boolean = param<boolean>('boolean', ({ kind }) => kind === 'BOOLEAN' || kind === 'NULL');
export const text = param<string>('string', isCharacter);
export const bytes = param<Uint8Array>('bytes', isBinary);

export const array = ofKind<Row>('array', 'ARRAY');
export const map = ofKind<readonly Row[]>('map', 'MAP');
export const months = ofKind<number>('interval', 'INTERVAL_YEAR_MONTH');
export const millis = ofKind<number>('interval', 'INTERVAL_DAY_TIME');
export const numeric = param<number | bigint>('number', isNumeric);
export const anyTimestamp = param<bigint>('timestamp', isTimestamp);

const anyInteger = param<number | bigint>('integer', isInteger);
export const integer = reading(anyInteger, Number);
export const long = reading(anyInteger, BigInt);
export const exact: Param<Exact> = reading(param<number | bigint>('number', isExact), exactOf);
export const double = reading(numeric, doubleOf);

/** A string as its characters, of which a surrogate pair is one. */
export const characters = reading(text, (value) => [...value]);

/** A string, as its UTF-8, or bytes. */
export const encoded = reading(
  param<string | Uint8Array>('string or bytes', (type) => isCharacter(type) || isBinary(type)),
  (value) => (typeof value === 'string' ? encodeUtf8(value) : value),
);

export const WALL_CLOCK = timestamp(9);

/** A date, time or timestamp, as the TIMESTAMP that a clock in the session's time zone would show. */
export const wallClock = reading(
  param('datetime', isDatetime),
  (value, type, zone) => castValue(value, type, WALL_CLOCK, zone) as bigint,
);
