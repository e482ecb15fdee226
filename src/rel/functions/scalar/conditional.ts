import { comparisonType } from '../../types/coercion.ts';
import { isCharacter } from '../../types/families.ts';
import { castValue } from '../../values/cast.ts';
import { compareValues, extremeOf, type Value } from '../../values/value.ts';
import { CASE, COALESCE, equated } from '../core.ts';
import { always, anyNullable, define, firstType, formWith, scalar, special, unified } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { any, ordered, orNull, repeated } from '../params.ts';

/** CASE with one WHEN, under another name. */
const IF = special({
  ...CASE,
  name: 'IF',
  signature: 'IF(boolean, value, value)',
  resolve: (operands) => {
    const resolution = operands.length === 3 ? CASE.resolve(operands) : undefined;
    return resolution && { ...resolution, nullable: anyNullable(operands) };
  },
});

const IFNULL = special({
  ...COALESCE,
  name: 'IFNULL',
  signature: 'IFNULL(value, value)',
  resolve: (operands) => (operands.length === 2 ? COALESCE.resolve(operands) : undefined),
});

/** The result is the first argument as it was, so the two are converted for the comparison only inside. */
export const NULLIF = define(
  'NULLIF',
  formWith(
    [any, orNull(any)],
    (operands) => equated(operands) && firstType(operands),
    ({ args }, runtime) => {
      const common = comparisonType(args.map((arg) => arg.type)) ?? args[0].type;
      const read = (value: Value, i: number): Value => castValue(value, args[i].type, common, runtime);
      return (a, b) => (compareValues(read(a, 0), read(b, 1)) === 0 ? null : a);
    },
  ),
  { nulls: always, canFail: ({ args: [a, b] }) => isCharacter(a.type) !== isCharacter(b.type) },
);

const extreme = (name: string, sign: 1 | -1): ScalarFunction =>
  scalar(name, [repeated(ordered)], unified, (values) => extremeOf(values, sign, compareValues));

export const GREATEST = extreme('GREATEST', 1);

export const CONDITIONAL_FUNCTIONS: readonly ScalarFunction[] = [
  CASE,
  COALESCE,
  IF,
  IFNULL,
  NULLIF,
  GREATEST,
  extreme('LEAST', -1),
];
