// DuckDB finds the edge of a frame by arithmetic in the key's own type, which overflows, rounds, goes round the clock
// or follows DuckDB's time zone. So the key and the distances are put in a type where it does none of these.
import { type Literal, literal } from '../../rel/expr/expr.ts';
import type { Frame, FrameBound } from '../../rel/logical/index.ts';
import { asDecimal, MAX_PRECISION } from '../../rel/types/decimal.ts';
import { isApproximate, isExact } from '../../rel/types/families.ts';
import { BIGINT, DOUBLE, decimal, type SqlType } from '../../rel/types/type.ts';
import { fromMillis } from '../../rel/values/datetime.ts';
import { exactOf, parseExact, powerOfTen, type Rounding, rescale } from '../../rel/values/numbers.ts';
import { unsupported } from '../../support/error.ts';
import { bare, type Sql } from '../sql/block.ts';
import { hasNanos, wallClock } from './moments.ts';
import { typed } from './translation.ts';

/** More rows than any table has, and few enough to add to a row's number. */
const MAX_ROWS = 2n ** 53n;

/** `inward` rounds a distance toward the inside of the frame. */
function withDistances(frame: Frame, convert: (distance: Literal, inward: Rounding) => Literal): Frame {
  const converted = (bound: FrameBound, outer: FrameBound['kind']): FrameBound =>
    'distance' in bound
      ? { ...bound, distance: convert(bound.distance, bound.kind === outer ? 'floor' : 'ceiling') }
      : bound;
  return { ...frame, start: converted(frame.start, 'preceding'), end: converted(frame.end, 'following') };
}

/** In a key's own places, and at most `most` of them. */
function inPlaces({ value, type }: Literal, scale: number, rounding: Rounding, most: bigint): bigint {
  const exact = isExact(type) ? exactOf(value as number | bigint, type) : parseExact(String(value));
  const places = exact ? rescale(exact, scale, rounding) : most;
  return places < most ? places : most;
}

export function measuredFrame(frame: Frame, type?: SqlType): [Frame, (key: Sql) => Sql] {
  if (frame.unit === 'ROWS' || !type)
    return [withDistances(frame, (rows, inward) => literal(inPlaces(rows, 0, inward, MAX_ROWS), BIGINT)), (key) => key];
  if (isApproximate(type)) return [frame, (key) => typed(key, DOUBLE)];
  if (isExact(type)) {
    const { precision, scale } = asDecimal(type);
    const wide = decimal(Math.min(MAX_PRECISION, precision + 1), scale);
    const most = precision < MAX_PRECISION ? 2n * powerOfTen(precision) : powerOfTen(precision) - 1n;
    return [
      withDistances(frame, (each, inward) => literal(inPlaces(each, scale, inward, most), wide)),
      (key) => typed(key, wide),
    ];
  }
  if (!hasNanos(type)) return [frame, (key) => wallClock(key, type, 'UTC')];
  const inNanos = ({ value, type: unit }: Literal): Literal =>
    unit.kind === 'INTERVAL_DAY_TIME'
      ? literal(fromMillis(Number(value)), decimal(MAX_PRECISION, 0))
      : unsupported('a RANGE of months over nanoseconds in SQL for DuckDB');
  return [withDistances(frame, inNanos), (key) => `CAST(epoch_ns(${bare(key)}) AS HUGEINT)`];
}
