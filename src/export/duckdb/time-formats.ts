// Dates and times to and from text and numbers. Java's patterns are translated, so they must be constants.
import { isCharacter, isExact } from '../../rel/types/families.ts';
import { DATE, STRING, timestamp } from '../../rel/types/type.ts';
import { bare, caseOf, invoke, type Sql } from '../sql/block.ts';
import { converted } from './casts.ts';
import { toInstant, toLocal, wallClock } from './moments.ts';
import { quoteText } from './text.ts';
import { type Site, type Translation, type Translations, typed } from './translation.ts';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';

const SPECIFIERS = new Map(
  'yyyy:Y yy:y MMMM:B MMM:b MM:m M:-m dd:d d:-d DDD:j D:-j EEEE:A EEE:a E:a a:p HH:H H:-H hh:I h:-I mm:M m:-M ss:S s:-S SSS:g SSSSSS:f'
    .split(' ')
    .map((pair) => pair.split(':') as [string, string]),
);

/** The format for the pattern that is the second argument. */
function formatOf(site: Site): Sql {
  const pattern = site.args.length > 1 ? site.textAt(1, 'a pattern') : DEFAULT_PATTERN;
  const format = pattern.replace(/([a-zA-Z])\1*|'((?:[^']|'')*)'|%/g, (whole, letter, quoted = whole) => {
    if (letter) return `%${SPECIFIERS.get(whole) ?? site.refuse(`with '${whole}' in its pattern`)}`;
    return quoted.replaceAll("''", "'").replaceAll('%', '%%') || "'";
  });
  return format ? quoteText(format) : site.refuse('with an empty pattern');
}

const formatted = (site: Site, local: Sql): Sql => invoke('strftime', local, formatOf(site));

/** The TIMESTAMP at the start of a text, whatever follows it. */
function readStart(site: Site, text: Sql, format: Sql): Sql {
  if (/%[^YmdHMS]/.test(format) || !format.includes('%Y'))
    site.refuse('with a pattern that lacks yyyy or has letters beyond yyyyMMddHHmmss');
  const shape = format
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replace(/%(.)(?=(%?))/g, (_, field, next) => (next ? `\\d{${field === 'Y' ? 4 : 2}}` : '\\d+'));
  return `try_strptime(regexp_extract(${bare(text)}, '^' || ${shape}), ${format})`;
}

const USUAL_FORMAT = "'%Y-%m-%d %H:%M:%S'";

/** Text that does not fit the pattern is still read if it is in SQL's own format. */
const readTimestamp = (site: Site, text: Sql): Sql =>
  site.once([text], (once) => {
    const plain = invoke('TRY', converted(site.tried, once, STRING, timestamp(3)));
    if (site.args.length === 1) return plain;
    const format = formatOf(site);
    if (!format.includes('%Y')) site.refuse('with a pattern that lacks yyyy');
    return `coalesce(date_trunc('millisecond', ${invoke('try_strptime', once, format)}), ${plain})`;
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
    return toInstant(
      readTimestamp(site, value),
      site.args.length > 2 ? site.refuse('with a zone') : site.clock.timeZone,
    );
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
        ? readStart(site, value, USUAL_FORMAT)
        : wallClock(value, site.typeAt(0), site.clock.timeZone),
    ),
  TO_DATE: (site, text, pattern) =>
    pattern
      ? readStart(site, text, formatOf(site))
      : site.once([text], (once) => invoke('TRY', converted(site.tried, once, STRING, DATE))),
  TO_TIMESTAMP: readTimestamp,
  TO_TIMESTAMP_LTZ: toTimestampLtz,
  FROM_UNIXTIME: (site, seconds) => formatted(site, toLocal(fromEpoch(site, seconds, 1000), site.clock.timeZone)),
  UNIX_TIMESTAMP: (site, text) =>
    site.sharing([text], (shared) => {
      const instant = toInstant(readStart(site, shared, formatOf(site)), site.clock.timeZone);
      return caseOf(
        `${shared} IS NOT NULL`,
        `coalesce(epoch_us(${instant}) // 1000000, ${typed(String(-(2n ** 63n)), site.type)})`,
      );
    }),
};
