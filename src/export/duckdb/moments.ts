// Dates, times and intervals as DuckDB holds them. Nothing here depends on DuckDB's own TimeZone setting.

import { isTimestamp } from '../../rel/types/families.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { MILLIS_PER_DAY } from '../../rel/values/datetime.ts';
import { fixedOffset } from '../../rel/values/zones.ts';
import { bare, caseOf, invoke, type Sql } from '../sql/block.ts';
import { quoteText } from './text.ts';
import { floorMod, once, type Site, typed } from './translation.ts';

/** The months or the milliseconds of an interval. */
export const amountOf = (interval: Sql, { kind }: SqlType): Sql =>
  kind === 'INTERVAL_DAY_TIME'
    ? invoke('epoch_ms', interval)
    : `date_diff('month', DATE '2000-01-01', DATE '2000-01-01' + ${interval})`;

export const intervalOf = (amount: Sql, { kind }: SqlType): Sql =>
  kind === 'INTERVAL_DAY_TIME' ? invoke('to_milliseconds', amount) : `to_months(CAST(${bare(amount)} AS INT))`;

export const hasNanos = (type: SqlType): boolean => type.kind === 'TIMESTAMP' && type.precision > 6;

export function toLocal(instant: Sql, zone: string): Sql {
  const offset = fixedOffset(zone);
  if (offset === undefined) return invoke('timezone', quoteText(zone), instant);
  return `make_timestamp(${invoke('epoch_us', instant)}${offset ? ` + ${offset * 1000}` : ''})`;
}

/** Of the two instants at which a clock that is set back shows a time, DuckDB takes the later. */
export function toLaterInstant(local: Sql, zone: string): Sql {
  const offset = fixedOffset(zone);
  if (offset === undefined) return invoke('timezone', quoteText(zone), local);
  return `make_timestamptz(${invoke('epoch_us', local)}${offset ? ` + ${-offset * 1000}` : ''})`;
}

/** Takes the earlier. There can be one only if the clock has been set back within a day. */
export function toInstant(local: Sql, zone: string): Sql {
  if (fixedOffset(zone) !== undefined) return toLaterInstant(local, zone);
  const day = MILLIS_PER_DAY * 1000;
  return once([local], (time) =>
    once([toLaterInstant(time, zone)], (later) => {
      const dayBefore = `make_timestamptz(epoch_us(${later}) - ${day})`;
      const setBack = `epoch_us(${toLocal(dayBefore, zone)}) + ${day} - epoch_us(${time})`;
      const earlier = `make_timestamptz(epoch_us(${later}) - (${setBack}))`;
      return caseOf(`${setBack} > 0 AND ${toLocal(earlier, zone)} = ${time}`, earlier, later);
    }),
  );
}

/** Any datetime as the TIMESTAMP that a clock in the zone shows. */
export function wallClock(sql: Sql, type: SqlType, zone: string): Sql {
  if (type.kind === 'TIMESTAMP_LTZ') return toLocal(sql, zone);
  if (type.kind === 'TIME') return `(DATE '1970-01-01' + ${sql})`;
  if (hasNanos(type))
    return `make_timestamp(CAST((CAST(epoch_ns(${bare(sql)}) AS HUGEINT) + ${NANO_BIAS}000) // 1000 - ${NANO_BIAS} AS BIGINT))`;
  return type.kind === 'DATE' ? `CAST(${bare(sql)} AS TIMESTAMP)` : sql;
}

/** More microseconds than any TIMESTAMP_NS is before 1970, so that dividing rounds down. */
const NANO_BIAS = 10n ** 16n;

export function fromWallClock(local: Sql, type: SqlType, zone: string): Sql {
  if (type.kind === 'TIMESTAMP_LTZ') return toInstant(local, zone);
  return typed(type.kind === 'TIME' ? `date_trunc('millisecond', ${bare(local)})` : local, type);
}

/** Applies a change that keeps the fraction of a second. A TIMESTAMP_LTZ moves along the UTC calendar. */
export function moved(site: Site, sql: Sql, type: SqlType, change: (local: Sql) => Sql): Sql {
  if (!hasNanos(type)) return fromWallClock(change(wallClock(sql, type, 'UTC')), type, 'UTC');
  return site.sharing(
    [sql],
    (value) =>
      `make_timestamp_ns(epoch_ns(${change(wallClock(value, type, 'UTC'))}) + ${floorMod(`epoch_ns(${value})`, 1000)})`,
  );
}

/** A date moves by whole days, and a time goes round the clock. */
export function shifted(
  site: Site,
  sql: Sql,
  type: SqlType,
  operator: string,
  interval: Sql,
  intervalType: SqlType,
): Sql {
  if (isTimestamp(type)) return moved(site, sql, type, (local) => `(${local} ${operator} ${interval})`);
  const isDays = type.kind === 'DATE' && intervalType.kind === 'INTERVAL_DAY_TIME';
  return `(${sql} ${operator} ${isDays ? `CAST(${amountOf(interval, intervalType)} // ${MILLIS_PER_DAY} AS INT)` : interval})`;
}
