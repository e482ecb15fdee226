import type { Literal } from '../rel/expr/expr.ts';
import type { Frame, FrameBound } from '../rel/logical/index.ts';
import type { Order, SortKey } from '../rel/order.ts';
import type { SqlType } from '../rel/types/type.ts';
import { addMonths, dateOf, midnightOf, NANOS_PER_DAY, NANOS_PER_MILLI, nanosOfDay } from '../rel/values/datetime.ts';
import type { Value } from '../rel/values/value.ts';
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
  const direction = descending ? -1n : 1n;
  const places = pick(partition, [column]).rows.map(([key]) =>
    key === null ? null : direction * measure(key, column.type),
  );
  const isMonths = distance.type.kind === 'INTERVAL_YEAR_MONTH' && column.type.kind !== 'INTERVAL_YEAR_MONTH';
  const step = isMonths ? 0n : BigInt(sign) * measure(distance.value, distance.type);
  const months = sign * Number(direction) * Number(distance.value);
  const moved = (place: bigint): bigint =>
    isMonths ? direction * monthsLater(direction * place, months) : place + step;
  return (row) => {
    const own = places[row];
    if (own === null) return peers[row][edge];
    const target = moved(own) + BigInt(edge);
    return firstIndex(places, (place) => (place === null ? !nullsFirst : place >= target));
  };
}

const monthsLater = (time: bigint, months: number): bigint =>
  midnightOf(addMonths(dateOf(time), months)) + nanosOfDay(time);

const SCALE = 38;

/** A key or a distance as a whole number: of nanoseconds for times, and of 10^-38 for numbers. */
function measure(value: Value, type: SqlType): bigint {
  const amount = value as number | bigint;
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
      return measureFloat(Number(amount));
    default:
      return BigInt(amount) * 10n ** BigInt(SCALE);
  }
}

function measureFloat(value: number): bigint {
  const finite = Number.isFinite(value) ? value : Number.MAX_VALUE * (Math.sign(value) || 1);
  const [digits, exponent] = finite.toExponential(15).replace('.', '').split('e');
  const shift = SCALE + Number(exponent) - 15;
  return shift >= 0 ? BigInt(digits) * 10n ** BigInt(shift) : BigInt(digits) / 10n ** BigInt(-shift);
}
