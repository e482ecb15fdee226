// Dates and times to and from text and numbers.

import { fail } from '../../../support/error.ts';
import type { Call } from '../../expr/expr.ts';
import { isTimestamp } from '../../types/families.ts';
import { BIGINT, DATE, STRING, timestamp, timestampLtz } from '../../types/type.ts';
import { hasCastSyntax } from '../../values/cast-syntax.ts';
import { formatByPattern, isDatePattern, parseByPattern } from '../../values/date-patterns.ts';
import {
  dateOf,
  formatTimestamp,
  fromMillis,
  midnightOf,
  NANOS_PER_MILLI,
  NANOS_PER_SECOND,
  parseTimestamp,
  truncateTimestamp,
} from '../../values/datetime.ts';
import { divideRounding, type Exact, parseExact, rescale } from '../../values/numbers.ts';
import { parseValue } from '../../values/text.ts';
import { isTimeZone, toInstant, toLaterInstant, toLocal, UTC, type Zoned } from '../../values/zones.ts';
import { define, form, formWith, literalAt, mayBeInvalid, PARTIAL, scalar, type Traits } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { anyTimestamp, double, exact, integer, long, named, optional, text } from '../params.ts';
import { lengthOfValue } from '../work.ts';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';
const pattern = named('pattern', text);
const zoneName = named('zone', text);

const mayHaveBadPattern = (call: Call): boolean => mayBeInvalid(call, 1, isDatePattern);

/** A pattern becomes a regular expression at each call, and that backtracks where a field's end is not marked. */
const READING: Traits = {
  work: ([string, by]) => {
    const doubts = String(by).match(/E(?=[aM'])|a(?=[EM'])|MMM(?=[Ea'])|[a-zA-Z]'*\d/g)?.length ?? 0;
    return 1024 + 8 * lengthOfValue(by) ** 2 + 8 * lengthOfValue(string) ** (doubts + 1);
  },
};

const BY_PATTERN: Traits = { ...PARTIAL, ...READING, canFail: mayHaveBadPattern };

function formatInstant(instant: bigint, by: string, zone: Zoned): string {
  const local = toLocal(instant, zone);
  return formatByPattern(local, by, Number((local - instant) / NANOS_PER_MILLI));
}

/** Text that does not fit the pattern is still read if it is in SQL's own format. */
function readTimestamp(string: string, by?: string): bigint | null {
  const parsed = by === undefined ? undefined : parseByPattern(string, by);
  const local = parsed?.isWhole
    ? parsed.local
    : hasCastSyntax(string, timestamp(3))
      ? parseTimestamp(string)
      : undefined;
  return local === undefined ? null : truncateTimestamp(local, 3);
}

/** Reads from the start of the text, and ignores the rest. */
function readInstant(string: string, by: string, zone: Zoned): bigint | undefined {
  const parsed = parseByPattern(string, by);
  return parsed && (parsed.offset === undefined ? toLaterInstant(parsed.local, zone) : parsed.local - parsed.offset);
}

const DATE_FORMAT = define(
  'DATE_FORMAT',
  [
    formWith(
      [anyTimestamp, pattern],
      STRING,
      ({ args: [{ type }] }, runtime) =>
        (value, by) =>
          formatInstant(value, by, type.kind === 'TIMESTAMP' ? UTC : runtime),
    ),
    form([text, pattern], STRING, (string, by) => {
      const local = readInstant(string, DEFAULT_PATTERN, UTC);
      return local === undefined ? null : formatInstant(local, by, UTC);
    }),
  ],
  { ...BY_PATTERN, isStrict: ({ args }) => isTimestamp(args[0].type) },
);

const TO_DATE = scalar(
  'TO_DATE',
  [text, optional(pattern)],
  DATE,
  (string, by) => {
    if (by === undefined) return hasCastSyntax(string, DATE) ? (parseValue(string, DATE) ?? null) : null;
    const local = readInstant(string, by, UTC);
    return local === undefined ? null : dateOf(local);
  },
  BY_PATTERN,
);

const [EARLIEST, LATEST] = [midnightOf(-719_528), midnightOf(2_932_897)];

/** NULL outside the years 0 to 9999. */
function fromEpoch(number: Exact | undefined, precision: number = 3): bigint | null {
  if (precision !== 0 && precision !== 3)
    fail('RUNTIME', `TO_TIMESTAMP_LTZ takes a precision of 0 or 3, not ${precision}`);
  const instant = number && rescale(number, 3 - precision, 'down') * NANOS_PER_MILLI;
  return instant !== undefined && instant >= EARLIEST && instant < LATEST ? instant : null;
}

const precision = optional(named('precision', integer));

const TO_TIMESTAMP_LTZ = define(
  'TO_TIMESTAMP_LTZ',
  [
    form([exact, precision], timestampLtz(3), (number, digits) =>
      fromEpoch({ unscaled: rescale(number, 0, 'down'), scale: 0 }, digits),
    ),
    form([double, precision], timestampLtz(3), (number, digits) => fromEpoch(parseExact(String(number)), digits)),
    form([text, optional(pattern), optional(zoneName)], timestampLtz(3), (string, by, timeZone = UTC.timeZone) => {
      const local = readTimestamp(string, by);
      return local === null || !isTimeZone(timeZone) ? null : toInstant(local, { timeZone });
    }),
  ],
  { ...BY_PATTERN, canFail: (call) => mayHaveBadPattern(call) && literalAt(call, 1) !== 0 && literalAt(call, 1) !== 3 },
);

const FROM_UNIXTIME = define(
  'FROM_UNIXTIME',
  formWith([long, optional(pattern)], STRING, (_, runtime) => (seconds, by = DEFAULT_PATTERN) => {
    const instant = fromEpoch({ unscaled: seconds, scale: 0 }, 0);
    return instant === null ? null : formatInstant(instant, by, runtime);
  }),
  BY_PATTERN,
);

const secondsOf = (instant: bigint): bigint => divideRounding(instant, NANOS_PER_SECOND, 'down');

/** UNIX_TIMESTAMP(): unlike the other forms, it reads the clock. */
export const UNIX_NOW = define(
  'UNIX_TIMESTAMP',
  formWith([], BIGINT, (_, runtime) => () => secondsOf(fromMillis(runtime.now))),
  { determinism: 'per-row' },
);

/** Text that cannot be read gives the least BIGINT. */
const UNIX_TIMESTAMP = define(
  'UNIX_TIMESTAMP',
  formWith([text, optional(pattern)], BIGINT, (_, runtime) => (string, by = DEFAULT_PATTERN) => {
    const instant = readInstant(string, by, runtime);
    return instant === undefined ? -(2n ** 63n) : secondsOf(instant);
  }),
  {
    ...READING,
    signature: 'UNIX_TIMESTAMP()\nUNIX_TIMESTAMP(string, [pattern])',
    canFail: mayHaveBadPattern,
    expand: (args) => (args.length === 0 ? { fn: UNIX_NOW, args } : undefined),
  },
);

/** As in Java, a zone that does not exist is UTC. */
const zoneOrUtc = (timeZone: string): Zoned => (isTimeZone(timeZone) ? { timeZone } : UTC);

const CONVERT_TZ = scalar(
  'CONVERT_TZ',
  [text, zoneName, zoneName],
  STRING,
  (string, from, to) => {
    const instant = readInstant(string, DEFAULT_PATTERN, zoneOrUtc(from));
    return instant === undefined ? null : formatTimestamp(toLocal(instant, zoneOrUtc(to)), 0);
  },
  { ...PARTIAL, ...READING },
);

export const TIME_FORMAT_FUNCTIONS: readonly ScalarFunction[] = [
  DATE_FORMAT,
  TO_DATE,
  scalar('TO_TIMESTAMP', [text, optional(pattern)], timestamp(3), readTimestamp, BY_PATTERN),
  TO_TIMESTAMP_LTZ,
  FROM_UNIXTIME,
  UNIX_TIMESTAMP,
  CONVERT_TZ,
];
