import type { SqlType } from '../rel/types/type.ts';
import { MILLIS_PER_DAY } from '../rel/values/datetime.ts';
import type { Value } from '../rel/values/value.ts';

/**
 * A value as histograms, common values and samples hold it: text as it is, and the rest as a double.
 * Numbers are their own magnitude, booleans 0 and 1, dates and times milliseconds, so that different types compare.
 * Values that differ only past the 16th digit become one point, which an estimate can afford.
 */
export type Point = number | string;

const NANOS_PER_MILLI = 1e6;

/** What the points of a type measure. Undefined for a type that has none. */
export function scaleOf(type: SqlType): 'truth' | 'number' | 'instant' | 'time' | 'text' | undefined {
  switch (type.kind) {
    case 'BOOLEAN':
      return 'truth';
    case 'TINYINT':
    case 'SMALLINT':
    case 'INT':
    case 'BIGINT':
    case 'FLOAT':
    case 'DOUBLE':
    case 'DECIMAL':
      return 'number';
    case 'DATE':
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return 'instant';
    case 'TIME':
      return 'time';
    case 'CHAR':
    case 'VARCHAR':
      return 'text';
    default:
      return undefined;
  }
}

/** The point of a value that is not NULL. NaN and the infinities lie at the ends of the finite numbers. */
export function pointOf(value: Value, type: SqlType): Point {
  if (typeof value === 'string') return value;
  const number = Number(value);
  if (type.kind === 'DECIMAL') return number / 10 ** type.scale;
  if (type.kind === 'DATE') return number * MILLIS_PER_DAY;
  if (typeof value === 'bigint' && type.kind !== 'BIGINT') {
    const nanos = BigInt(NANOS_PER_MILLI);
    return Number(value / nanos) + Number(value % nanos) / NANOS_PER_MILLI;
  }
  if (Number.isFinite(number)) return number + 0;
  return number < 0 ? -Number.MAX_VALUE : Number.MAX_VALUE;
}

export function valueAt(point: Point, type: SqlType): Value {
  if (typeof point === 'string') return point;
  switch (type.kind) {
    case 'BOOLEAN':
      return point !== 0;
    case 'BIGINT':
      return BigInt(Math.round(point));
    case 'DECIMAL':
      return BigInt(Math.round(point * 10 ** type.scale));
    case 'DATE':
      return Math.floor(point / MILLIS_PER_DAY);
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return (
        BigInt(Math.floor(point)) * BigInt(NANOS_PER_MILLI) + BigInt(Math.round((point - Math.floor(point)) * 1e6))
      );
    default:
      return stepOf(type) === 1 || type.kind === 'TIME' ? Math.round(point) : point;
  }
}

/** The distance between neighbouring points of a type, or 0 if it is too small to matter. */
export function stepOf(type: SqlType): number {
  if (type.kind === 'DATE') return MILLIS_PER_DAY;
  if (type.kind === 'DECIMAL') return 10 ** -type.scale;
  return type.kind.endsWith('INT') || type.kind === 'BOOLEAN' ? 1 : 0;
}

export const comparePoints = (a: Point, b: Point): number => (a < b ? -1 : a > b ? 1 : 0);

/** How many of the ascending points lie below `point` or, with `orAt`, at or below it. */
export function countBelow(points: ArrayLike<Point>, point: Point, orAt = false): number {
  let low = 0;
  for (let high = points.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (points[middle] < point || (orAt && points[middle] === point)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The place of `point` among ascending points, or -1. */
export function indexOfPoint(points: ArrayLike<Point>, point: Point): number {
  const index = countBelow(points, point);
  return points[index] === point ? index : -1;
}
