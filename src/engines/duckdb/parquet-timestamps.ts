// SQL for timestamps as Flink keeps them in Parquet. Unless 'parquet.utc-timezone' is on, it takes each for a reading of
// the machine's clock, and stores the instant that java.sql.Timestamp makes of it.

import { quoteText } from '../../export/duckdb/text.ts';
import { floorMod, naming } from '../../export/duckdb/translation.ts';
import { STRING } from '../../rel/types/type.ts';
import { daysOf, midnightOf } from '../../rel/values/datetime.ts';
import { fixedOffset, isTimeZone, toLocal } from '../../rel/values/zones.ts';
import { fail } from '../../support/error.ts';
import { shownText } from '../files/faults.ts';
import type { Job } from './job.ts';

export const MICROS_PER_DAY = 86_400_000_000;
const MICROS_PER_WEEK = 7 * MICROS_PER_DAY;
const NANOS_PER_DAY = 1000 * MICROS_PER_DAY;
const JULIAN_DAY_OF_1970 = 2_440_588;

/** Before this, java.sql.Timestamp follows the Julian calendar. */
export const GREGORIAN_START = BigInt(daysOf(1582, 10, 15)) * BigInt(MICROS_PER_DAY);
/** Before this, it gives a zone the standard offset that the zone has today. */
const HISTORY_START = daysOf(1900, 1, 1) * MICROS_PER_DAY;

/** SQL for the microseconds since 1970, and for the nanoseconds beyond them. */
export interface Moment {
  readonly micros: string;
  readonly nanos: string;
}

const fromNanos = (nanos: string): Moment => ({
  micros: `((${nanos} - ${floorMod(nanos, 1000)}) // 1000)`,
  nanos: floorMod(nanos, 1000),
});

export const momentOf = (timestamp: string, hasNanos: boolean): Moment =>
  hasNanos ? fromNanos(`epoch_ns(${timestamp})`) : { micros: `epoch_us(${timestamp})`, nanos: '0' };

/** As a value of one of DuckDB's types. */
export function timestampOf({ micros, nanos }: Moment, type: string): string {
  if (type !== 'TIMESTAMP_NS') return `make_${type.toLowerCase()}(${micros})`;
  const refusal = "error('DuckDB holds nanoseconds only for the years 1678 to 2261: declare the column TIMESTAMP(6)')";
  const fitting = `make_timestamp_ns(whole * 1000 + ${nanos})`;
  return naming('whole', micros, `CASE WHEN abs(whole) > ${2n ** 63n / 1000n} THEN ${refusal} ELSE ${fitting} END`);
}

/** An INT96 is the nanoseconds of the day in eight bytes and the Julian day in four, each with its low byte first. */
export function fromInt96(bytes: string, body: (moment: Moment) => string): string {
  const number = (last: number, length: number, type: string): string =>
    `(${Array.from({ length }, (_, i) => `(${bytes})[${last - i}:${last - i}]`).join(' || ')})::BIT::${type}`;
  const { micros, nanos } = fromNanos('int96.nanos');
  const moment = { micros: `((int96.day - ${JULIAN_DAY_OF_1970}) * ${MICROS_PER_DAY} + ${micros})`, nanos };
  return naming('int96', `{nanos: ${number(8, 8, 'BIGINT')}, day: ${number(12, 4, 'INT')}}`, body(moment));
}

/**
 * An INTERVAL with the bytes of an INT96: it is the only type of twelve bytes that DuckDB writes. None of its three
 * words may be negative, so where the lowest would be, the nanoseconds are counted from a day or two earlier.
 */
export function toInt96({ micros, nanos }: Moment): string {
  const clock = `(${floorMod('stored', MICROS_PER_DAY)} * 1000 + ${nanos})`;
  const fits = (days: number): string => `WHEN (${clock} + ${days * NANOS_PER_DAY}) & ${2 ** 31} = 0 THEN ${days}`;
  const count = `(${clock} + earlier * ${NANOS_PER_DAY})`;
  const day = `(stored - ${floorMod('stored', MICROS_PER_DAY)}) // ${MICROS_PER_DAY} + ${JULIAN_DAY_OF_1970} - earlier`;
  const words = `to_months((${count} % ${2 ** 32})::INT) + to_days((${count} >> 32)::INT) + to_microseconds((${day}) * 1000)`;
  return naming('stored', micros, naming('earlier', `CASE ${fits(0)} ${fits(1)} ELSE 2 END`, words));
}

/** The name of a column that Flink passes over. It has another's timestamps as they are, since the zone skips some. */
export const unmovedName = (column: string): string => `scoria_unmoved_${column}`;

/** Java's default zone. The session's zone has no say in this, in Flink either. */
export function machineZone(): string {
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  if (timeZone && isTimeZone(timeZone)) return timeZone;
  const minutes = new Date().getTimezoneOffset();
  return `GMT${minutes > 0 ? '-' : '+'}${new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)}`;
}

/** Asking a zone's rules takes fifty times as long as a look-up, so each week up to 2050 with one offset has it listed. */
const LISTED_WEEKS = 80 * 52;
const weeklyOffsets = new Map<string, string>();

/** Moves microseconds between a zone's clock and what Flink stores for it. */
export class ZoneShift {
  private readonly standardOffset: number;

  private constructor(
    readonly zone: string,
    /** SQL for the weekly offsets, unless the zone has only one. */
    private readonly listed: string | undefined,
  ) {
    const year = new Date().getUTCFullYear();
    const [winter, summer] = [1, 7].map((month) => {
      const instant = midnightOf(daysOf(year, month, 1));
      return Number(toLocal(instant, { timeZone: zone }) - instant) / 1000;
    });
    this.standardOffset = Math.min(winter, summer);
  }

  static async of(job: Job, zone: string): Promise<ZoneShift> {
    if (!isTimeZone(zone)) fail('BAD_DATA', `a Parquet file has its timestamps in the unknown zone ${shownText(zone)}`);
    if (fixedOffset(zone) !== undefined) return new ZoneShift(zone, undefined);
    if (!weeklyOffsets.has(zone)) {
      // A day more at each end, so that it holds for clock readings as well as instants.
      const [first, last] = [-1, 8].map((day) => offsetAt(`(week * 7 + ${day}) * ${MICROS_PER_DAY}`, zone));
      const sql = `SELECT list(CASE WHEN early = late THEN early END ORDER BY week)::VARCHAR
        FROM (SELECT week, ${first} AS early, ${last} AS late FROM range(1, ${LISTED_WEEKS}) AS weeks(week))`;
      weeklyOffsets.set(zone, String((await job.query(sql, [STRING]))[0][0]));
    }
    const variable = `offsets_${[...weeklyOffsets.keys()].indexOf(zone)}`;
    await job.execute(`SET VARIABLE ${variable} = '${weeklyOffsets.get(zone)}'::BIGINT[]`);
    return new ZoneShift(zone, `getvariable('${variable}')`);
  }

  toClock(stored: string): string {
    return `coalesce(${stored} + ${this.usualOffset(stored)}, ${naming('instant', stored, this.clockAt('instant'))})`;
  }

  toStored(clock: string): string {
    return `coalesce(${clock} - ${this.usualOffset(clock)}, ${naming('clock', clock, this.instantAt('clock'))})`;
  }

  /** Whether a reading would come back as another, as those of the hour before summer time do. */
  skips(clock: string): string {
    const back = naming('instant', this.instantAt('clock'), this.clockAt('instant'));
    return `CASE WHEN ${this.usualOffset(clock)} IS NULL THEN ${naming('clock', clock, `${back} <> clock`)} END`;
  }

  /** NULL where it takes more care. */
  private usualOffset(micros: string): string {
    if (this.listed) return `${this.listed}[greatest(${micros} // ${MICROS_PER_WEEK}, 0)]`;
    return `CASE WHEN ${micros} >= ${HISTORY_START} THEN ${this.standardOffset} END`;
  }

  private instantAt(clock: string): string {
    const standard = `(${clock} - ${this.standardOffset})`;
    const byRules = `WHEN ${standard} >= ${HISTORY_START} THEN epoch_us(timezone(${quoteText(this.zone)}, make_timestamp(${clock})))`;
    return `CASE WHEN ${clock} < ${GREGORIAN_START} THEN ${standard} + ${julianLag(clock)}
      ${this.listed ? byRules : ''} ELSE ${standard} END`;
  }

  private clockAt(instant: string): string {
    const standard = `(${instant} + ${this.standardOffset})`;
    const byRules = `WHEN ${instant} >= ${HISTORY_START} THEN ${instant} + ${offsetAt(instant, this.zone)}`;
    return `CASE WHEN ${standard} < ${GREGORIAN_START} THEN ${standard} - ${julianLag(`${standard} - ${julianLag(standard)}`)}
      ${this.listed ? byRules : ''} ELSE ${standard} END`;
  }
}

const offsetAt = (instant: string, zone: string): string =>
  `(epoch_us(timezone(${quoteText(zone)}, make_timestamptz(${instant}))) - ${instant})`;

/** How much later a date falls in the Julian calendar. That grows at the end of February in three of four centuries. */
function julianLag(micros: string): string {
  const year = `year(make_timestamp(${micros}) - INTERVAL 2 MONTHS)`;
  return `(floor(${year} / 100) - floor(${year} / 400) - 2)::BIGINT * ${MICROS_PER_DAY}`;
}
