import { encodeUtf8 } from './bytes.ts';

/**
 * A value at run time. Its type says how to read it:
 *
 * | type                                 | value                                  |
 * |--------------------------------------|----------------------------------------|
 * | TINYINT, SMALLINT, INT, FLOAT, DOUBLE | number                                |
 * | BIGINT                               | bigint                                 |
 * | DECIMAL(p, s)                        | bigint: the number times 10^s          |
 * | DATE, TIME                           | number: days since 1970, ms of the day |
 * | TIMESTAMP, TIMESTAMP_LTZ             | bigint: nanoseconds since 1970         |
 * | intervals                            | number: months, or milliseconds        |
 * | ARRAY, ROW                           | an array of values                     |
 * | MAP, MULTISET                        | [key, value or count] pairs, by key    |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];

export type Row = readonly Value[];

/** A total order on values of one type: NULL first, NaN last, text by UTF-16. Zero means not distinct. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a === 'object' && typeof b === 'object') return compareSequences(a, b, compareValues);
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

const SURROGATE = /[\ud800-\udfff]/;

/** The order of a sort, and of MIN and MAX. Flink sorts text by its UTF-8, and so by code points. */
export function compareSorted(a: Value, b: Value): number {
  if (Array.isArray(a) && Array.isArray(b)) return compareSequences(a, b, compareSorted);
  const differs = typeof a === 'string' && typeof b === 'string' && (SURROGATE.test(a) || SURROGATE.test(b));
  return differs ? compareValues(encodeUtf8(a), encodeUtf8(b)) : compareValues(a, b);
}

function compareSequences(a: ArrayLike<Value>, b: ArrayLike<Value>, compare: typeof compareValues): number {
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    const order = compare(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Each distinct value with how often it occurs, in ascending order. */
export function countValues(values: Row): [Value, number][] {
  const counts: [Value, number][] = [];
  for (const value of values.toSorted(compareValues)) {
    const last = counts.at(-1);
    if (last && compareValues(last[0], value) === 0) last[1]++;
    else counts.push([value, 1]);
  }
  return counts;
}

/** A MAP. Its entries are kept in the order of their keys, so that equal maps are equal values. A later entry wins. */
export function mapOf(entries: readonly Row[]): Row[] {
  const sorted = entries.toSorted(([a], [b]) => compareValues(a, b));
  return sorted.filter(([key], i) => i === sorted.length - 1 || compareValues(key, sorted[i + 1][0]) !== 0);
}

/** The greatest of the values that are not NULL or, with a sign of -1, the least. */
export const extremeOf = (values: Row, sign: 1 | -1, compare = compareSorted): Value =>
  values.reduce(
    (best, value) => (value !== null && (best === null || sign * compare(value, best) > 0) ? value : best),
    null,
  );
