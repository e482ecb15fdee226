import { scaleOf } from '../types/decimal.ts';
import { INTEGER_BITS } from '../types/families.ts';
import type { DecimalType, SqlType } from '../types/type.ts';

/** An exact number: `unscaled` times 10 to the power of minus `scale`. */
export interface Exact {
  readonly unscaled: bigint;
  readonly scale: number;
}

export type Rounding = 'half-up' | 'down' | 'floor' | 'ceiling';

export const powerOfTen = (exponent: number): bigint => 10n ** BigInt(exponent);

export const abs = (value: bigint): bigint => (value < 0n ? -value : value);

export function divideRounding(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const [quotient, remainder] = [dividend / divisor, dividend % divisor];
  if (remainder === 0n || rounding === 'down') return quotient;
  const away = dividend < 0n === divisor < 0n ? 1n : -1n;
  const goesAway =
    rounding === 'half-up' ? 2n * abs(remainder) >= abs(divisor) : away > 0n === (rounding === 'ceiling');
  return goesAway ? quotient + away : quotient;
}

/** The unscaled value of the number at another scale. */
export function rescale({ unscaled, scale }: Exact, newScale: number, rounding: Rounding = 'half-up'): bigint {
  if (newScale === scale) return unscaled;
  if (newScale > scale) return unscaled * powerOfTen(newScale - scale);
  return divideRounding(unscaled, powerOfTen(scale - newScale), rounding);
}

/** The number as a value of a decimal type. One that does not fit is NULL. */
export function toDecimal(number: Exact, { precision, scale }: DecimalType): bigint | null {
  const unscaled = rescale(number, scale);
  return abs(unscaled) < powerOfTen(precision) ? unscaled : null;
}

/** The number as a value of an integer type. One that does not fit wraps around. */
export function toInteger(number: bigint, { kind }: SqlType): number | bigint {
  const wrapped = BigInt.asIntN(INTEGER_BITS[kind] ?? 64, number);
  return kind === 'BIGINT' ? wrapped : Number(wrapped);
}

/** The number as a value of FLOAT or DOUBLE. */
export const toApproximate = (number: number, { kind }: SqlType): number =>
  kind === 'FLOAT' ? Math.fround(number) : number;

export const exactOf = (value: number | bigint, type: SqlType): Exact => ({
  unscaled: BigInt(value),
  scale: scaleOf(type),
});

/** The double nearest to a value of any numeric type. */
export const doubleOf = (value: number | bigint, type: SqlType): number =>
  type.kind === 'DECIMAL' ? Number(`${value}e${-type.scale}`) : Number(value);

/** No double has an exponent beyond this, and a larger one would take long to expand. */
const MAX_EXPONENT = 1000;

export function parseExact(text: string): Exact | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (!(whole || fraction) || Math.abs(Number(exponent)) > MAX_EXPONENT) return undefined;
  return { unscaled: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

export function formatExact({ unscaled, scale }: Exact): string {
  const digits = String(abs(unscaled)).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

/** The double with the fewest digits that rounds to the same FLOAT. */
export function shortestFloat(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Object.is(Math.fround(candidate), value)) return candidate;
  }
  return value;
}

/** As Java prints a double: 1.0, 0.001, 1.0E7. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7) return withPoint(String(value));
  const [mantissa, exponent] = value.toExponential().split('e');
  return `${withPoint(mantissa)}E${Number(exponent)}`;
}
