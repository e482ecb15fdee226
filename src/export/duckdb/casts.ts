import { MAX_PRECISION, scaleOf } from '../../rel/types/decimal.ts';
import {
  INTEGER_BITS,
  isApproximate,
  isBinary,
  isCharacter,
  isConstructed,
  isDatetime,
  isExact,
  isInteger,
  isInterval,
  isNumeric,
  isTimestamp,
} from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import {
  BIGINT,
  type DecimalType,
  DOUBLE,
  decimal,
  INT,
  MAX_LENGTH,
  type SqlType,
  STRING,
  type StringType,
  sameType,
  timestamp,
} from '../../rel/types/type.ts';
import { castCanGiveNull, isLosslessCast } from '../../rel/values/cast.ts';
import { castSyntaxOf } from '../../rel/values/cast-syntax.ts';
import { bare, caseOf, invoke, type Sql } from '../sql/block.ts';
import { asFloat, fitted } from './arithmetic.ts';
import { amountOf, fromWallClock, hasNanos, intervalOf, toInstant, wallClock } from './moments.ts';
import { duckdbType } from './text.ts';
import { fieldOf, floorMod, type Site, typed, wrapped } from './translation.ts';

/** Flink's CAST. DuckDB's own rounds where Flink cuts, fails where Flink wraps, and spells values differently. */
export function converted(site: Site, sql: Sql, from: SqlType, to: SqlType): Sql {
  if (sameType(from, to)) return sql;
  if (from.kind === 'NULL') return typed('NULL', to);
  if (isLosslessCast(from, to)) {
    if (duckdbType(from) === duckdbType(to)) return sql;
    // DuckDB would pair the fields of rows by name, not by place.
    if (!duckdbType(to).includes('STRUCT')) return typed(sql, to);
  }
  const result = convertedOrNot(site, sql, from, to);
  return result ?? site.refuse(`from ${typeName(from)} to ${typeName(to)}`);
}

function convertedOrNot(site: Site, sql: Sql, from: SqlType, to: SqlType): Sql | undefined {
  if (isCharacter(to)) {
    const text = spelt(site, sql, from);
    return text && fitText(text, to);
  }
  if (isCharacter(from)) return parsed(site, sql, to);
  if (isDatetime(from) && isDatetime(to)) return betweenMoments(site, sql, from, to);
  if (isConstructed(from)) return convertedParts(site, sql, from, to);
  if (isInterval(from)) return isInteger(to) ? amountOf(sql, from) : undefined;
  if (isInterval(to)) return isInteger(from) ? intervalOf(sql, to) : undefined;
  if (to.kind === 'BOOLEAN') return `(${sql} <> 0)`;
  if (from.kind === 'BOOLEAN') return betweenNumbers(site, typed(sql, INT), INT, to);
  return isNumeric(from) ? betweenNumbers(site, sql, from, to) : undefined;
}

function fitText(text: Sql, { kind, length }: StringType): Sql {
  if (kind === 'CHAR') return invoke('rpad', text, String(length), "' '");
  return length < MAX_LENGTH ? invoke('left', text, String(length)) : text;
}

/** DuckDB looks at the digits before an exponent: it finds 1.5e-3 too large for a narrow decimal, and rounds 5e-9 up. */
export const readDecimal = (site: Site, sql: Sql, to: DecimalType): Sql =>
  site.sharing([sql], (text) => {
    const isTiny = `abs(TRY_CAST(${text} AS DOUBLE)) < 2e-${to.scale + 1}`;
    const wide = fitted(caseOf(isTiny, "'0'", text), decimal(MAX_PRECISION, to.scale));
    return caseOf(`contains(${text}, 'e') OR contains(${text}, 'E')`, fitted(wide, to), fitted(text, to));
  });

function betweenNumbers(site: Site, sql: Sql, from: SqlType, to: SqlType): Sql {
  if (to.kind === 'FLOAT' && from.kind === 'DOUBLE') return asFloat(site, sql);
  if (isApproximate(to)) return typed(sql, to);
  if (to.kind === 'DECIMAL') {
    if (!isApproximate(from)) return castCanGiveNull(from, to) ? fitted(sql, to) : typed(sql, to);
    // Java rounds the digits that it would print.
    return site.sharing([sql], (x) =>
      caseOf(
        `NOT isfinite(${x})`,
        site.raise('a number that is not finite cannot be a decimal'),
        readDecimal(site, typed(typed(x, DOUBLE), STRING), to),
      ),
    );
  }
  if (isExact(from)) return wrapped(`CAST(${scaleOf(from) > 0 ? invoke('trunc', sql) : bare(sql)} AS HUGEINT)`, to);
  const bounded = to.kind === 'BIGINT' ? BIGINT : INT;
  const limit = 1n << BigInt((INTEGER_BITS[bounded.kind] ?? 0) - 1);
  const whole = site.sharing([typed(sql, DOUBLE)], (x) =>
    caseOf(
      `isnan(${x})`,
      '0',
      `${x} >= ${limit}`,
      `${limit - 1n}`,
      `${x} <= ${-limit}`,
      `${-limit}`,
      `CAST(trunc(${x}) AS BIGINT)`,
    ),
  );
  return to.kind === bounded.kind ? whole : wrapped(whole, to);
}

function betweenMoments(site: Site, sql: Sql, from: SqlType, to: SqlType): Sql {
  const zone = from.kind === to.kind ? 'UTC' : site.clock.timeZone;
  if (hasNanos(from) && hasNanos(to)) return truncated(site, sql, to);
  const local = wallClock(sql, from, zone);
  const losesDigits = isTimestamp(to) && 'precision' in from && Math.max(from.precision, 3) > to.precision;
  return fromWallClock(losesDigits ? truncated(site, local, timestamp(Math.min(to.precision, 6))) : local, to, zone);
}

/** Drops the digits of a TIMESTAMP that its type has no room for. */
function truncated(site: Site, sql: Sql, type: SqlType): Sql {
  const [digits, read, make] = hasNanos(type)
    ? [9, 'epoch_ns', 'make_timestamp_ns']
    : [6, 'epoch_us', 'make_timestamp'];
  const unit = 10 ** (digits - ('precision' in type ? type.precision : 0));
  if (unit === 1) return sql;
  return site.sharing([invoke(read, sql)], (n) => `${make}(${n} - ${floorMod(n, unit)})`);
}

function convertedParts(site: Site, sql: Sql, from: SqlType, to: SqlType): Sql | undefined {
  if (from.kind === 'ARRAY' && to.kind === 'ARRAY')
    return `list_transform(${bare(sql)}, lambda item: ${typed(converted(site, 'item', from.element.type, to.element.type), to.element.type)})`;
  if (from.kind !== 'ROW' || to.kind !== 'ROW') return undefined;
  return site.sharing([sql], (row) => {
    const fields = from.fields.map(({ type }, i) => converted(site, fieldOf(row, i), type, to.fields[i].type));
    return caseOf(`${row} IS NOT NULL`, typed(invoke('row', ...fields), to));
  });
}

/** A value as Flink prints it. */
function spelt(site: Site, sql: Sql, type: SqlType): Sql | undefined {
  if (isCharacter(type)) return sql;
  if (isBinary(type)) return invoke('decode', sql);
  if (type.kind === 'BOOLEAN') return `upper(${typed(sql, STRING)})`;
  if (type.kind === 'DECIMAL' && type.precision === type.scale) return `replace(${typed(sql, STRING)}, '.', '0.')`;
  if (isExact(type) || type.kind === 'DATE') return typed(sql, STRING);
  if (isApproximate(type)) return speltAsInJava(site, sql);
  if (!('precision' in type)) return undefined;
  const format = type.kind === 'TIME' ? '%H:%M:%S' : '%Y-%m-%d %H:%M:%S';
  const local = bare(hasNanos(type) ? sql : wallClock(sql, type, site.clock.timeZone));
  if (type.precision === 0) return `strftime(${local}, '${format}')`;
  return `strftime(${local}, '${format}.%n')[:${type.precision - 10}]`;
}

/** 1.0, 0.001, 1.0E7: DuckDB finds the same digits, and turns to exponents at other sizes. */
function speltAsInJava(site: Site, sql: Sql): Sql {
  return site.sharing([sql], (x) => {
    const text = typed(x, STRING);
    const digits = `trim(regexp_replace(${text}, 'e.*|[-.]', '', 'g'), '0')`;
    const unsigned = `ltrim(${text}, '-')`;
    const exponent = caseOf(
      `contains(${text}, 'e')`,
      `CAST(split_part(${text}, 'e', 2) AS INT)`,
      `abs(${x}) >= 1`,
      `strpos(${unsigned}, '.') - 2`,
      `length(${digits}) + 1 - length(${unsigned})`,
    );
    const sign = caseOf(`${x} < 0`, "'-'", "''");
    return caseOf(
      `isnan(${x})`,
      "'NaN'",
      `isinf(${x})`,
      `${sign} || 'Infinity'`,
      `${x} = 0 OR (abs(${x}) >= 1e-3 AND abs(${x}) < 1e7)`,
      text,
      `${sign} || left(${digits}, 1) || '.' || coalesce(nullif(substr(${digits}, 2), ''), '0') || 'E' || ${exponent}`,
    );
  });
}

/** Text that DuckDB would read and Flink would not is kept from DuckDB's CAST. */
function parsed(site: Site, sql: Sql, to: SqlType): Sql | undefined {
  if (isBinary(to)) return to.kind === 'VARBINARY' && to.length === MAX_LENGTH ? invoke('encode', sql) : undefined;
  const syntax = castSyntaxOf(to);
  if (!syntax) return to.kind === 'BOOLEAN' ? typed(sql, to) : undefined;
  const padding = [...syntax.padding].map((space) => `chr(${space.charCodeAt(0)})`).join(' || ');
  return site.sharing([padding ? invoke('trim', sql, padding) : sql], (text) =>
    caseOf(
      `NOT regexp_full_match(${text}, '${syntax.value}')`,
      site.raise(`cannot read '%s' as ${typeName(to)}`, text),
      readChecked(site, text, to),
    ),
  );
}

function readChecked(site: Site, text: Sql, to: SqlType): Sql {
  if (isInteger(to)) return typed(`regexp_replace(regexp_replace(${text}, '^[+-]?\\.', '0.'), '\\..*', '')`, to);
  if (isTimestamp(to)) {
    const type = timestamp(to.kind === 'TIMESTAMP' ? to.precision : Math.min(to.precision, 6));
    const local = truncated(site, typed(text, type), type);
    return to.kind === 'TIMESTAMP' ? local : toInstant(local, site.clock.timeZone);
  }
  switch (to.kind) {
    case 'DECIMAL':
      return readDecimal(site, text, to);
    case 'DATE':
      return typed(wholeDate(text), to);
    case 'TIME': {
      const clock = typed(`regexp_replace(${text}, '^\\d+$', '\\0:0:0')`, to);
      return fromWallClock(wallClock(clock, to, 'UTC'), to, 'UTC');
    }
    default:
      return typed(`rtrim(${text}, 'dDfF')`, to);
  }
}

/** A missing month or day is the first. */
const wholeDate = (text: Sql): Sql =>
  `regexp_extract('000' || split_part(${text}, ' ', 1) || '-1-1', '\\d{4}-\\d+-\\d+')`;
