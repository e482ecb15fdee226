import type { Literal } from '../rel/expr/expr.ts';
import type { Frame, FrameBound } from '../rel/logical/index.ts';
import type { Order, SortKey } from '../rel/order.ts';
import { isApproximate } from '../rel/types/families.ts';
import type { SqlType } from '../rel/types/type.ts';
import { addMonths, dateOf, midnightOf, NANOS_PER_DAY, NANOS_PER_MILLI, nanosOfDay } from '../rel/values/datetime.ts';
import { doubleOf, parseExact, rescale } from '../rel/values/numbers.ts';
import { compareValues, type Value } from '../rel/values/value.ts';
import { firstIndex } from '../support/lists.ts';
import { clamp } from '../support/numbers.ts';
import { pick, type Relation } from './relation.ts';

/** The rows from the first index up to, and not including, the second. */
export type Extent = readonly [number, number];

/** The frame of each row of a sorted partition. */
export function framesOf(frame: Frame, partition: Relation, order: Order, peers: readonly Extent[]): Extent[] {
  const { length } = partition.rows;
  const edgeAt = (bound: FrameBound, edge: 0 | 1): ((row: number) => number) => {
    if (bound.kind === 'unbounded') return () => edge * length;
    if (!('distance' in bound)) return (row) => (frame.unit === 'ROWS' ? row + edge : peers[row][edge]);
    const sign = bound.kind === 'preceding' ? -1 : 1;
    if (frame.unit === 'RANGE') return rangeEdge(partition, order[0], peers, bound.distance, sign, edge);
    return (row) => clamp(row + edge + sign * Number(bound.distance.value), 0, length);
  };
  const [start, end] = [edgeAt(frame.start, 0), edgeAt(frame.end, 1)];
  return partition.rows.map((_, row) => [start(row), end(row)]);
}

/** Where the rows whose key is `distance` away begin (edge 0) or end (edge 1). NULL is no distance from any value. */
function rangeEdge(
  partition: Relation,
  { column, descending, nullsFirst }: SortKey,
  peers: readonly Extent[],
  distance: Literal,
  sign: number,
  edge: 0 | 1,
): (row: number) => number {
  const keys = pick(partition, [column]).rows.map(([key]) => (key === null ? null : measure(key, column.type)));
  const direction = descending ? -1 : 1;
  const moved = mover(column.type, distance, sign * direction);
  return (row) => {
    const own = keys[row];
    if (own === null) return peers[row][edge];
    const target = moved(own);
    return firstIndex(keys, (key) => (key === null ? !nullsFirst : direction * compareValues(key, target) >= edge));
  };
}

type Measure = number | bigint;

/** Moves the measure of a key up or, with a sign of -1, down. */
function mover(keyType: SqlType, { value, type }: Literal, sign: number): (key: Measure) => Measure {
  if (isApproximate(keyType)) return (key) => Number(key) + sign * doubleOf(value as Measure, type);
  if (type.kind === 'INTERVAL_YEAR_MONTH') return (key) => monthsLater(BigInt(key), sign * Number(value));
  const exact = isApproximate(type) ? parseExact(String(Math.min(Number(value), Number.MAX_VALUE))) : undefined;
  const step = BigInt(sign) * (exact ? rescale(exact, SCALE) : BigInt(measure(value, type)));
  return (key) => BigInt(key) + step;
}

const monthsLater = (time: bigint, months: number): bigint =>
  midnightOf(addMonths(dateOf(time), months)) + nanosOfDay(time);

const SCALE = 38;

/** A key or a distance as a whole number: of nanoseconds for times, and of 10^-38 for exact numbers. Doubles stay. */
function measure(value: Value, type: SqlType): Measure {
  const amount = value as Measure;
  switch (type.kind) {
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return BigInt(amount);
    case 'TIME':
    case 'INTERVAL_DAY_TIME':
      return BigInt(amount) * NANOS_PER_MILLI;
    case 'DATE':
      return BigInt(amount) * NANOS_PER_DAY;
    case 'DECIMAL':
      return BigInt(amount) * 10n ** BigInt(SCALE - type.scale);
    case 'FLOAT':
    case 'DOUBLE':
      return amount;
    default:
      return BigInt(amount) * 10n ** BigInt(SCALE);
  }
}
