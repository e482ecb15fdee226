import * as aggregates from './aggregate/aggregates.ts';
import { JSON_AGGREGATES } from './aggregate/json-aggregates.ts';
import { STATISTICAL_AGGREGATES } from './aggregate/statistical.ts';
import { VARIANCES } from './aggregate/variance.ts';
import * as windows from './aggregate/windows.ts';
import * as core from './core.ts';
import type { SqlFunction } from './function.ts';
import { DIVIDE, MINUS, MOD, NEGATE, PLUS, TIMES, UNARY_PLUS } from './scalar/arithmetic.ts';
import { COLLECTION_FUNCTIONS } from './scalar/collections.ts';
import { CONDITIONAL_FUNCTIONS } from './scalar/conditional.ts';
import { JSON_FUNCTIONS } from './scalar/json.ts';
import { JSON_BUILDERS } from './scalar/json-builders.ts';
import { MATH_FUNCTIONS } from './scalar/math.ts';
import { ENCODING_FUNCTIONS } from './text/encodings.ts';
import { HASH_FUNCTIONS } from './text/hashes.ts';
import { LIKE, SIMILAR_TO } from './text/like.ts';
import { PRINTF } from './text/printf.ts';
import { REGEXP_FUNCTIONS } from './text/regexp.ts';
import { STRING_SEARCH_FUNCTIONS } from './text/string-search.ts';
import { STRING_FUNCTIONS } from './text/strings.ts';
import { CEIL, FLOOR, TEMPORAL_FUNCTIONS } from './time/temporal.ts';
import { TIME_FORMAT_FUNCTIONS } from './time/time-formats.ts';

/** Every built-in function, under the manual's headings. Of two with one name, the later is found. */
export const TOPICS: Readonly<Record<string, readonly SqlFunction[]>> = {
  Comparison: [
    core.EQUALS,
    core.NOT_EQUALS,
    core.LESS,
    core.LESS_OR_EQUAL,
    core.GREATER,
    core.GREATER_OR_EQUAL,
    core.IS_DISTINCT_FROM,
    core.IS_NOT_DISTINCT_FROM,
    core.IS_NULL,
    core.IS_NOT_NULL,
    core.IN,
    LIKE,
    SIMILAR_TO,
  ],
  Logic: [core.AND, core.OR, core.NOT, core.IS_TRUE, core.IS_NOT_TRUE, core.IS_FALSE, core.IS_NOT_FALSE],
  Conditions: CONDITIONAL_FUNCTIONS,
  Arithmetic: [UNARY_PLUS, NEGATE, PLUS, MINUS, TIMES, DIVIDE, MOD],
  Mathematics: [FLOOR, CEIL, ...MATH_FUNCTIONS],
  Strings: [...STRING_FUNCTIONS, ...STRING_SEARCH_FUNCTIONS, PRINTF],
  'Regular expressions': REGEXP_FUNCTIONS,
  Encodings: ENCODING_FUNCTIONS,
  Hashes: HASH_FUNCTIONS,
  'Dates and times': [...TEMPORAL_FUNCTIONS, ...TIME_FORMAT_FUNCTIONS],
  Collections: COLLECTION_FUNCTIONS,
  JSON: [...JSON_FUNCTIONS, ...JSON_BUILDERS],
  Aggregates: [
    aggregates.COUNT,
    aggregates.SUM,
    aggregates.AVG,
    aggregates.MIN,
    aggregates.MAX,
    aggregates.FIRST_VALUE,
    aggregates.LAST_VALUE,
    aggregates.LISTAGG,
    aggregates.COLLECT,
    aggregates.ARRAY_AGG,
    aggregates.SINGLE_VALUE,
    ...VARIANCES,
    ...STATISTICAL_AGGREGATES,
    ...JSON_AGGREGATES,
  ],
  Windows: Object.values(windows),
};

export const ALIASES: Readonly<Record<string, SqlFunction>> = { '%': MOD, CEILING: CEIL };

/** Functions that Flink has and Scoria lacks. */
export const MISSING_FUNCTIONS: readonly string[] = [
  'OBJECT_OF',
  'OBJECT_UPDATE',
  'PARSE_JSON',
  'SOURCE_WATERMARK',
  'TRY_PARSE_JSON',
];
