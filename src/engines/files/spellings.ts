import type { DateOrder, DecimalMark, FileOptions } from '../../catalog/connectors/file-options.ts';
import {
  isApproximate,
  isBinary,
  isCharacter,
  isInteger,
  isInterval,
  isNumeric,
  isTimestamp,
} from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { MONTH_NAMES } from '../../rel/values/date-patterns.ts';
import {
  checkedClock,
  checkedDate,
  fromMillis,
  midnightOf,
  timeOf,
  truncateTimestamp,
} from '../../rel/values/datetime.ts';
import { parseExact, powerOfTen, rescale, toInteger } from '../../rel/values/numbers.ts';
import { parseValue } from '../../rel/values/text.ts';
import type { Value } from '../../rel/values/value.ts';
import { fixedOffset, toInstant, type Zoned } from '../../rel/values/zones.ts';
import { Misfit, shownText } from './faults.ts';

const NUMBER: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$/i,
  ',': /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d+)?)(?:e[+-]?\d{1,3})?$/i,
};
const MARKS: readonly DecimalMark[] = ['.', ','];

const DATE_FORMS = [
  /^(?<year>\d{4}|[+-]\d{4,6})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)(?:(?:T| +)(?<clock>.+))?$/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})(?:(?:T|,? +)(?<clock>.+))?$/,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})\.?[ -](?<year>\d{4})(?:(?:T|,? +)(?<clock>.+))?$/i,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})(?:(?:T|,? +)(?<clock>.+))?$/i,
];
const EITHER_ORDER = /^(\d\d?)[-/](\d\d?)[-/](\d{4})(?:(?:T|,? +)(.+))?$/;
const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([AP])M)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;

interface Moment {
  readonly days: number;
  /** Since midnight. */
  readonly nanos: bigint;
  /** From UTC, in milliseconds. */
  readonly offset?: number;
}

/**
 * Reads values as one file spells them. `1,234` and `01/02/2024` have two readings each: the table's options settle
 * which, or else the file's other values do, and failing that they are refused.
 */
export class Spellings {
  private readonly marks = new Set<DecimalMark>();
  private readonly orders = new Set<DateOrder>();

  constructor(
    private readonly declared: Pick<FileOptions, 'dateOrder' | 'decimalMark'>,
    private readonly zone: Zoned,
  ) {}

  /** Takes note of a value that has only one reading. */
  learn(text: string, type: SqlType): void {
    if (isNumeric(type)) {
      const marks = /[.,]/.test(text) ? marksThatFit(plainNumber(text)) : [];
      if (marks.length === 1) this.marks.add(marks[0]);
    } else if (type.kind === 'DATE' || isTimestamp(type)) {
      const [, first, second] = (EITHER_ORDER.exec(text.trim()) ?? []).map(Number);
      if (first > 12 !== second > 12) this.orders.add(first > 12 ? 'DMY' : 'MDY');
    }
  }

  /** Whether text is a value of a type, in one reading or more. */
  fits(text: string, type: SqlType): boolean {
    try {
      return this.read(text, type) !== null;
    } catch (error) {
      if (error instanceof Misfit) return error.isAmbiguous;
      throw error;
    }
  }

  /** Blank text is NULL, unless the type is a string's. Throws a Misfit. */
  read(text: string, type: SqlType): Value {
    if (isCharacter(type)) return text;
    const trimmed = text.trim();
    if (isBinary(type) && /^[\w+/-]*={0,2}$/.test(trimmed)) return new Uint8Array(Buffer.from(trimmed, 'base64'));
    if (trimmed === '') return null;
    const value = isNumeric(type) ? this.number(trimmed, type) : this.other(trimmed, type);
    if (value !== undefined && value !== null) return value;
    throw new Misfit(`${shownText(text)} is not a value of type ${typeName(type)}`);
  }

  private number(text: string, type: SqlType): Value | undefined {
    if (isApproximate(type) && /^(nan|[+-]?inf(inity)?)$/i.test(text)) {
      return /^n/i.test(text) ? Number.NaN : text.startsWith('-') ? -Infinity : Infinity;
    }
    const plain = /^-?\d+$/.test(text) ? text : this.withPoint(plainNumber(text), type);
    if (plain === undefined) return undefined;
    if (!isInteger(type)) return parseValue(plain, type);
    const exact = parseExact(plain);
    if (!exact || (exact.scale > 0 && exact.unscaled % powerOfTen(exact.scale) !== 0n)) return undefined;
    const whole = rescale(exact, 0);
    const value = toInteger(whole, type);
    return BigInt(value) === whole ? value : undefined;
  }

  /** A number with a decimal point and no grouping. */
  private withPoint(text: string, type: SqlType): string | undefined {
    const { decimalMark } = this.declared;
    const marks = marksThatFit(text).filter((mark) => mark === (decimalMark ?? mark));
    if (marks.length === 0) return undefined;
    const mark = marks.length === 2 && /[.,]/.test(text) ? this.markOf(text, type) : marks[0];
    return mark === '.' ? text.replace(/[, '’]/g, '') : text.replace(/[. '’]/g, '').replace(',', '.');
  }

  private markOf(text: string, type: SqlType): DecimalMark {
    if (this.marks.size === 1) return [...this.marks][0];
    if (this.marks.size === 0 && text.includes('.') && !isInteger(type)) return '.';
    const hint = "set the table's option 'scoria.decimal-mark' to '.' or ','";
    throw new Misfit(`the mark in ${shownText(text)} could begin a fraction or group thousands`, hint, true);
  }

  private other(text: string, type: SqlType): Value | undefined {
    if (type.kind === 'BOOLEAN') return parseValue(text, type);
    // Flink writes months or milliseconds.
    if (isInterval(type)) return /^-?\d{1,15}$/.test(text) ? Number(text) : undefined;
    if (type.kind === 'TIME') {
      const clock = clockOf(text);
      return clock && !clock.offset ? timeOf(clock.nanos) : undefined;
    }
    const moment = type.kind === 'DATE' || isTimestamp(type) ? this.moment(text) : undefined;
    if (!moment) return undefined;
    const { days, nanos, offset } = moment;
    if (!isTimestamp(type)) return nanos === 0n ? days : undefined;
    // DuckDB holds an instant only to the microsecond.
    const digits = type.kind === 'TIMESTAMP' ? type.precision : Math.min(type.precision, 6);
    const local = truncateTimestamp(midnightOf(days) + nanos, digits);
    if (type.kind === 'TIMESTAMP_LTZ')
      return offset === undefined ? toInstant(local, this.zone) : local - fromMillis(offset);
    if (!offset) return local;
    throw new Misfit(
      `${shownText(text)} has a time zone, which a TIMESTAMP cannot hold`,
      'declare the column TIMESTAMP_LTZ',
    );
  }

  private moment(text: string): Moment | undefined {
    let parts: Record<string, string> | undefined;
    for (const form of DATE_FORMS) parts ??= form.exec(text)?.groups;
    parts ??= this.inFilesOrder(text);
    if (!parts) return undefined;
    const days = checkedDate(Number(parts.year), monthOf(parts.month), Number(parts.day));
    const clock = parts.clock === undefined ? { nanos: 0n } : clockOf(parts.clock);
    return days === undefined || !clock ? undefined : { days, ...clock };
  }

  private inFilesOrder(text: string): Record<string, string> | undefined {
    const [matched, first, second, year, clock] = EITHER_ORDER.exec(text) ?? [];
    if (!matched) return undefined;
    const order = this.declared.dateOrder ?? (this.orders.size === 1 ? [...this.orders][0] : undefined);
    if (!order && Number(first) !== Number(second)) {
      const doubt =
        this.orders.size === 0
          ? 'could have the day or the month first'
          : 'is among dates with the day first and dates with the month first';
      throw new Misfit(
        `${shownText(text)} ${doubt}`,
        "set the table's option 'scoria.date-order' to 'DMY' or 'MDY'",
        true,
      );
    }
    return order === 'DMY' ? { day: first, month: second, year, clock } : { month: first, day: second, year, clock };
  }
}

/** Without typography: full-width digits, no-break spaces, a long minus, and an accountant's `(5)` or `5-`. */
const plainNumber = (text: string): string =>
  text
    .trim()
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s/g, ' ')
    .replace('\u2212', '-')
    .replace(/^\((.*)\)$|^(.*)-$/, '-$1$2');

const marksThatFit = (text: string): DecimalMark[] => MARKS.filter((mark) => NUMBER[mark].test(text));

const monthOf = (text: string): number =>
  /^\d/.test(text)
    ? Number(text)
    : MONTH_NAMES.findIndex((month) => month.toLowerCase().startsWith(text.toLowerCase())) + 1;

function clockOf(text: string): Omit<Moment, 'days'> | undefined {
  const [matched, hour, minute, second = 0, fraction = '', half, zone] = CLOCK.exec(text) ?? [];
  if (!matched || (half && Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const nanos = checkedClock(hours, Number(minute), Number(second), fraction);
  const offset = zone === undefined ? undefined : /^[+-]/.test(zone) ? fixedOffset(zone) : 0;
  return nanos === undefined || (zone && offset === undefined) ? undefined : { nanos, offset };
}
