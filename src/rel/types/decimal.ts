import { type DecimalType, decimal, type SqlType } from './type.ts';

export const MAX_PRECISION = 38;
const MIN_REDUCED_SCALE = 6;

const INTEGER_DIGITS: Partial<Record<SqlType['kind'], number>> = { TINYINT: 3, SMALLINT: 5, INT: 10, BIGINT: 19 };

/** The narrowest decimal that holds every value of an exact numeric type. */
export const asDecimal = (type: SqlType): DecimalType =>
  type.kind === 'DECIMAL' ? type : decimal(INTEGER_DIGITS[type.kind] ?? MAX_PRECISION, 0);

export const scaleOf = (type: SqlType): number => (type.kind === 'DECIMAL' ? type.scale : 0);

export const wholeDigits = ({ precision, scale }: DecimalType): number => precision - scale;

/** Beyond 38 digits the fraction gives way, but keeps six. */
function fitted(whole: number, scale: number): DecimalType {
  if (whole + scale <= MAX_PRECISION) return decimal(whole + scale, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, MIN_REDUCED_SCALE)));
}

export const sumType = (a: DecimalType, b: DecimalType): DecimalType =>
  fitted(Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale));

export const productType = (a: DecimalType, b: DecimalType): DecimalType =>
  fitted(wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale);

export const quotientType = (a: DecimalType, b: DecimalType): DecimalType =>
  fitted(wholeDigits(a) + b.scale, Math.max(MIN_REDUCED_SCALE, a.scale + b.precision + 1));

export const remainderType = (a: DecimalType, b: DecimalType): DecimalType =>
  fitted(Math.min(wholeDigits(a), wholeDigits(b)), Math.max(a.scale, b.scale));

/** The decimal that holds every value of both, even if that takes more than 38 digits. */
export function coveringType(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale);
  return decimal(Math.max(wholeDigits(a), wholeDigits(b)) + scale, scale);
}

/** The common type of two decimals. Whole digits are kept before those of the fraction. */
export function commonDecimalType(a: DecimalType, b: DecimalType): DecimalType {
  const covering = coveringType(a, b);
  return covering.precision <= MAX_PRECISION ? covering : decimal(MAX_PRECISION, MAX_PRECISION - wholeDigits(covering));
}
