import { fail } from '../../../support/error.ts';
import { sum } from '../../../support/lists.ts';
import { bigintLiteral, caseWhen, cast, coalesce, coerce, intLiteral, isNotNull } from '../../expr/build.ts';
import type { Expr } from '../../expr/expr.ts';
import { MAX_PRECISION } from '../../types/decimal.ts';
import { isApproximate } from '../../types/families.ts';
import { arrayOf, BIGINT, decimal, type SqlType } from '../../types/type.ts';
import { exactOf, toApproximate, toDecimal, toInteger } from '../../values/numbers.ts';
import { countValues, extremeOf, type Row, type Value } from '../../values/value.ts';
import { anyNullable, describeSignatures, firstType, never, type ResultRule, resolveBy } from '../define.ts';
import type { AggregateFunction, Operand } from '../function.ts';
import { any, constant, numeric, optional, ordered, type Param, text } from '../params.ts';
import { divideDecimals } from '../scalar/arithmetic.ts';

interface AggregateTraits extends Partial<Omit<AggregateFunction, 'name' | 'resolve' | 'evaluate'>> {
  /** Whether Flink declares the result nullable for a group that has a row. By default, if an argument is. */
  readonly declared?: (operands: readonly Operand[]) => boolean;
}

/** `values` holds the first argument of each row that counts, of which there is at least one. */
type Fold = (
  values: Row,
  group: { readonly rows: readonly Row[]; readonly argumentTypes: readonly SqlType[]; readonly type: SqlType },
) => Value;

/** By default an aggregate skips NULLs, is NULL for no rows, and does not care about their order. */
export function defineAggregate(
  name: string,
  params: readonly Param<unknown>[],
  result: ResultRule,
  fold: Fold,
  { declared = anyNullable, ...traits }: AggregateTraits = {},
): AggregateFunction {
  const signatures = [{ params, result }];
  const fn: AggregateFunction = {
    name,
    signature: describeSignatures(name, signatures),
    resolve: (operands) => resolveBy(signatures, operands, declared),
    onEmpty: () => null,
    nullResult: 'on-empty',
    ignoresNulls: true,
    ignoresDuplicates: false,
    orderSensitive: false,
    canFail: false,
    evaluate: (allRows, argumentTypes, type) => {
      const rows = fn.ignoresNulls ? allRows.filter(([first]) => first !== null) : allRows;
      return rows.length === 0
        ? fn.onEmpty(type)
        : fold(
            rows.map(([first]) => first),
            { rows, argumentTypes, type },
          );
    },
    ...traits,
  };
  return fn;
}

const itself = ([arg]: readonly Expr[], type: SqlType): Expr => cast(arg, type);

/** Without arguments it is COUNT(*).  */
export const COUNT: AggregateFunction = defineAggregate(
  'COUNT',
  [optional(any)],
  BIGINT,
  (values) => BigInt(values.length),
  {
    declared: never,
    signature: 'COUNT(*)\nCOUNT(value...)',
    onEmpty: () => 0n,
    nullResult: 'never',
    accumulators: ['count'],
    rollup: () => SUM0,
    ofOneRow: ([arg]) => (arg ? caseWhen(isNotNull(arg), bigintLiteral(1), bigintLiteral(0)) : bigintLiteral(1)),
  },
);

/** The accumulators of a call. Flink counts rows with another than it counts values with. */
export const accumulatorsOf = (fn: AggregateFunction, args: readonly unknown[]): readonly string[] | undefined =>
  fn === COUNT && args.length === 0 ? ['count1'] : fn.accumulators;

const exactSum = (values: Row): bigint =>
  values.reduce<bigint>((total, value) => total + BigInt(value as number | bigint), 0n);

/** Integers wrap around. Decimals stay exact, even beyond 38 digits, so that the order of rows never matters. */
const sumOf: Fold = (values, { type }) => {
  if (isApproximate(type))
    return values.reduce<number>((total, value) => toApproximate(total + Number(value), type), 0);
  return type.kind === 'DECIMAL' ? exactSum(values) : toInteger(exactSum(values), type);
};

const sumType = ([{ type }]: readonly Operand[]): SqlType =>
  type.kind === 'DECIMAL' ? decimal(MAX_PRECISION, type.scale) : type;

export const SUM: AggregateFunction = defineAggregate('SUM', [numeric], sumType, sumOf, {
  accumulators: ['sum'],
  rollup: () => SUM,
  ofOneRow: itself,
});

/** SUM, but 0 where that is NULL. */
export const SUM0: AggregateFunction = defineAggregate('$SUM0', [numeric], sumType, sumOf, {
  declared: never,
  onEmpty: ({ kind }) => (kind === 'BIGINT' || kind === 'DECIMAL' ? 0n : 0),
  nullResult: 'never',
  accumulators: ['sum'],
  rollup: () => SUM0,
  ofOneRow: (args, type) => coalesce(itself(args, type), coerce(intLiteral(0), type)),
});

export const averageType = ([{ type }]: readonly Operand[]): SqlType =>
  type.kind === 'DECIMAL' ? decimal(MAX_PRECISION, Math.max(6, type.scale)) : type;

/** The average of integers is an integer, rounded toward zero. That of decimals gains places, and so can overflow. */
export const AVG = defineAggregate(
  'AVG',
  [numeric],
  averageType,
  (values, { argumentTypes: [argumentType], type }) => {
    if (isApproximate(type)) return toApproximate(sum(values, Number) / values.length, type);
    if (type.kind !== 'DECIMAL') return toInteger(BigInt.asIntN(64, exactSum(values)) / BigInt(values.length), type);
    const total = exactOf(exactSum(values), argumentType);
    return toDecimal(divideDecimals(total, exactOf(values.length, BIGINT), type.scale), type);
  },
  { nullResult: 'any-time', accumulators: ['sum', 'count'], ofOneRow: itself },
);

/** Whether its result for a group can be made from results for parts of it. AVG's are a sum and a count. */
export const isSplittable = (fn: AggregateFunction): boolean => fn.rollup !== undefined || fn === AVG;

function extreme(name: string, sign: 1 | -1): AggregateFunction {
  const fn: AggregateFunction = defineAggregate(name, [ordered], firstType, (values) => extremeOf(values, sign), {
    ignoresDuplicates: true,
    accumulators: [name.toLowerCase()],
    rollup: () => fn,
    ofOneRow: itself,
  });
  return fn;
}

export const MIN = extreme('MIN', -1);
export const MAX = extreme('MAX', 1);

/** Any value that is not NULL. Rules use it for a column that has one value in each group. */
export const ANY_VALUE: AggregateFunction = defineAggregate('ANY_VALUE', [any], firstType, ([first]) => first, {
  ignoresDuplicates: true,
  orderSensitive: true,
  accumulators: ['any_value'],
  rollup: () => ANY_VALUE,
  ofOneRow: itself,
});

/** The value of a scalar subquery. */
export const SINGLE_VALUE = defineAggregate(
  'SINGLE_VALUE',
  [any],
  firstType,
  (values) => (values.length > 1 ? fail('RUNTIME', 'a scalar subquery gave more than one row') : values[0]),
  {
    nullResult: 'any-time',
    ignoresNulls: false,
    canFail: true,
    accumulators: ['value', 'count'],
    ofOneRow: itself,
  },
);

const PICKING: AggregateTraits = { orderSensitive: true, ofOneRow: itself };

export const FIRST_VALUE = defineAggregate('FIRST_VALUE', [any], firstType, ([first]) => first, PICKING);
export const LAST_VALUE = defineAggregate(
  'LAST_VALUE',
  [any],
  firstType,
  (values) => values[values.length - 1],
  PICKING,
);

export const LISTAGG = defineAggregate(
  'LISTAGG',
  [text, optional(constant(text))],
  firstType,
  (values, { rows: [[, separator = ',']] }) => values.join(String(separator ?? '')),
  { orderSensitive: true, accumulators: ['accDelimiter', 'concatAcc'] },
);

export const COLLECT = defineAggregate(
  'COLLECT',
  [any],
  ([{ type, nullable }]) => ({ kind: 'MULTISET', element: { type, nullable } }),
  countValues,
  { declared: never, onEmpty: () => [], nullResult: 'never', accumulators: ['collect'] },
);

export const ARRAY_AGG = defineAggregate(
  'ARRAY_AGG',
  [any],
  ([{ type, nullable }]) => arrayOf({ type, nullable }),
  (values) => values,
  {
    ignoresNulls: false,
    orderSensitive: true,
    accumulators: ['array_agg'],
  },
);
