// Where DuckDB is known to differ from memory.
import * as assert from 'uvu/assert';
import type { Literal } from '../../../src/rel/expr/expr.ts';
import { partsOf } from '../../../src/rel/types/families.ts';
import type { SqlType } from '../../../src/rel/types/type.ts';
import { formatValue } from '../../../src/rel/values/text.ts';

/** The functions that SQL for DuckDB refuses. */
export const UNTRANSLATED =
  `IS_DIGIT IS_ALPHA IS_DECIMAL PRINTF REGEXP_INSTR STR_TO_MAP FROM_BASE64 URL_DECODE PARSE_URL SHA224
  SHA384 SHA512 HASH_CODE CONVERT_TZ JSON_UNQUOTE JSON JSON_QUOTE`.split(/\s+/);

export interface Difference {
  readonly name: string;
  readonly args: readonly Literal[];
  /** The types of the arguments and of the result. */
  readonly types: readonly SqlType[];
  /** 'fails: ...' or 'gives ...'. */
  readonly fault: string;
}

const hasArgument = ({ args }: Difference, pattern: RegExp) =>
  args.some(({ value, type }) => value !== null && pattern.test(formatValue(value, type)));

const hasType = ({ types }: Difference, test: (type: SqlType) => boolean): boolean =>
  types.some((type) => test(type) || hasType({ types: partsOf(type) } as Difference, test));

const isFinerThanMicros = (kind: string) => (type: SqlType) => type.kind === kind && type.precision > 6;

const overflows = ({ fault }: Difference) =>
  /^fails.*(overflow|out of range|could not|can't be cast|not in timestamp range)/i.test(fault);

/** Under the words in which the manual lists each. */
export const LISTED: Record<string, (it: Difference) => boolean> = {
  'needs more than 38 digits': (it) =>
    hasType(it, (type) => type.precision >= 38) &&
    ((overflows(it) && /DECIMAL|INT128|HUGEINT/.test(it.fault)) || (/SUM/.test(it.name) && hasArgument(it, /9{20}/))),
  'a variance beyond': (it) => /^(VAR|STDDEV)/.test(it.name) && overflows(it) && hasArgument(it, /E308/),
  'outside the years 1678 to 2261': (it) =>
    hasType(it, isFinerThanMicros('TIMESTAMP')) &&
    (overflows(it) || it.name === 'TRY_CAST') &&
    (hasArgument(it, /\b(0000|0001|1582|9999)-/) || /^(TIMESTAMPADD|FLOOR|CEIL)$/.test(it.name)),
  'an interval or a date beyond about 290,000 years': (it) =>
    overflows(it) &&
    /^(TIMESTAMPADD|.*CAST|[*/])$/.test(it.name) &&
    hasType(it, ({ kind }) => /DATE|TIME|INTERVAL/.test(kind)),
  'a `NULL` key in a map': ({ fault }) => fault.includes('Map keys can not be NULL'),
  'bytes that are not UTF-8': (it) =>
    /invalid UTF8/.test(it.fault) || (it.name === 'TRY_CAST' && hasArgument(it, /^x'.*(ff|80)/)),
  'keeps microseconds': (it) =>
    hasType(it, ({ kind }) => kind === 'TIMESTAMP_LTZ') && hasArgument(it, /\.\d{6}(?!000)\d{3}/),
  'whose case has another length': (it) => /^(UPPER|LOWER)$/.test(it.name) && hasArgument(it, /[İΣ]/),
  'before a final line end': (it) => /^REGEXP/.test(it.name) && hasArgument(it, /\n$/) && hasArgument(it, /\$$/),
  'half a character': (it) => /JSON/.test(it.name) && hasArgument(it, /\\ud800/),
  'keeps members in their order': (it) =>
    it.name === 'JSON_QUERY' && hasArgument(it, /"a":.*"(a|\\u0061)":|"b":.*"[ab]":|\d[eE]|-0|0\.0{6}/),
  'the last digits of a double': (it) => /^STDDEV/.test(it.name) && /^gives .*\d{10}\.\d+.*, not/.test(it.fault),
  'The sign of a zero': (it) =>
    hasArgument(it, /-0\.0\b/) && /^gives (.*), not \1$/.test(it.fault.replaceAll('-0.0', '0.0')),
};

export const isListed = (difference: Difference) => Object.values(LISTED).some((covers) => covers(difference));

/** Undefined stands for a call that is refused. */
export function report(results: readonly (string[] | undefined)[]) {
  const found = results.flatMap((differences) => differences ?? []);
  assert.equal(found.slice(0, 5), []);
}
