import { type Literal, literal } from '../../../rel/expr/expr.ts';
import type { IntervalType } from '../../../rel/types/type.ts';
import { MILLIS_IN, MONTHS_IN } from '../../../rel/values/fields.ts';
import { fail } from '../../../support/error.ts';
import { textOf } from '../../../support/source.ts';
import type { IntervalLiteral, IntervalQualifier, IntervalUnit } from '../../syntax/index.ts';

/** In months, or in milliseconds. */
const SIZES: Readonly<Record<IntervalUnit, number>> = { ...MONTHS_IN, ...MILLIS_IN };

/** The fields that can follow another, in order, each with what comes before it and the value it stays under. */
const LATER_FIELDS = [
  { unit: 'MONTH', separator: '-', bound: 12 },
  { unit: 'HOUR', separator: ' ', bound: 24 },
  { unit: 'MINUTE', separator: ':', bound: 60 },
  { unit: 'SECOND', separator: ':', bound: 60 },
] as const;

const isYearMonth = (unit: IntervalUnit): boolean => SIZES[unit] <= SIZES.YEAR;

export function intervalType({ from, to = from }: IntervalQualifier): IntervalType {
  const plain = (unit: IntervalUnit): IntervalType['from'] =>
    unit === 'QUARTER' ? 'MONTH' : unit === 'WEEK' ? 'DAY' : unit;
  return { kind: isYearMonth(from) ? 'INTERVAL_YEAR_MONTH' : 'INTERVAL_DAY_TIME', from: plain(from), to: plain(to) };
}

/** One of the qualifier's first unit. */
export const unitInterval = (qualifier: IntervalQualifier): Literal =>
  literal(SIZES[qualifier.from], intervalType(qualifier));

export function intervalLiteral({ text, negated, qualifier, span }: IntervalLiteral): Literal {
  const { from, to = from, leadingPrecision = 2, fractionPrecision = 6 } = qualifier;
  if (leadingPrecision < 1 || leadingPrecision > 10 || fractionPrecision > 9) {
    fail('INVALID', 'an interval has 1 to 10 leading digits, and at most 9 after the point', qualifier.span);
  }
  const later = LATER_FIELDS.filter(({ unit }) => SIZES[unit] < SIZES[from] && SIZES[unit] >= SIZES[to]);
  const fields = later.map(({ separator }) => `${separator}(\\d{1,2})`).join('');
  const fraction = to === 'SECOND' ? `(\\.\\d{0,${fractionPrecision}})?` : '';
  const [, sign, leading, ...rest] = new RegExp(`^([+-]?)(\\d+)${fields}${fraction}$`).exec(text.trim()) ?? [];
  if (leading === undefined || later.some(({ bound }, i) => Number(rest[i]) >= bound)) {
    const example = `1${later.map(({ separator }) => `${separator}02`).join('')}`;
    fail(
      'INVALID',
      `'${text}' is no interval of ${from === to ? from : `${from} TO ${to}`}`,
      span,
      `write it like '${example}'`,
    );
  }
  const digits = String(Number(leading)).length;
  // `INTERVAL 500 DAY`, without quotes, is a count of units and has no precision to keep to.
  if (digits > leadingPrecision && textOf(span).includes("'")) {
    fail(
      'INVALID',
      `${leading} has more than the ${leadingPrecision} digits that ${from} allows`,
      span,
      `write ${from}(${digits})`,
    );
  }
  const whole = later.reduce(
    (total, { unit }, i) => total + Number(rest[i]) * SIZES[unit],
    Number(leading) * SIZES[from],
  );
  const size = whole + Number((rest[later.length] ?? '.').slice(1, 4).padEnd(3, '0'));
  if (!Number.isSafeInteger(size)) fail('INVALID', 'this interval is too long', span);
  return literal((sign === '-') === negated ? size : 0 - size, intervalType(qualifier));
}
