import { fail } from '../../../support/error.ts';
import type { Call } from '../../expr/expr.ts';
import { commonType } from '../../types/coercion.ts';
import { asDecimal, MAX_PRECISION, productType, quotientType, remainderType, sumType } from '../../types/decimal.ts';
import { isApproximate, isDatetime, isInteger, isInterval, isNumeric, withoutAttribute } from '../../types/families.ts';
import type { DecimalType, SqlType } from '../../types/type.ts';
import { shift } from '../../values/fields.ts';
import {
  divideRounding,
  doubleOf,
  type Exact,
  powerOfTen,
  rescale,
  toApproximate,
  toDecimal,
  toInteger,
} from '../../values/numbers.ts';
import {
  always,
  anyNullable,
  define,
  type Form,
  firstType,
  form,
  formWith,
  literalAt,
  scalar,
  type Traits,
} from '../define.ts';
import type { Operand } from '../function.ts';
import { double, exact, long, millis, months, named, numeric, param } from '../params.ts';

/** One operation on each kind of number. */
interface Operation {
  decimalType(a: DecimalType, b: DecimalType): DecimalType;
  onIntegers(a: bigint, b: bigint): bigint;
  /** The result need only be right once rounded to `scale`. */
  onDecimals(a: Exact, b: Exact, scale: number): Exact;
  onDoubles(a: number, b: number): number;
}

const widerType = ([a, b]: readonly Operand[]): SqlType | undefined => commonType([a.type, b.type]);
const secondType = ([, second]: readonly Operand[]): SqlType => withoutAttribute(second.type);

const onNumbers = ({ decimalType, onIntegers, onDecimals, onDoubles }: Operation, integerType = widerType): Form[] => [
  formWith(
    [named('number', long), named('number', long)],
    integerType,
    ({ type }) =>
      (a, b) =>
        toInteger(onIntegers(a, b), type),
  ),
  formWith(
    [exact, exact],
    ([a, b]) => decimalType(asDecimal(a.type), asDecimal(b.type)),
    (call) => {
      const type = asDecimal(call.type);
      return (a, b) => toDecimal(onDecimals(a, b, type.scale), type);
    },
  ),
  formWith([numeric, numeric], widerType, ({ args: [left, right], type }) => (a, b) => {
    const read = (value: number | bigint, from: SqlType): number =>
      isInteger(from) ? toApproximate(Number(value), type) : doubleOf(value, from);
    return toApproximate(onDoubles(read(a, left.type), read(b, right.type)), type);
  }),
];

/** An operation that needs its decimals at one scale. */
const aligned =
  (operate: (a: bigint, b: bigint) => bigint) =>
  (a: Exact, b: Exact): Exact => {
    const scale = Math.max(a.scale, b.scale);
    return { unscaled: operate(rescale(a, scale), rescale(b, scale)), scale };
  };

const divisor = <T extends number | bigint>(value: T): T =>
  Number(value) === 0 ? fail('RUNTIME', 'division by zero') : value;

const add = (a: bigint, b: bigint): bigint => a + b;
const subtract = (a: bigint, b: bigint): bigint => a - b;
const remainder = (a: bigint, b: bigint): bigint => a % divisor(b);

export const divideDecimals = (a: Exact, b: Exact, scale: number): Exact => ({
  unscaled: divideRounding(
    a.unscaled * powerOfTen(scale + b.scale),
    divisor(b.unscaled) * powerOfTen(a.scale),
    'half-up',
  ),
  scale,
});

const datetime = param<number | bigint>('datetime', isDatetime);
const interval = param<number>('interval', isInterval);

const onTimes = (sign: 1 | -1): Form[] => [
  formWith(
    [datetime, interval],
    firstType,
    ({ args: [a, b] }) =>
      (value, amount) =>
        shift(value, a.type, sign * amount, b.type),
  ),
  ...[months, millis].map((same) => form([same, same], firstType, (a, b) => a + sign * b)),
];

/** An interval is a whole number, and never -0. */
const wholeAmount = (amount: number): number => (Number.isFinite(amount) ? Math.trunc(amount) + 0 : 0);

/** Only a decimal result that was cut down to 38 digits can overflow, which makes it NULL. */
const OPERATOR: Traits = {
  syntax: 'infix',
  nulls: 'propagating',
  isStrict: ({ type }) => type.kind !== 'DECIMAL' || type.precision < MAX_PRECISION,
  declared: anyNullable,
};

/** Floating-point division gives an infinity or NaN instead. */
function mayDivideByZero(call: Call): boolean {
  const value = literalAt(call, 1);
  return !isApproximate(call.type) && (value === undefined || (value !== null && Number(value) === 0));
}

export const PLUS = define(
  '+',
  [
    ...onNumbers({ decimalType: sumType, onIntegers: add, onDecimals: aligned(add), onDoubles: (a, b) => a + b }),
    ...onTimes(1),
    formWith(
      [interval, datetime],
      secondType,
      ({ args: [a, b] }) =>
        (amount, value) =>
          shift(value, b.type, amount, a.type),
    ),
  ],
  OPERATOR,
);

export const MINUS = define(
  '-',
  [
    ...onNumbers({
      decimalType: sumType,
      onIntegers: subtract,
      onDecimals: aligned(subtract),
      onDoubles: (a, b) => a - b,
    }),
    ...onTimes(-1),
  ],
  OPERATOR,
);

export const TIMES = define(
  '*',
  [
    ...onNumbers({
      decimalType: productType,
      onIntegers: (a, b) => a * b,
      onDecimals: (a, b) => ({ unscaled: a.unscaled * b.unscaled, scale: a.scale + b.scale }),
      onDoubles: (a, b) => a * b,
    }),
    form([interval, double], firstType, (a, b) => wholeAmount(a * b)),
    form([double, interval], secondType, (a, b) => wholeAmount(a * b)),
  ],
  OPERATOR,
);

export const DIVIDE = define(
  '/',
  [
    ...onNumbers({
      decimalType: quotientType,
      onIntegers: (a, b) => a / divisor(b),
      onDecimals: divideDecimals,
      onDoubles: (a, b) => a / b,
    }),
    form([interval, double], firstType, (a, b) => wholeAmount(a / divisor(b))),
  ],
  { ...OPERATOR, canFail: mayDivideByZero },
);

const REMAINDER: Operation = {
  decimalType: remainderType,
  onIntegers: remainder,
  onDecimals: aligned(remainder),
  onDoubles: (a, b) => a % b,
};

/** Also written `a % b`. */
export const MOD = define('MOD', onNumbers(REMAINDER, secondType).slice(0, 2), { canFail: mayDivideByZero });

const signed = param<number | bigint>('number', (type) => isNumeric(type) || isInterval(type));

export const NEGATE = define(
  '-',
  formWith([signed], firstType, ({ type }) => (value) => {
    if (isInteger(type)) return toInteger(-BigInt(value), type);
    return isInterval(type) ? wholeAmount(-Number(value)) : -value;
  }),
  { syntax: 'prefix', isInjective: always },
);

export const UNARY_PLUS = scalar('+', [signed], firstType, (value) => value, { syntax: 'prefix', isInjective: always });
