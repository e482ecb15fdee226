// Java's Formatter, for the conversions of strings and numbers.
import { unsupported } from '../../../support/error.ts';
import { sum } from '../../../support/lists.ts';
import { INTEGER_BITS, isApproximate, isInteger, isNumeric } from '../../types/families.ts';
import { type SqlType, STRING } from '../../types/type.ts';
import { abs, type Exact, exactOf, formatExact, parseExact, rescale } from '../../values/numbers.ts';
import { formatValue } from '../../values/text.ts';
import type { Row, Value } from '../../values/value.ts';
import type { Zoned } from '../../values/zones.ts';
import { always, define, form, mayBeInvalid } from '../define.ts';
import { any, named, orNull, type Param, repeated, text } from '../params.ts';
import { building, lengthOfValue } from '../work.ts';

interface Argument {
  readonly value: NonNullable<Value>;
  readonly type: SqlType;
  readonly zone: Zoned;
}

interface Specifier {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly conversion: string;
}

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d{1,6})?(?:\.(\d{1,3}))?([a-z%])?/gi;
const UNSUPPORTED_CONVERSION = /[aght]/i;

/** Undefined where Java would throw, as for a conversion that does not fit its argument. */
function format(pattern: string, args: readonly (Argument | null)[]): string | undefined {
  let [next, last, isValid] = [0, -1, true];
  const result = pattern.replace(SPECIFIER, (_, position, flags, width = 0, precision, letter = '') => {
    if (UNSUPPORTED_CONVERSION.test(letter)) unsupported(`%${letter} in PRINTF`);
    const specifier = {
      flags,
      width: Number(width),
      precision: precision && Number(precision),
      conversion: letter.toLowerCase(),
    };
    if (letter === 'n' || letter === '%') return justified(letter === 'n' ? '\n' : '%', specifier);
    if (!flags.includes('<')) last = position ? position - 1 : next++;
    const converted = last in args ? convert(args[last], specifier) : undefined;
    isValid &&= converted !== undefined;
    return justified((letter === specifier.conversion ? converted : converted?.toUpperCase()) ?? '', specifier);
  });
  return isValid ? result : undefined;
}

const justified = (string: string, { flags, width }: Specifier): string =>
  flags.includes('-') ? string.padEnd(width) : string.padStart(width);

function convert(arg: Argument | null, specifier: Specifier): string | undefined {
  const { conversion, precision, flags } = specifier;
  if (conversion === 'b') return String(arg !== null && arg.value !== false).slice(0, precision);
  if (arg === null) return /[scdoxef]/.test(conversion) ? 'null'.slice(0, precision) : undefined;
  const { value, type, zone } = arg;
  if (conversion === 's')
    return (typeof value === 'boolean' ? String(value) : formatValue(value, type, zone)).slice(0, precision);
  if (!isNumeric(type) || (typeof value !== 'number' && typeof value !== 'bigint')) return undefined;
  if (conversion === 'e' || conversion === 'f') return isInteger(type) ? undefined : fractional(value, type, specifier);
  if (!isInteger(type) || precision !== undefined) return undefined;
  if (conversion === 'd') return signed(value < 0, String(abs(BigInt(value))), specifier);
  if (conversion === 'c') return value >= 0 && value <= 0x10ffff ? String.fromCodePoint(Number(value)) : undefined;
  if (conversion !== 'x' && conversion !== 'o') return undefined;
  const digits = BigInt.asUintN(INTEGER_BITS[type.kind] ?? 64, BigInt(value)).toString(conversion === 'x' ? 16 : 8);
  return zeroPadded(flags.includes('#') ? (conversion === 'x' ? '0x' : '0') : '', digits, specifier);
}

/** Java rounds a double's shortest decimal form, so 1.005 goes up. */
function fractional(value: number | bigint, type: SqlType, specifier: Specifier): string {
  const { conversion, precision = 6 } = specifier;
  const number = isApproximate(type) ? parseExact(String(value)) : exactOf(value, type);
  if (!number) return String(value);
  const size = { ...number, unscaled: abs(number.unscaled) };
  const digits = conversion === 'e' ? scientific(size, precision) : fixed(size, precision);
  return signed(value < 0 || Object.is(value, -0), digits, specifier);
}

const fixed = (number: Exact, scale: number): string => formatExact({ unscaled: rescale(number, scale), scale });

function scientific({ unscaled, scale }: Exact, precision: number): string {
  const places = String(unscaled).length - 1;
  const carry = fixed({ unscaled, scale: places }, precision).startsWith('10') ? 1 : 0;
  const exponent = unscaled === 0n ? 0 : places + carry - scale;
  const mantissa = fixed({ unscaled, scale: places + carry }, precision);
  return `${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

function signed(isNegative: boolean, digits: string, specifier: Specifier): string {
  const { flags } = specifier;
  const grouped = flags.includes(',')
    ? digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','))
    : digits;
  if (isNegative && flags.includes('(')) return zeroPadded('(', `${grouped})`, specifier);
  return zeroPadded(isNegative ? '-' : (/[+ ]/.exec(flags)?.[0] ?? ''), grouped, specifier);
}

const zeroPadded = (prefix: string, digits: string, { flags, width }: Specifier): string =>
  prefix + digits.padStart(flags.includes('0') ? width - prefix.length : 0, '0');

const argument: Param<Argument> = {
  ...any,
  read: (value, type, zone) => ({ value: any.read(value, type, zone), type, zone }),
};
const pattern = named('format', text);

const isSupported = (source: string): boolean =>
  [...source.matchAll(SPECIFIER)].every((match) => !UNSUPPORTED_CONVERSION.test(match[5] ?? ''));

/** Any specifier may print any argument, and a number has at most some hundreds of digits. */
function longestResult([source, ...args]: Row): number {
  const longest = 400 + lengthOfValue(args);
  const specifiers = [...String(source).matchAll(SPECIFIER)];
  return sum(specifiers, ([, , , width = 0, precision = 0]) => longest + Number(width) + Number(precision));
}

export const PRINTF = define(
  'PRINTF',
  [
    form([pattern], STRING, (source) => format(source, []) ?? null),
    form([pattern, repeated(orNull(argument))], STRING, (source, args) => format(source, args) ?? null),
  ],
  { nulls: always, canFail: (call) => mayBeInvalid(call, 0, isSupported), ...building(longestResult) },
);
