import { symbol } from '../../expr/build.ts';
import { isDatetime, isInterval, isTimestamp, withoutAttribute } from '../../types/families.ts';
import { BIGINT, BOOLEAN, DATE, INT, type SqlType, time, timestamp, timestampLtz } from '../../types/type.ts';
import { castValue } from '../../values/cast.ts';
import { fromMillis } from '../../values/datetime.ts';
import {
  addUnits,
  ceilTo,
  FIELDS,
  floorTo,
  MILLIS_IN,
  MONTHS_IN,
  shift,
  UNITS,
  type Unit,
  unitsBetween,
} from '../../values/fields.ts';
import { toInteger } from '../../values/numbers.ts';
import { compareValues, type Value } from '../../values/value.ts';
import { always, define, type Form, firstType, formWith, scalar, type Traits } from '../define.ts';
import type { Operand, ScalarFunction } from '../function.ts';
import {
  anyTimestamp,
  integer,
  keyword,
  orNull,
  type Param,
  param,
  reading,
  WALL_CLOCK,
  wallClock,
} from '../params.ts';
import { toWhole } from '../scalar/math.ts';

type FieldName = keyof typeof FIELDS;

const unit = keyword('unit', UNITS);
const fieldName = keyword('field', Object.keys(FIELDS) as FieldName[]);

const CLOCK_FIELDS: readonly unknown[] = ['HOUR', 'MINUTE', 'SECOND', 'MILLISECOND', 'MICROSECOND', 'NANOSECOND'];

/** For each field of an interval: its size, and how many of it make the next larger one. */
const INTERVAL_FIELDS: Record<string, Partial<Record<string, readonly [size: number, count: number]>>> = {
  INTERVAL_YEAR_MONTH: { YEAR: [MONTHS_IN.YEAR, Infinity], MONTH: [1, 12] },
  INTERVAL_DAY_TIME: {
    DAY: [MILLIS_IN.DAY, Infinity],
    HOUR: [MILLIS_IN.HOUR, 24],
    MINUTE: [MILLIS_IN.MINUTE, 60],
    SECOND: [MILLIS_IN.SECOND, 60],
  },
};

function hasField({ kind }: SqlType, field: Value | undefined): boolean {
  if (kind in INTERVAL_FIELDS) return String(field) in INTERVAL_FIELDS[kind];
  return kind !== 'TIME' || CLOCK_FIELDS.includes(field);
}

/** A datetime or an interval, as the function that reads its fields. */
const fielded: Param<(field: FieldName) => bigint> = reading(
  param('datetime or interval', (type) => isDatetime(type) || isInterval(type)),
  (value, type, zone) => (field) => {
    const [size, count] = INTERVAL_FIELDS[type.kind]?.[field] ?? [];
    if (size && count) return BigInt(Math.trunc(Number(value) / size) % count);
    return BigInt(FIELDS[field](wallClock.read(value, type, zone)));
  },
);

export const EXTRACT = scalar(
  'EXTRACT',
  [fieldName, fielded],
  ([field, { type }]) => (hasField(type, field.value) ? BIGINT : undefined),
  (field, read) => read(field),
  { signature: 'EXTRACT(field FROM datetime or interval)' },
);

const SHORTHANDS: Record<string, FieldName> = {
  YEAR: 'YEAR',
  QUARTER: 'QUARTER',
  MONTH: 'MONTH',
  WEEK: 'WEEK',
  DAYOFYEAR: 'DOY',
  DAYOFMONTH: 'DAY',
  DAYOFWEEK: 'DOW',
  HOUR: 'HOUR',
  MINUTE: 'MINUTE',
  SECOND: 'SECOND',
};

/** YEAR(d) is EXTRACT(YEAR FROM d). */
const shorthand = ([name, field]: [string, FieldName]): ScalarFunction =>
  scalar(
    name,
    [fielded],
    ([{ type }]) => (hasField(type, field) ? BIGINT : undefined),
    (read) => read(field),
    { expand: (args) => ({ fn: EXTRACT, args: [symbol(field), ...args] }) },
  );

function rounding(
  name: string,
  numeric: readonly Form[],
  round: (local: bigint, unit: Unit) => bigint,
): ScalarFunction {
  const result = (operands: readonly Operand[]): SqlType | undefined =>
    hasField(operands[0].type, operands[1].value) ? firstType(operands) : undefined;
  const toUnit = formWith([param('datetime', isDatetime), unit], result, ({ type }, runtime) => (value, to) => {
    const local = wallClock.read(value, type, runtime);
    // An instant keeps its offset, and so stays in its own turn of an hour that the clocks show twice.
    if (typeof value === 'bigint' && CLOCK_FIELDS.includes(to)) return value + round(local, to) - local;
    return castValue(round(local, to), WALL_CLOCK, type, runtime);
  });
  return define(name, [...numeric, toUnit], { signature: `${name}(number)\n${name}(datetime TO unit)` });
}

export const FLOOR = rounding('FLOOR', toWhole('floor'), floorTo);
export const CEIL = rounding('CEIL', toWhole('ceiling'), ceilTo);

/** A DATE to which hours or less are added becomes a TIMESTAMP. */
function addedType([{ value }, , { type }]: readonly Operand[]): SqlType | undefined {
  if (type.kind === 'DATE' && CLOCK_FIELDS.includes(value)) return timestamp(6);
  if (isTimestamp(type) && value === 'MILLISECOND') return { kind: type.kind, precision: Math.max(3, type.precision) };
  return hasField(type, value) ? withoutAttribute(type) : undefined;
}

/** As with `+`, a TIMESTAMP_LTZ moves along the UTC calendar. */
const moment = reading(param('datetime', isDatetime), (value, type, zone) =>
  typeof value === 'bigint' ? value : wallClock.read(value, type, zone),
);

export const TIMESTAMPADD = define(
  'TIMESTAMPADD',
  formWith([unit, integer, moment], addedType, ({ type }, runtime) => (by, count, local) => {
    const moved = addUnits(local, count | 0, by);
    return isTimestamp(type) ? moved : castValue(moved, WALL_CLOCK, type, runtime);
  }),
);

const TIMESTAMPDIFF = scalar(
  'TIMESTAMPDIFF',
  [keyword('unit', [...UNITS, 'MICROSECOND']), moment, moment],
  INT,
  (by, from, to) => toInteger(by === 'MICROSECOND' ? (to - from) / 1000n : unitsBetween(from, to, by), INT),
);

const periodEnd = param<number | bigint>('datetime or interval', (type) => isDatetime(type) || isInterval(type));

/** Periods that only touch overlap, and either end of a period may come first. */
const OVERLAPS = define(
  'OVERLAPS',
  formWith([moment, periodEnd, moment, periodEnd], BOOLEAN, ({ args }, runtime) => (start1, end1, start2, end2) => {
    const period = (start: bigint, end: number | bigint, type: SqlType): Value[] =>
      [start, isInterval(type) ? shift(start, WALL_CLOCK, Number(end), type) : moment.read(end, type, runtime)].sort(
        compareValues,
      );
    const [a, b] = [period(start1, end1, args[1].type), period(start2, end2, args[3].type)];
    return compareValues(a[0], b[1]) <= 0 && compareValues(b[0], a[1]) <= 0;
  }),
  { signature: '(datetime, datetime or interval) OVERLAPS (datetime, datetime or interval)' },
);

const INSTANT = timestampLtz(3);

const clock = (name: string, type: SqlType, traits: Traits): ScalarFunction =>
  define(
    name,
    formWith([], type, (_, runtime) => () => {
      const now = castValue(fromMillis(runtime.now), INSTANT, type, runtime);
      return type.kind === 'TIME' ? Number(now) - (Number(now) % 1000) : now;
    }),
    traits,
  );

const QUERY_CLOCK: Traits = { determinism: 'per-query', syntax: 'niladic' };

/** It is a mark more than a value: a stream reads the clock only where the value is needed, so rules may move it. */
export const PROCTIME = clock('PROCTIME', { ...INSTANT, attribute: 'PROCTIME' }, { determinism: 'per-query' });

/** Only a running stream has a watermark, so anywhere else it is NULL, as it is before the first one. */
export const CURRENT_WATERMARK = scalar(
  'CURRENT_WATERMARK',
  [{ ...orNull(anyTimestamp), name: 'time attribute' }],
  ([{ type }]) => (isTimestamp(type) && type.attribute === 'ROWTIME' ? { kind: type.kind, precision: 3 } : undefined),
  () => null,
  { nulls: always, determinism: 'per-row' },
);

export const TEMPORAL_FUNCTIONS: readonly ScalarFunction[] = [
  EXTRACT,
  ...Object.entries(SHORTHANDS).map(shorthand),
  TIMESTAMPADD,
  TIMESTAMPDIFF,
  OVERLAPS,
  clock('CURRENT_DATE', DATE, QUERY_CLOCK),
  clock('CURRENT_TIME', time(0), QUERY_CLOCK),
  clock('CURRENT_TIMESTAMP', INSTANT, QUERY_CLOCK),
  clock('LOCALTIME', time(0), QUERY_CLOCK),
  clock('LOCALTIMESTAMP', timestamp(3), QUERY_CLOCK),
  clock('NOW', INSTANT, { determinism: 'per-query' }),
  clock('CURRENT_ROW_TIMESTAMP', INSTANT, { determinism: 'per-row' }),
  PROCTIME,
  CURRENT_WATERMARK,
];
