import { fail } from '../../../support/error.ts';
import { MAX_PRECISION, scaleOf, wholeDigits } from '../../types/decimal.ts';
import { isApproximate, isExact, isInteger } from '../../types/families.ts';
import { BYTES, char, DOUBLE, decimal, INT, type SqlType, STRING } from '../../types/type.ts';
import { encodeUtf8, parseHex, toHex } from '../../values/bytes.ts';
import {
  abs,
  type Exact,
  exactOf,
  parseExact,
  type Rounding,
  rescale,
  toApproximate,
  toDecimal,
  toInteger,
} from '../../values/numbers.ts';
import type { Value } from '../../values/value.ts';
import {
  anyNullable,
  define,
  type Form,
  firstType,
  form,
  formWith,
  literalAt,
  PARTIAL,
  scalar,
  type Traits,
} from '../define.ts';
import type { Operand, ScalarFunction } from '../function.ts';
import { double, exact, integer, long, named, numeric, optional, param, text } from '../params.ts';

const approximate = param<number>('number', isApproximate);

const fromExact = (number: Exact, type: SqlType): Value =>
  type.kind === 'DECIMAL' ? toDecimal(number, type) : toInteger(rescale(number, 0), type);

/** A function that keeps its argument's type. */
const onNumber = (
  onExact: (number: Exact) => Exact,
  onDouble: (number: number) => number,
  result = firstType,
): Form[] => [
  formWith(
    [exact],
    result,
    ({ type }) =>
      (number) =>
        fromExact(onExact(number), type),
  ),
  form([approximate], firstType, onDouble),
];

const ABS = define(
  'ABS',
  onNumber(({ unscaled, scale }) => ({ unscaled: abs(unscaled), scale }), Math.abs),
);

/** A decimal without whole digits has no room for 1, so its sign is NULL. */
const SIGN = define(
  'SIGN',
  onNumber(({ unscaled }) => ({ unscaled: BigInt(Math.sign(Number(unscaled))), scale: 0 }), Math.sign),
  {
    nulls: 'propagating',
    isStrict: ({ type }) => type.kind !== 'DECIMAL' || wholeDigits(type) > 0,
    declared: anyNullable,
  },
);

const wholeType = ([{ type }]: readonly Operand[]): SqlType =>
  type.kind === 'DECIMAL' ? decimal(type.precision, 0) : type;

/** The numeric forms of FLOOR and CEIL. */
export const toWhole = (rounding: 'floor' | 'ceiling'): Form[] =>
  onNumber(
    (number) => ({ unscaled: rescale(number, 0, rounding), scale: 0 }),
    rounding === 'floor' ? Math.floor : Math.ceil,
    wholeType,
  );

/** No number has digits further than this from its point. */
const MAX_PLACES = 400;

function toPlaces(number: Exact, places: number, rounding: Rounding): Exact {
  const scale = Math.max(-MAX_PLACES, Math.min(places, number.scale));
  return { unscaled: rescale(number, scale, rounding), scale };
}

/** A decimal that loses places gains a digit, which rounding up may need. */
function roundedType([{ type }, places]: readonly Operand[]): SqlType {
  if (type.kind !== 'DECIMAL' || (places && typeof places.value !== 'number')) return type;
  const scale = Number(places?.value ?? 0);
  if (scale >= type.scale) return type;
  if (scale < 0) return decimal(Math.min(MAX_PRECISION, wholeDigits(type) + 1), 0);
  return decimal(wholeDigits(type) + 1 + scale, scale);
}

function rounder(name: string, rounding: Rounding): ScalarFunction {
  const round = formWith(
    [numeric, optional(named('places', integer))],
    roundedType,
    ({ args: [arg], type }) =>
      (value, places = 0) => {
        if (isExact(type)) return fromExact(toPlaces(exactOf(value, arg.type), places, rounding), type);
        const number = parseExact(String(value));
        if (!number) return value;
        const { unscaled, scale } = toPlaces(number, places, rounding);
        return toApproximate(Number(`${unscaled}e${-scale}`), type);
      },
  );
  return define(name, round, {
    nulls: 'propagating',
    isStrict: ({ args: [arg], type }) => type.kind !== 'DECIMAL' || scaleOf(arg.type) > type.scale,
    declared: anyNullable,
  });
}

const onDouble = (name: string, evaluate: (value: number) => number): ScalarFunction =>
  scalar(name, [double], DOUBLE, evaluate);

const NATIVE = [
  'exp',
  'sqrt',
  'log2',
  'log10',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
] as const;

const unsigned = (value: bigint, radix: number): string => BigInt.asUintN(64, value).toString(radix).toUpperCase();

const bounded = (fraction: number, bound: number): number =>
  bound > 0 ? Math.floor(fraction * bound) : fail('RUNTIME', `RAND_INTEGER needs a positive bound, not ${bound}`);

/** A linear congruential generator, started by the first seed it is given, so that a seeded run can be repeated. */
function seeded(): (seed: number) => number {
  let state: bigint | undefined;
  return (seed) => {
    state = BigInt.asUintN(64, (state ?? BigInt(seed)) * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 11n) / 2 ** 53;
  };
}

const RANDOM: Traits = { determinism: 'per-row' };
const seed = named('seed', integer);
const bound = param<number>('bound', (type) => isInteger(type) && type.kind !== 'BIGINT');

const RAND = define(
  'RAND',
  [formWith([], DOUBLE, (_, runtime) => () => runtime.random()), formWith([seed], DOUBLE, seeded)],
  RANDOM,
);

const RAND_INTEGER = define(
  'RAND_INTEGER',
  [
    formWith([bound], INT, (_, runtime) => (limit) => bounded(runtime.random(), limit)),
    formWith([seed, bound], INT, () => {
      const next = seeded();
      return (start, limit) => bounded(next(start), limit);
    }),
  ],
  { ...RANDOM, canFail: (call) => !(Number(literalAt(call, -1)) > 0) },
);

const UUID = define(
  'UUID',
  formWith([], char(36), (_, runtime) => () => {
    const digit = (place: string): string =>
      (place === 'y' ? 8 + bounded(runtime.random(), 4) : bounded(runtime.random(), 16)).toString(16);
    return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, digit);
  }),
  RANDOM,
);

/** A lone first digit stands for a zero byte, as in Flink. */
const unhex = (digits: string): Value =>
  /[^\da-f]/i.test(digits) ? null : (parseHex(digits.length % 2 ? `00${digits.slice(1)}` : digits) ?? null);

export const POWER = scalar('POWER', [double, double], DOUBLE, Math.pow);

export const MATH_FUNCTIONS: readonly ScalarFunction[] = [
  ABS,
  SIGN,
  rounder('ROUND', 'half-up'),
  rounder('TRUNCATE', 'down'),
  POWER,
  onDouble('LN', Math.log),
  define('LOG', [
    form([double], DOUBLE, Math.log),
    form([named('base', double), double], DOUBLE, (base, x) => Math.log(x) / Math.log(base)),
  ]),
  ...NATIVE.map((name) => onDouble(name.toUpperCase(), Math[name])),
  onDouble('COT', (x) => 1 / Math.tan(x)),
  scalar('ATAN2', [double, double], DOUBLE, Math.atan2),
  onDouble('DEGREES', (x) => x * (180 / Math.PI)),
  onDouble('RADIANS', (x) => x * (Math.PI / 180)),
  scalar('PI', [], DOUBLE, () => Math.PI, { syntax: 'niladic' }),
  scalar('E', [], DOUBLE, () => Math.E),
  RAND,
  RAND_INTEGER,
  UUID,
  scalar('BIN', [long], STRING, (value) => unsigned(value, 2)),
  define('HEX', [
    form([long], STRING, (value) => unsigned(value, 16)),
    form([text], STRING, (string) => toHex(encodeUtf8(string)).toUpperCase()),
  ]),
  scalar('UNHEX', [text], BYTES, unhex, PARTIAL),
];
