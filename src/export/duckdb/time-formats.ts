// Dates and times to and from text and numbers. Java's patterns are translated, so they must be constants.

import { isCharacter, isExact } from '../../rel/types/families.ts';
import { DATE, STRING, timestamp } from '../../rel/types/type.ts';
import { MONTH_NAMES, readingOf, takesShortYear } from '../../rel/values/date-patterns.ts';
import { UTC } from '../../rel/values/zones.ts';
import { bare, caseOf, invoke, type Sql } from '../sql/block.ts';
import { converted } from './casts.ts';
import { toInstant, toLaterInstant, toLocal, wallClock } from './moments.ts';
import { quoteText } from './text.ts';
import { fieldOf, once, type Site, type Translation, type Translations, typed } from './translation.ts';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';

const SPECIFIERS = new Map(
  'yyyy:Y yy:y MMMM:B MMM:b MM:m M:-m dd:d d:-d DDD:j D:-j EEEE:A EEE:a E:a a:p HH:H H:-H hh:I h:-I mm:M m:-M ss:S s:-S SSS:g SSSSSS:f'
    .split(' ')
    .map((pair) => pair.split(':') as [string, string]),
);

const patternOf = (site: Site): string => (site.args.length > 1 ? site.textAt(1, 'a pattern') : DEFAULT_PATTERN);

function formatOf(site: Site, pattern: string): Sql {
  const format = pattern.replace(/([a-zA-Z])\1*|'((?:[^']|'')*)'|%/g, (whole, letter, quoted = whole) => {
    if (letter) return `%${SPECIFIERS.get(whole) ?? site.refuse(`with '${whole}' in its pattern`)}`;
    return quoted.replaceAll("''", "'").replaceAll('%', '%%') || "'";
  });
  return format ? quoteText(format) : site.refuse('with an empty pattern');
}

const formatted = (site: Site, local: Sql): Sql => invoke('strftime', local, formatOf(site, patternOf(site)));

/** The TIMESTAMP that a pattern reads at the start of a text. `ending` is a regular expression for what must follow. */
function readBy(site: Site, text: Sql, pattern: string, ending = ''): Sql {
  // It refuses the letters that cannot be written, and those cannot be read either.
  formatOf(site, pattern);
  const { source, letters } = readingOf(pattern);
  if (!letters.includes('y')) site.refuse('with a pattern that lacks a year');
  const groups = letters.map((_, i) => `'g${i}'`).join(', ');
  return once([`regexp_extract(${bare(text)}, ${quoteText(`^${source}${ending}`)}, [${groups}])`], (match) => {
    const has = (letter: string): boolean => letters.includes(letter);
    const textOf = (letter: string): Sql => fieldOf(match, letters.lastIndexOf(letter));
    const numberOf = (letter: string, absent = 0): Sql =>
      has(letter) ? `TRY_CAST(${textOf(letter)} AS BIGINT)` : String(absent);
    const year = `${numberOf('y')}${takesShortYear(pattern) ? ` + if(length(${textOf('y')}) = 2, 2000, 0)` : ''}`;
    const names = [...MONTH_NAMES, ...MONTH_NAMES.map((name) => name.slice(0, 3))].map(quoteText).join(', ');
    const month =
      pattern.includes('MMM') && has('M')
        ? `coalesce(${numberOf('M')}, (list_position([${names}], ${textOf('M')}) - 1) % 12 + 1)`
        : numberOf('M', 1);
    const afternoon = has('a') ? ` + if(upper(${textOf('a')}) = 'PM', 12, 0)` : '';
    const hour = has('H') ? numberOf('H') : `(${numberOf('h')} % 12${afternoon})`;
    const micros = has('S') ? ` + TRY_CAST(rpad(${textOf('S')}, 6, '0') AS INT)` : '';
    const day = `TRY(make_date(${year}, ${month}, ${numberOf('d', 1)}) + CAST(${numberOf('D', 1)} - 1 AS INT))`;
    return caseOf(
      `${year} <= 9999 AND ${hour} < 24 AND ${numberOf('m')} < 60 AND ${numberOf('s')} < 60`,
      `TRY(${day} + to_microseconds(CAST(${hour} * 3600 + ${numberOf('m')} * 60 + ${numberOf('s')} AS BIGINT) * 1000000${micros}))`,
    );
  });
}

/** Text that does not fit the pattern is still read if it is in SQL's own format. */
const readTimestamp = (site: Site, text: Sql): Sql =>
  once([text], (shared) => {
    const plain = invoke('TRY', converted(site.tried, shared, STRING, timestamp(3)));
    if (site.args.length === 1) return plain;
    const pattern = patternOf(site);
    const read = `coalesce(date_trunc('millisecond', ${readBy(site, shared, pattern, '$')}), ${plain})`;
    if (/[a-z]/i.test(pattern.replace(/yyyy|MM(?!M)|dd|HH|mm|ss|SSS(?!S)|'T'/g, ''))) return read;
    // DuckDB's own reading is faster, and right for a text that it would write in the same way.
    const format = formatOf(site, pattern);
    const quick = invoke('try_strptime', shared, format);
    return caseOf(`${invoke('strftime', quick, format)} = ${shared}`, quick, read);
  });

/** NULL outside the years 0 to 9999. */
const fromEpoch = (site: Site, count: Sql, millisEach: number): Sql =>
  site.sharing([`(CAST(${bare(count)} AS HUGEINT) * ${millisEach})`], (millis) =>
    caseOf(
      `${millis} BETWEEN -62167219200000 AND 253402300799999`,
      `make_timestamptz(CAST(${millis} * 1000 AS BIGINT))`,
    ),
  );

const toTimestampLtz: Translation = (site, value) => {
  if (isCharacter(site.typeAt(0)))
    return toInstant(readTimestamp(site, value), site.args.length > 2 ? site.refuse('with a zone') : UTC.timeZone);
  const precision = site.args.length > 1 ? site.valueAt(1) : 3;
  if (!isExact(site.typeAt(0)) || (precision !== 0 && precision !== 3))
    site.refuse('of other than an exact number with the precision 0 or 3');
  return fromEpoch(site, invoke('trunc', value), precision === 0 ? 1000 : 1);
};

export const TIME_FORMATS: Translations = {
  DATE_FORMAT: (site, value) =>
    formatted(
      site,
      isCharacter(site.typeAt(0))
        ? readBy(site, value, DEFAULT_PATTERN)
        : wallClock(value, site.typeAt(0), site.clock.timeZone),
    ),
  TO_DATE: (site, text, pattern) =>
    pattern
      ? readBy(site, text, patternOf(site))
      : once([text], (shared) => invoke('TRY', converted(site.tried, shared, STRING, DATE))),
  TO_TIMESTAMP: readTimestamp,
  TO_TIMESTAMP_LTZ: toTimestampLtz,
  FROM_UNIXTIME: (site, seconds) => formatted(site, toLocal(fromEpoch(site, seconds, 1000), site.clock.timeZone)),
  UNIX_TIMESTAMP: (site, text) =>
    site.sharing([text], (shared) => {
      const instant = toLaterInstant(readBy(site, shared, patternOf(site)), site.clock.timeZone);
      return caseOf(
        `${shared} IS NOT NULL`,
        `coalesce(epoch_us(${instant}) // 1000000, ${typed(String(-(2n ** 63n)), site.type)})`,
      );
    }),
};
