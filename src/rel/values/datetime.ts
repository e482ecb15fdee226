import { divideRounding, powerOfTen } from './numbers.ts';

export const MILLIS_PER_DAY = 86_400_000;
export const NANOS_PER_MILLI = 1_000_000n;
export const NANOS_PER_SECOND = 1_000_000_000n;
export const NANOS_PER_DAY = 86_400_000_000_000n;

/** The calendar repeats every 400 years. Dates are moved into the first such cycle, where `Date` can hold them. */
const DAYS_PER_CYCLE = 146_097;

interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export const floorMod = (a: number, b: number): number => ((a % b) + b) % b;

export function civilOf(days: number): CivilDate {
  const date = new Date(floorMod(days, DAYS_PER_CYCLE) * MILLIS_PER_DAY);
  const year = date.getUTCFullYear() + 400 * Math.floor(days / DAYS_PER_CYCLE);
  return { year, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** Days since 1970. A month or day out of range carries over. */
export function daysOf(year: number, month: number, day: number): number {
  const fullYear = year + Math.floor((month - 1) / 12);
  const inCycle = Date.UTC(2000 + floorMod(fullYear, 400), floorMod(month - 1, 12), day) / MILLIS_PER_DAY;
  return inCycle + (Math.floor(fullYear / 400) - 5) * DAYS_PER_CYCLE;
}

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilOf(days);
  return Math.min(daysOf(year, month + months, day), daysOf(year, month + months + 1, 0));
}

export const dateOf = (timestamp: bigint): number => Number(divideRounding(timestamp, NANOS_PER_DAY, 'floor'));
export const midnightOf = (days: number): bigint => BigInt(days) * NANOS_PER_DAY;
export const nanosOfDay = (timestamp: bigint): bigint => timestamp - midnightOf(dateOf(timestamp));
export const timeOf = (timestamp: bigint): number => Number(nanosOfDay(timestamp) / NANOS_PER_MILLI);
export const fromMillis = (millis: number): bigint => BigInt(millis) * NANOS_PER_MILLI;

/** Drops the digits of the second's fraction beyond `precision`. */
export function truncateTimestamp(timestamp: bigint, precision: number): bigint {
  const unit = powerOfTen(9 - precision);
  return divideRounding(timestamp, unit, 'floor') * unit;
}

export const padded = (number: number | bigint, width: number): string => String(number).padStart(width, '0');

export function formatDate(days: number): string {
  const { year, month, day } = civilOf(days);
  return `${year < 0 ? '-' : ''}${padded(Math.abs(year), 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** The time of day of a timestamp. */
export function formatClock(timestamp: bigint, precision: number): string {
  const clock = new Date(timeOf(timestamp)).toISOString().slice(11, 19);
  const fraction = padded(nanosOfDay(timestamp) % NANOS_PER_SECOND, 9).slice(0, precision);
  return fraction ? `${clock}.${fraction}` : clock;
}

export const formatTimestamp = (timestamp: bigint, precision: number): string =>
  `${formatDate(dateOf(timestamp))} ${formatClock(timestamp, precision)}`;

/** Undefined for a day that the calendar lacks. */
export function checkedDate(year: number, month: number, day: number): number | undefined {
  const days = daysOf(year, month, day);
  return month >= 1 && month <= 12 && day >= 1 && days < daysOf(year, month + 1, 1) ? days : undefined;
}

/** Nanoseconds since midnight; undefined for a time that the clock lacks. */
export function checkedClock(hour: number, minute: number, second: number, fraction: string): bigint | undefined {
  if (hour > 23 || minute > 59 || second > 59) return undefined;
  return BigInt(hour * 3600 + minute * 60 + second) * NANOS_PER_SECOND + BigInt(fraction.slice(0, 9).padEnd(9, '0'));
}

/** `2024-02-29`; the day, or the month and day, may be left out. */
export function parseDate(text: string): number | undefined {
  const [, year, month = 1, day = 1] = /^(\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?$/.exec(text) ?? [];
  return year === undefined ? undefined : checkedDate(Number(year), Number(month), Number(day));
}

function parseClock(text: string): bigint | undefined {
  const [, hour, minute = 0, second = 0, fraction = ''] =
    /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?)?)?$/.exec(text) ?? [];
  return hour === undefined ? undefined : checkedClock(Number(hour), Number(minute), Number(second), fraction);
}

/** `10:30:00.5`, as milliseconds of the day. */
export function parseTime(text: string): number | undefined {
  const nanos = parseClock(text);
  return nanos === undefined ? undefined : timeOf(nanos);
}

/** `2024-02-29 10:30:00.5`, or a date alone. 24:00:00 is the start of the next day. */
export function parseTimestamp(text: string): bigint | undefined {
  const [, date = '', clock = '0'] = /^(\d+-\d+-\d+)(?: (.+))?$/.exec(text) ?? [];
  const [days, nanos] = [parseDate(date), /^24:00:00(\.0*)?$/.test(clock) ? NANOS_PER_DAY : parseClock(clock)];
  return days === undefined || nanos === undefined ? undefined : midnightOf(days) + nanos;
}
