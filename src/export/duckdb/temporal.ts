import { literal } from '../../rel/expr/expr.ts';
import { isInteger, isInterval, isNumeric } from '../../rel/types/families.ts';
import { type SqlType, timestampLtz } from '../../rel/types/type.ts';
import { fromMillis } from '../../rel/values/datetime.ts';
import { isInMonths, MILLIS_IN, MONTHS_IN, type Unit } from '../../rel/values/fields.ts';
import { caseOf, invoke, type Sql } from '../sql/block.ts';
import { converted } from './casts.ts';
import { duckdbLiteral } from './literals.ts';
import { amountOf, fromWallClock, hasNanos, moved, toLocal, wallClock } from './moments.ts';
import { floorMod, reusing, type Site, type Translation, type Translations, wrapped } from './translation.ts';

const localAt = (site: Site, sql: Sql, index: number): Sql => wallClock(sql, site.typeAt(index), site.clock.timeZone);

/** As with `+`, a TIMESTAMP_LTZ counts along the UTC calendar. */
const momentAt = (site: Site, sql: Sql, index: number): Sql => wallClock(sql, site.typeAt(index), 'UTC');

const FIELDS: Readonly<Record<string, (local: Sql) => Sql>> = {
  DOW: (local) => `(dayofweek(${local}) + 1)`,
  DOY: (local) => `dayofyear(${local})`,
  MILLISECOND: (local) => `(millisecond(${local}) % 1000)`,
  MICROSECOND: (local) => `(microsecond(${local}) % 1000000)`,
  NANOSECOND: (local) => `(microsecond(${local}) % 1000000 * 1000)`,
  EPOCH: (local) => `epoch(date_trunc('second', ${local}))`,
};

const INTERVAL_FIELDS: Readonly<Record<string, string>> = {
  YEAR: '// 12',
  MONTH: '% 12',
  DAY: `// ${MILLIS_IN.DAY}`,
  HOUR: `// ${MILLIS_IN.HOUR} % 24`,
  MINUTE: `// ${MILLIS_IN.MINUTE} % 60`,
  SECOND: `// ${MILLIS_IN.SECOND} % 60`,
};

const extract: Translation = (site, _, value) => {
  const [field, type] = [String(site.valueAt(0)), site.typeAt(1)];
  if (isInterval(type)) return `(${amountOf(value, type)} ${INTERVAL_FIELDS[field]})`;
  if (field === 'NANOSECOND' && hasNanos(type)) return `(${floorMod(invoke('epoch_ns', value), 1e9)})`;
  if (FIELDS[field]) return FIELDS[field](localAt(site, value, 1));
  return invoke(field.toLowerCase(), type.kind === 'DATE' ? value : localAt(site, value, 1));
};

const units = (count: Sql, unit: Unit): Sql =>
  isInMonths(unit)
    ? `to_months(CAST(${count} * ${MONTHS_IN[unit]} AS INT))`
    : `to_microseconds(CAST(${count} AS BIGINT) * ${MILLIS_IN[unit] * 1000})`;

/** Weeks start on Sunday. Centuries and millennia start in their year 1. */
function floorTo(local: Sql, unit: Unit): Sql {
  if (unit === 'CENTURY' || unit === 'MILLENNIUM') {
    const years = MONTHS_IN[unit] / 12;
    return `make_timestamp(CAST(floor((year(${local}) - 1) / ${years}) AS BIGINT) * ${years} + 1, 1, 1, 0, 0, 0)`;
  }
  const floor = (sql: Sql): Sql => `CAST(date_trunc('${unit.toLowerCase()}', ${sql}) AS TIMESTAMP)`;
  return unit === 'WEEK' ? `(${floor(`${local} + INTERVAL 1 DAY`)} - INTERVAL 1 DAY)` : floor(local);
}

const rounding =
  (name: 'floor' | 'ceil'): Translation =>
  (site, value) => {
    const { type, clock } = site;
    if (isNumeric(type)) return isInteger(type) ? value : invoke(name, value);
    const unit = site.valueAt(1) as Unit;
    const ceiling = (exact: Sql): Sql => {
      const floor = floorTo(localAt(site, exact, 0), unit);
      const isWhole = `${floor} = ${hasNanos(type) ? exact : localAt(site, exact, 0)}`;
      return caseOf(isWhole, floor, `${floor} + ${units('1', unit)}`);
    };
    const rounded = (exact: Sql): Sql =>
      name === 'floor' ? floorTo(localAt(site, exact, 0), unit) : site.sharing([exact], ceiling);
    if (type.kind !== 'TIMESTAMP_LTZ' || isInMonths(unit) || MILLIS_IN[unit] >= MILLIS_IN.DAY)
      return fromWallClock(rounded(value), type, clock.timeZone);
    // An instant keeps its offset, and so stays in its own turn of an hour that the clocks show twice.
    return site.sharing(
      [value],
      (instant) =>
        `make_timestamptz(epoch_us(${instant}) + epoch_us(${rounded(instant)}) - epoch_us(${localAt(site, instant, 0)}))`,
    );
  };

const timestampAdd: Translation = (site, _, count, value) => {
  const add = (local: Sql): Sql => `(${local} + ${units(count, site.valueAt(0) as Unit)})`;
  return site.typeAt(2).kind === 'DATE' ? add(value) : moved(site, value, site.type, add);
};

const timestampDiff: Translation = (site, _, from, to) => {
  const unit = site.valueAt(0) as Unit | 'MICROSECOND';
  const whole = site.sharing([momentAt(site, from, 1), momentAt(site, to, 2)], (a, b) => {
    if (unit === 'MICROSECOND' || !isInMonths(unit))
      return `((epoch_us(${b}) - epoch_us(${a})) // ${unit === 'MICROSECOND' ? 1 : MILLIS_IN[unit] * 1000})`;
    const months = (early: Sql, late: Sql): Sql => {
      const count = `date_diff('month', ${early}, ${late})`;
      return `(${count} - CAST(${early} + ${units(count, 'MONTH')} > ${late} AS INT))`;
    };
    return `(${caseOf(`${b} < ${a}`, `-${months(b, a)}`, months(a, b))} // ${MONTHS_IN[unit]})`;
  });
  return wrapped(whole, site.type);
};

const overlaps = reusing((site, ...args) => {
  const period = (i: number): Sql => {
    const start = momentAt(site, args[i], i);
    return `${start}, ${isInterval(site.typeAt(i + 1)) ? `${start} + ${args[i + 1]}` : momentAt(site, args[i + 1], i + 1)}`;
  };
  const isKnown = args.map((arg) => `${arg} IS NOT NULL`).join(' AND ');
  return caseOf(
    isKnown,
    `least(${period(0)}) <= greatest(${period(2)}) AND least(${period(2)}) <= greatest(${period(0)})`,
  );
});

const clock: Translation = (site) => {
  const {
    type,
    clock: { now },
  } = site;
  const instant: SqlType = timestampLtz(6);
  const sql = now === undefined ? 'current_timestamp' : duckdbLiteral(literal(fromMillis(now), instant));
  return type.kind === 'TIME'
    ? `date_trunc('second', ${toLocal(sql, site.clock.timeZone)})`
    : converted(site, sql, instant, type);
};

const CLOCKS =
  'CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP LOCALTIME LOCALTIMESTAMP NOW CURRENT_ROW_TIMESTAMP PROCTIME';

export const TEMPORAL: Translations = {
  EXTRACT: extract,
  FLOOR: rounding('floor'),
  CEIL: rounding('ceil'),
  TIMESTAMPADD: timestampAdd,
  TIMESTAMPDIFF: timestampDiff,
  OVERLAPS: overlaps,
  CURRENT_WATERMARK: () => 'NULL',
  ...Object.fromEntries(CLOCKS.split(' ').map((name) => [name, clock])),
};
