import type { Call, Expr } from '../../rel/expr/expr.ts';
import { commonType } from '../../rel/types/coercion.ts';
import { asDecimal, MAX_PRECISION, productType, remainderType, sumType, wholeDigits } from '../../rel/types/decimal.ts';
import { isApproximate, isInteger } from '../../rel/types/families.ts';
import { type DecimalType, decimal, INT, type SqlType, timestamp } from '../../rel/types/type.ts';
import { MILLIS_PER_DAY } from '../../rel/values/datetime.ts';
import { OPERATORS } from './names.ts';
import { castTerm, constant, converted, int, type Site, type Term } from './terms.ts';
import { INTERVAL_PRECISION, nullabilityOf, writeInterval } from './types.ts';

export const extensionFor = (type: SqlType): string =>
  isInteger(type) || isApproximate(type) ? 'arithmetic' : 'arithmetic_decimal';

export function arithmetic(site: Site, { fn, args, type }: Call): Term {
  const { functions } = site;
  const overflow: Record<string, string> = isInteger(type) ? { overflow: 'SILENT' } : {};
  if (args.length === 1) {
    const term = site.write(args[0]);
    if (fn.name === '+') return term;
    return type.kind === 'DECIMAL'
      ? negated(site, term, type)
      : functions.call('arithmetic/negate', [term], type, overflow);
  }
  const id = String(OPERATORS.get(fn.name));
  if (type.kind !== 'DECIMAL') {
    const common = fn.name === 'MOD' ? (commonType(args.map((arg) => arg.type)) ?? type) : type;
    const options = fn.name === 'MOD' ? { ...overflow, division_type: 'TRUNCATE' } : overflow;
    return functions.call(id, site.as(args, common), common, options);
  }
  const [given, b] = args.map((arg) => asDecimal(arg.type));
  const a = fn.name === '/' && functions.isPortable ? dividendType(given, b, type.scale) : given;
  const standard = ({ '*': productType, '/': standardQuotient, MOD: remainderType }[fn.name] ?? sumType)(a, b);
  const terms = [...site.as([args[0]], a), ...site.as([args[1]], b)];
  const term = functions.call(id.replace('/', '_decimal/'), terms, standard);
  // These are the results for which engines choose scales of their own.
  return fn.name === '/' || standard.precision === MAX_PRECISION ? castTerm(term, type) : term;
}

/** The standard negates no decimal. It subtracts one from 0, but would round one of 38 digits and many places. */
function negated({ functions }: Site, term: Term, type: DecimalType): Term {
  const difference = sumType(type, type);
  return difference.scale === type.scale
    ? functions.call('arithmetic_decimal/subtract', [constant(0n, type), term], difference)
    : functions.call('/negate', [term], type);
}

/** A date or a timestamp, plus or minus an interval. */
export function shifted(site: Site, { fn, args, type }: Call): Term | undefined {
  const [moment, amount] = args[0].type.kind === type.kind ? args : args.toReversed();
  if (!'+-'.includes(fn.name) || (type.kind !== 'DATE' && type.kind !== 'TIMESTAMP')) return undefined;
  const isMonths = amount.type.kind === 'INTERVAL_YEAR_MONTH';
  const isWholeDays = amount.kind === 'Literal' && Number(amount.value) % MILLIS_PER_DAY === 0;
  if (type.kind === 'DATE' && !isMonths && !isWholeDays) return undefined;
  // In the standard a sum is never a date, and an interval of days has the precision of its timestamp.
  const precision = Math.max(INTERVAL_PRECISION, 'precision' in type ? type.precision : 0);
  const keepsType = type.kind === 'DATE' ? fn.name === '-' : isMonths;
  const result = keepsType ? type : timestamp(precision);
  const interval = isMonths ? site.write(amount) : withPrecision(site, amount, precision);
  const terms = [converted(site.write(moment), result), interval];
  return site.functions.call(`datetime/${fn.name === '+' ? 'add' : 'subtract'}`, terms, result);
}

function withPrecision(site: Site, interval: Expr, precision: number): Term {
  const term = site.write(interval);
  if (precision === INTERVAL_PRECISION) return term;
  if (interval.kind === 'Literal' && interval.value !== null)
    return { ...term, json: { literal: writeInterval(Number(interval.value), precision) } };
  const type = { intervalDay: { precision, nullability: nullabilityOf(term) } };
  return { ...term, json: { cast: { type, input: term.json, failureBehavior: 'FAILURE_BEHAVIOR_THROW_EXCEPTION' } } };
}

export function rounded(site: Site, { fn, args: [number, places] }: Call): Term {
  const term = site.write(number);
  const { type } = term;
  const id = `rounding${type.kind === 'DECIMAL' ? '_decimal' : ''}/${fn.name.toLowerCase()}`;
  const widened = (scale?: number): SqlType =>
    type.kind === 'DECIMAL'
      ? decimal(Math.min(MAX_PRECISION, type.precision + 1 - (scale === 0 ? type.scale : 0)), scale ?? type.scale)
      : type;
  if (fn.name !== 'ROUND') return isInteger(type) ? term : site.functions.call(id, [term], widened(0));
  const digits = places ? site.as([places], INT) : [int(0)];
  return site.functions.call(id, [term, ...digits], widened(), { rounding: 'TIE_AWAY_FROM_ZERO' });
}

/**
 * Some engines give a quotient little more than its dividend's places, so the dividend gets the quotient's. Only where
 * the standard's quotient then has as many more as the divisor has digits: with those, rounding twice changes nothing.
 */
function dividendType(a: DecimalType, b: DecimalType, scale: number): DecimalType {
  const wider = decimal(wholeDigits(a) + scale, scale);
  return scale > a.scale && standardQuotient(wider, b).scale >= scale + b.precision ? wider : a;
}

/** It has Flink's scale before either is cut down to 38 digits, and more whole digits. */
const standardQuotient: typeof sumType = (a, b) => {
  const [whole, scale] = [a.precision - a.scale + b.precision, Math.max(6, a.scale + b.precision + 1)];
  return whole + scale <= MAX_PRECISION
    ? decimal(whole + scale, scale)
    : decimal(MAX_PRECISION, Math.max(MAX_PRECISION - whole, 6));
};
