// Arguments to try the translations on: the awkward values that the functions' own tests use, and some patterns.

import { hasNanos } from '../../src/export/duckdb/moments.ts';
import type { SqlFunction } from '../../src/rel/functions/function.ts';
import { isDatetime } from '../../src/rel/types/families.ts';
import { SYMBOL } from '../../src/rel/types/type.ts';
import { FIELDS, UNITS } from '../../src/rel/values/fields.ts';
import { COMMON_SAMPLES, type Sample, sample, VALUE_SAMPLES } from '../rel/functions/samples.ts';

export type { Sample };

/** The functions that SQL for DuckDB refuses, as the manual lists them. */
export const UNTRANSLATED =
  `IS_DIGIT IS_ALPHA IS_DECIMAL PRINTF REGEXP_INSTR STR_TO_MAP FROM_BASE64 URL_DECODE PARSE_URL SHA224
  SHA384 SHA512 HASH_CODE CONVERT_TZ JSON_UNQUOTE JSON JSON_QUOTE`.split(/\s+/);

const MORE_TEXTS = ['(a)|(b),', '\\d+', 'yyyy-MM-dd HH:mm:ss', "EEE, d MMM yy 'at' h a%", '$.a[0]', "it's"];

const withMoreTexts = (each: Sample): Sample =>
  each.type.kind === 'VARCHAR' ? { ...each, values: [...each.values, ...MORE_TEXTS] } : each;

const COMMON = COMMON_SAMPLES.map(withMoreTexts);

export const SAMPLES = [
  ...VALUE_SAMPLES.map(withMoreTexts),
  sample('DECIMAL(15, 2)', '0', '7', '-1234567890123.45', '0.03'),
  sample('DOUBLE', 2.675, 1e7, -1.25e-5, 123456.789, 2.5),
  sample('TIMESTAMP(9)', '1969-12-31 23:59:59.999999999', '2024-01-31 10:00:00.123456789'),
  sample('TIMESTAMP(0)', '2000-12-31 23:59:59', '2001-01-07 00:00:00'),
];

// DuckDB's nanoseconds end in 2262, so they meet only each other.
const mixesRanges = (samples: Sample[]) =>
  new Set(samples.filter(({ type }) => isDatetime(type)).map(({ type }) => hasNanos(type))).size > 1;

const WORDS = new Set(['BOTH', 'LEADING', 'TRAILING', ...UNITS, ...Object.keys(FIELDS)]);
const KEYWORDS = [...WORDS].map((word): Sample => ({ type: SYMBOL, values: [word] }));

/** At most `count` of the ways to pick an item from each list, far apart from each other. */
export function spreadOver<T>(lists: readonly (readonly T[])[], count: number): T[][] {
  const total = lists.reduce((product, items) => product * items.length, 1);
  return Array.from({ length: Math.min(count, total) }, (_, i) => {
    let rest = total <= count ? i : (i * 1_000_003) % total;
    return lists.map((items) => {
      const item = items[rest % items.length];
      rest = Math.floor(rest / items.length);
      return item;
    });
  });
}

const ALL = [...SAMPLES, ...KEYWORDS];
const CANDIDATES = [[], [ALL], [ALL, ALL], [ALL, COMMON, COMMON], [COMMON, COMMON, COMMON, COMMON]].map((lists) =>
  spreadOver(lists, Infinity)
    .filter((samples) => !mixesRanges(samples))
    .map((samples) => ({
      samples,
      operands: samples.map(({ type, values }) => ({ type, nullable: true, value: values[1] ?? values[0] })),
    })),
);

/** The grammar sees to these. */
const FEWEST_ARGUMENTS: Record<string, number> = { AND: 2, OR: 2, CASE: 3 };

/** Some lists of arguments that a function takes, of each length. */
export const signaturesOf = (fn: SqlFunction, count: number): Sample[][] =>
  CANDIDATES.slice(FEWEST_ARGUMENTS[fn.name] ?? 0).flatMap((candidates) => {
    const fitting = candidates.filter(({ operands }) => (fn.resolve(operands)?.type.kind ?? 'SYMBOL') !== 'SYMBOL');
    return spreadOver([fitting], count).map(([{ samples }]) => samples);
  });
