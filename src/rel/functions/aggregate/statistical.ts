// Aggregates that describe a distribution.
import { fail } from '../../../support/error.ts';
import { sum } from '../../../support/lists.ts';
import { isNumeric } from '../../types/families.ts';
import { arrayOf, BIGINT, DOUBLE, type SqlType } from '../../types/type.ts';
import { castValue } from '../../values/cast.ts';
import { doubleOf } from '../../values/numbers.ts';
import { compareValues, countValues, type Row, type Value } from '../../values/value.ts';
import { UTC } from '../../values/zones.ts';
import { always, never } from '../define.ts';
import type { AggregateFunction, Operand } from '../function.ts';
import { any, numeric, ordered } from '../params.ts';
import { averageType, defineAggregate } from './aggregates.ts';

/** In ascending order, so that rounding errors do not depend on the order of rows. */
const doublesOf = (values: Row, type: SqlType): number[] =>
  values.map((value) => doubleOf(value as number | bigint, type)).sort(compareValues);

/** `lost` is the number of degrees of freedom that a sample lacks. The result for integers is an integer. */
const spread = (name: string, lost: 0 | 1, finish: (variance: number) => number): AggregateFunction =>
  defineAggregate(
    name,
    [numeric],
    averageType,
    (values, { argumentTypes: [from], type }) => {
      if (values.length === lost) return null;
      const numbers = doublesOf(values, from);
      const mean = sum(numbers, Number) / numbers.length;
      return castValue(finish(sum(numbers, (x) => (x - mean) ** 2) / (numbers.length - lost)), DOUBLE, type, UTC);
    },
    { nullResult: 'any-time', accumulators: ['sum', 'sum_of_squares', 'count'] },
  );

function fractionOf(value: Value, type: SqlType): number | undefined {
  const fraction = value === null ? Number.NaN : doubleOf(value as number | bigint, type);
  return fraction >= 0 && fraction <= 1 ? fraction : undefined;
}

function percentileType([, { value, type }]: readonly Operand[]): SqlType | undefined {
  if (type.kind === 'ARRAY')
    return isNumeric(type.element.type) ? arrayOf({ type: DOUBLE, nullable: true }) : undefined;
  return isNumeric(type) && value !== undefined && fractionOf(value, type) !== undefined ? DOUBLE : undefined;
}

const PERCENTILE = defineAggregate(
  'PERCENTILE',
  [numeric, any],
  percentileType,
  (values, { rows: [[, wanted]], argumentTypes: [from, type] }) => {
    const numbers = doublesOf(values, from);
    const at = (value: Value, valueType: SqlType): number => {
      const fraction = fractionOf(value, valueType) ?? fail('RUNTIME', 'PERCENTILE takes fractions from 0 to 1');
      const place = fraction * (numbers.length - 1);
      const [below, above] = [numbers[Math.floor(place)], numbers[Math.ceil(place)]];
      return below === above ? below : below + (above - below) * (place % 1);
    };
    if (type.kind !== 'ARRAY') return at(wanted, type);
    return ((wanted ?? [null]) as Row).map((value) => at(value, type.element.type));
  },
  {
    declared: always,
    canFail: true,
    signature: 'PERCENTILE(number, constant fraction)\nPERCENTILE(number, array of fractions)',
  },
);

/** An exact count is one of the answers that it may give. */
export const APPROX_COUNT_DISTINCT = defineAggregate(
  'APPROX_COUNT_DISTINCT',
  [ordered],
  BIGINT,
  (values) => BigInt(countValues(values).length),
  {
    declared: never,
    onEmpty: () => 0n,
    nullResult: 'never',
    ignoresDuplicates: true,
    accumulators: ['approx_count_distinct'],
  },
);

export const STATISTICAL_AGGREGATES: readonly AggregateFunction[] = [
  spread('VAR_POP', 0, Number),
  spread('VAR_SAMP', 1, Number),
  spread('VARIANCE', 1, Number),
  spread('STDDEV_POP', 0, Math.sqrt),
  spread('STDDEV_SAMP', 1, Math.sqrt),
  spread('STDDEV', 1, Math.sqrt),
  PERCENTILE,
  APPROX_COUNT_DISTINCT,
];
