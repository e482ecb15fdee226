// Flink's arithmetic: integers wrap around and divide to integers, decimals are exact, and division by zero fails.
import type { Call } from '../../rel/expr/expr.ts';
import { MINUS, PLUS, TIMES } from '../../rel/functions/scalar/arithmetic.ts';
import { asDecimal, MAX_PRECISION, scaleOf, wholeDigits } from '../../rel/types/decimal.ts';
import { isApproximate, isDatetime, isInteger, isInterval } from '../../rel/types/families.ts';
import { type DecimalType, DOUBLE, decimal, type SqlType } from '../../rel/types/type.ts';
import { formatExact, powerOfTen } from '../../rel/values/numbers.ts';
import { bare, caseOf, type Sql } from '../sql/block.ts';
import { amountOf, intervalOf, shifted } from './moments.ts';
import { duckdbType } from './text.ts';
import { once, type Site, type Translation, type Translations, typed, widened, wrapped } from './translation.ts';

/** Up to this many digits DuckDB keeps a result in 64 bits, and fails if it needs more. */
export const NARROW_DIGITS = 18;

/** A decimal that does not fit its type is NULL. Without the `+`, DuckDB drops the cast from a comparison. */
export const fitted = (sql: Sql, type: SqlType): Sql => `(+TRY_CAST(${bare(sql)} AS ${duckdbType(type)}))`;

/** A DOUBLE that is too large becomes an infinity. */
export const asFloat = (site: Site, double: Sql): Sql =>
  site.sharing([double], (x) => `coalesce(TRY_CAST(${x} AS FLOAT), CAST(${x} * CAST('inf' AS DOUBLE) AS FLOAT))`);

/** The digits of an exact number as a HUGEINT. */
function unscaled(sql: Sql, type: SqlType): Sql {
  const { precision, scale } = asDecimal(type);
  if (scale === 0) return `CAST(${bare(sql)} AS HUGEINT)`;
  if (precision + scale >= MAX_PRECISION) return `CAST(replace(CAST(${bare(sql)} AS VARCHAR), '.', '') AS HUGEINT)`;
  return `CAST(${typed(sql, decimal(MAX_PRECISION, scale))} * ${powerOfTen(scale)} AS HUGEINT)`;
}

/** The decimal that has these digits. */
function scaled(digits: Sql, type: DecimalType): Sql {
  const { scale } = type;
  const whole = fitted(digits, decimal(MAX_PRECISION, 0));
  return fitted(
    scale > 0 ? `(${whole} * ${typed(`'${formatExact({ unscaled: 1n, scale })}'`, decimal(scale, scale))})` : whole,
    type,
  );
}

/** DuckDB divides decimals as doubles, so this divides their digits, and rounds half up. */
export function quotient(site: Site, a: Sql, aType: SqlType, b: Sql, bType: SqlType, type: DecimalType): Sql {
  const shift = type.scale + scaleOf(bType) - scaleOf(aType);
  if (Math.abs(shift) > MAX_PRECISION) site.refuse('of decimals with so many places');
  const times = (sql: Sql, exponent: number): Sql => (exponent > 0 ? `(${sql} * ${powerOfTen(exponent)})` : sql);
  const digits = site.sharing(
    [times(unscaled(a, aType), shift), times(unscaled(b, bType), -shift)],
    (n, d) => `((${n} + sign(${n}) * (abs(${d}) // 2)) // ${d})`,
  );
  return scaled(digits, type);
}

/** Whether it is a sum, difference or product of decimals that needs no rounding. */
export function keepsAllPlaces({ fn, args, type }: Call): boolean {
  if (type.kind !== 'DECIMAL' || (fn !== PLUS && fn !== MINUS && fn !== TIMES)) return false;
  const [a, b] = args.map((arg) => scaleOf(arg.type));
  return type.scale === (fn === TIMES ? a + b : Math.max(a, b));
}

/** A product that loses `dropped` places. Its factors are cut in two, since the exact one would not fit a HUGEINT. */
function roundedProduct(site: Site, a: Sql, b: Sql, dropped: number, type: DecimalType): Sql {
  const [p, q] = [Math.ceil(dropped / 2), Math.floor(dropped / 2)].map(powerOfTen);
  const digits = once([unscaled(a, site.typeAt(0)), unscaled(b, site.typeAt(1))], (x, y) => {
    const [left, right] = [`(${x} // ${p}) * (${y} % ${q})`, `(${x} % ${p}) * (${y} // ${q})`];
    const rest = `${left} % ${q} * ${p} + ${right} % ${p} * ${q} + (${x} % ${p}) * (${y} % ${q})`;
    const carry = `(${rest} + sign(${x}) * sign(${y}) * ${(p * q) / 2n}) // ${p * q}`;
    return `((${x} // ${p}) * (${y} // ${q}) + ${left} // ${q} + ${right} // ${p} + ${carry})`;
  });
  return scaled(digits, type);
}

function onDecimals(site: Site, operator: string, a: Sql, b: Sql): Sql {
  const [left, right, type] = [site.typeAt(0), site.typeAt(1), site.type].map(asDecimal);
  const dropped = left.scale + right.scale - type.scale;
  if (operator === '*' && left.scale + right.scale > NARROW_DIGITS && dropped > 0 && dropped < MAX_PRECISION)
    return roundedProduct(site, a, b, dropped, type);
  if (operator === '*' && left.scale + right.scale > MAX_PRECISION) site.refuse('of decimals with so many places');
  const needsRoom = type.precision > NARROW_DIGITS && Math.max(left.precision, right.precision) <= NARROW_DIGITS;
  const first = needsRoom ? typed(a, decimal(NARROW_DIGITS + 1, left.scale)) : a;
  const result = `(${first} ${operator} ${b})`;
  return type.precision < MAX_PRECISION ? result : fitted(result, type);
}

function onNumbers(site: Site, operator: string, a: Sql, b: Sql): Sql {
  const { type } = site;
  if (isInteger(type)) return wrapped(`(${widened(a, type)} ${operator} ${b})`, type);
  if (type.kind === 'DECIMAL') return onDecimals(site, operator, a, b);
  // A FLOAT with a DOUBLE is a FLOAT, but is rounded to one only at the end.
  const working = site.args.some((arg) => arg.type.kind === 'DOUBLE') ? DOUBLE : type;
  const [x, y] = [a, b].map((sql, i) => (site.typeAt(i).kind === working.kind ? sql : typed(sql, working)));
  return working.kind === type.kind ? `(${x} ${operator} ${y})` : asFloat(site, `(${x} ${operator} ${y})`);
}

const additive =
  (operator: '+' | '-'): Translation =>
  (site, a, b) => {
    const [left, right] = [site.typeAt(0), site.typeAt(1)];
    if (isDatetime(left)) return shifted(site, a, left, operator, b, right);
    if (isDatetime(right)) return shifted(site, b, right, operator, a, left);
    return isInterval(left) ? `(${a} ${operator} ${b})` : onNumbers(site, operator, a, b);
  };

const scaledInterval = (interval: Sql, operator: string, factor: Sql, type: SqlType): Sql =>
  intervalOf(`CAST(trunc(${amountOf(interval, type)} ${operator} ${typed(factor, DOUBLE)}) AS BIGINT)`, type);

/** DuckDB would give NULL. */
const checkingDivisor =
  (divide: Translation): Translation =>
  (site, a, b) => {
    if (isApproximate(site.type) || Number(site.valueAt(1) ?? 0) !== 0) return divide(site, a, b);
    return site.sharing([a, b], (x, y) =>
      caseOf(`${y} = 0 AND ${x} IS NOT NULL`, site.raise('division by zero'), divide(site, x, y)),
    );
  };

const divide: Translation = (site, a, b) => {
  const { type } = site;
  if (isInterval(type)) return scaledInterval(a, '/', b, type);
  if (type.kind === 'DECIMAL') return quotient(site, a, site.typeAt(0), b, site.typeAt(1), type);
  if (!isInteger(type)) return onNumbers(site, '/', a, b);
  return Number(site.valueAt(1)) > 0 ? `(${a} // ${b})` : wrapped(`(${widened(a, type)} // ${b})`, type);
};

const remainder: Translation = (site, a, b) => {
  if (isInteger(site.type)) return `(${Number(site.valueAt(1)) > 0 ? a : widened(a, site.typeAt(0))} % ${b})`;
  const types = [site.typeAt(0), site.typeAt(1)].map(asDecimal);
  const scale = Math.max(...types.map(scaleOf));
  const common = decimal(Math.min(MAX_PRECISION, Math.max(...types.map(wholeDigits)) + scale), scale);
  return `(${typed(a, common)} % ${typed(b, common)})`;
};

export const ARITHMETIC: Translations = {
  '+': (site, a, b) => (b ? additive('+')(site, a, b) : a),
  '-': (site, a, b) => {
    if (b) return additive('-')(site, a, b);
    return isInteger(site.type) ? wrapped(`(-${widened(a, site.type)})`, site.type) : `(-${a})`;
  },
  '*': (site, a, b) => {
    if (!isInterval(site.type)) return onNumbers(site, '*', a, b);
    return isInterval(site.typeAt(0)) ? scaledInterval(a, '*', b, site.type) : scaledInterval(b, '*', a, site.type);
  },
  '/': checkingDivisor(divide),
  MOD: checkingDivisor(remainder),
};
