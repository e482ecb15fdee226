// Aggregates that describe a distribution.
import { fail } from '../../../support/error.ts';
import { isNumeric } from '../../types/families.ts';
import { arrayOf, BIGINT, DOUBLE, type SqlType } from '../../types/type.ts';
import { doubleOf } from '../../values/numbers.ts';
import { compareValues, countValues, type Row, type Value } from '../../values/value.ts';
import { always, never } from '../define.ts';
import type { AggregateFunction, Operand } from '../function.ts';
import { any, numeric, ordered } from '../params.ts';
import { defineAggregate } from './aggregates.ts';

/** In ascending order, so that rounding errors do not depend on the order of rows. */
export const doublesOf = (values: Row, type: SqlType): number[] =>
  values.map((value) => doubleOf(value as number | bigint, type)).sort(compareValues);

function fractionOf(value: Value, type: SqlType): number | undefined {
  const fraction = value === null ? Number.NaN : doubleOf(value as number | bigint, type);
  return fraction >= 0 && fraction <= 1 ? fraction : undefined;
}

export const hasFractions = (value: Value, type: SqlType): boolean =>
  type.kind === 'ARRAY'
    ? Array.isArray(value) && value.length > 0 && value.every((each) => hasFractions(each, type.element.type))
    : fractionOf(value, type) !== undefined;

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

export const STATISTICAL_AGGREGATES: readonly AggregateFunction[] = [PERCENTILE, APPROX_COUNT_DISTINCT];
