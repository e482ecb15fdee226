// The calendar's and the clock's units: reading them from a timestamp, and rounding to them.
import type { SqlType } from '../types/type.ts';
import {
  addMonths,
  civilOf,
  dateOf,
  daysOf,
  floorMod,
  fromMillis,
  MILLIS_PER_DAY,
  midnightOf,
  NANOS_PER_SECOND,
  nanosOfDay,
  timeOf,
} from './datetime.ts';
import { divideRounding } from './numbers.ts';

export const MONTHS_IN = { MILLENNIUM: 12_000, CENTURY: 1200, DECADE: 120, YEAR: 12, QUARTER: 3, MONTH: 1 };
export const MILLIS_IN = {
  WEEK: 7 * MILLIS_PER_DAY,
  DAY: MILLIS_PER_DAY,
  HOUR: 3_600_000,
  MINUTE: 60_000,
  SECOND: 1000,
  MILLISECOND: 1,
};

export type Unit = keyof typeof MONTHS_IN | keyof typeof MILLIS_IN;

export const UNITS = Object.keys({ ...MONTHS_IN, ...MILLIS_IN }) as Unit[];

export const isInMonths = (unit: Unit): unit is keyof typeof MONTHS_IN => unit in MONTHS_IN;

const yearOf = (local: bigint): number => civilOf(dateOf(local)).year;
const monthOf = (local: bigint): number => civilOf(dateOf(local)).month;
const dayOfYear = (local: bigint): number => dateOf(local) - daysOf(yearOf(local), 1, 0);
const isoWeekday = (local: bigint): number => floorMod(dateOf(local) + 3, 7) + 1;
const nanosOfMinute = (local: bigint): number => Number(nanosOfDay(local) % (60n * NANOS_PER_SECOND));

/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (local: bigint): bigint => local + midnightOf(4 - isoWeekday(local));

/** What EXTRACT can read. */
export const FIELDS = {
  MILLENNIUM: (local) => Math.ceil(yearOf(local) / 1000),
  CENTURY: (local) => Math.ceil(yearOf(local) / 100),
  DECADE: (local) => Math.floor(yearOf(local) / 10),
  YEAR: yearOf,
  ISOYEAR: (local) => yearOf(thursdayOf(local)),
  QUARTER: (local) => Math.ceil(monthOf(local) / 3),
  MONTH: monthOf,
  WEEK: (local) => Math.ceil(dayOfYear(thursdayOf(local)) / 7),
  DOY: dayOfYear,
  DAY: (local) => civilOf(dateOf(local)).day,
  DOW: (local) => (isoWeekday(local) % 7) + 1,
  ISODOW: isoWeekday,
  HOUR: (local) => Math.floor(timeOf(local) / MILLIS_IN.HOUR),
  MINUTE: (local) => Math.floor(timeOf(local) / MILLIS_IN.MINUTE) % 60,
  SECOND: (local) => Math.floor(nanosOfMinute(local) / 1e9),
  MILLISECOND: (local) => Math.floor(nanosOfMinute(local) / 1e6) % 1e3,
  MICROSECOND: (local) => Math.floor(nanosOfMinute(local) / 1e3) % 1e6,
  NANOSECOND: (local) => nanosOfMinute(local) % 1e9,
  EPOCH: (local) => Number(divideRounding(local, NANOS_PER_SECOND, 'floor')),
} satisfies Record<string, (local: bigint) => number>;

/** Weeks start on Sunday. Centuries and millennia start in their year 1. */
export function floorTo(local: bigint, unit: Unit): bigint {
  if (unit === 'WEEK') return midnightOf(dateOf(local) - FIELDS.DOW(local) + 1);
  if (!isInMonths(unit))
    return divideRounding(local, fromMillis(MILLIS_IN[unit]), 'floor') * fromMillis(MILLIS_IN[unit]);
  const month = yearOf(local) * 12 + monthOf(local) - 1;
  const origin = unit === 'CENTURY' || unit === 'MILLENNIUM' ? 12 : 0;
  return midnightOf(daysOf(0, month - floorMod(month - origin, MONTHS_IN[unit]) + 1, 1));
}

export function addUnits(local: bigint, count: number, unit: Unit): bigint {
  if (!isInMonths(unit)) return local + BigInt(count) * fromMillis(MILLIS_IN[unit]);
  return midnightOf(addMonths(dateOf(local), count * MONTHS_IN[unit])) + nanosOfDay(local);
}

export function ceilTo(local: bigint, unit: Unit): bigint {
  const floor = floorTo(local, unit);
  return floor === local ? local : addUnits(floor, 1, unit);
}

/** How many whole units pass from one time to another. */
export function unitsBetween(from: bigint, to: bigint, unit: Unit): bigint {
  if (!isInMonths(unit)) return (to - from) / fromMillis(MILLIS_IN[unit]);
  if (to < from) return -unitsBetween(to, from, unit);
  const months = (yearOf(to) - yearOf(from)) * 12 + monthOf(to) - monthOf(from);
  return BigInt(addUnits(from, months, 'MONTH') > to ? months - 1 : months) / BigInt(MONTHS_IN[unit]);
}

/** A date, time or timestamp moved by an interval. A date moves by whole days, and a time goes round the clock. */
export function shift(value: number | bigint, type: SqlType, amount: number, interval: SqlType): number | bigint {
  const inMonths = interval.kind === 'INTERVAL_YEAR_MONTH';
  if (typeof value === 'bigint') return addUnits(value, amount, inMonths ? 'MONTH' : 'MILLISECOND');
  if (type.kind === 'TIME') return inMonths ? value : floorMod(value + amount, MILLIS_PER_DAY);
  return inMonths ? addMonths(value, amount) : value + Math.trunc(amount / MILLIS_PER_DAY);
}
