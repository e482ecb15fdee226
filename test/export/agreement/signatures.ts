// The lists of arguments that a function takes, out of the types that have edge values.
import { isScalarFunction, type SqlFunction } from '../../../src/rel/functions/function.ts';
import { MAX_LENGTH, SYMBOL } from '../../../src/rel/types/type.ts';
import { FIELDS, UNITS } from '../../../src/rel/values/fields.ts';
import { COMMON_EDGES, EDGES, type Sample, textsFor } from './edges.ts';
import { type Dice, diceFor } from './plans.ts';

const WORDS = new Set(['BOTH', 'LEADING', 'TRAILING', ...UNITS, ...Object.keys(FIELDS)]);
const ALL = [...EDGES, ...[...WORDS].map((word): Sample => ({ type: SYMBOL, values: [word] }))];

const { combinations } = diceFor('signatures');
const [COMMON, FEW] = [COMMON_EDGES, COMMON_EDGES.slice(0, 5)];
const CANDIDATES = [[], [ALL], [ALL, ALL], [ALL, COMMON, COMMON], [FEW, FEW, FEW, FEW]].map((lists) =>
  combinations(lists, Infinity)
    .concat(
      lists.length === 3
        ? EDGES.flatMap((each) => [
            [each, each, each],
            [COMMON[2], each, each],
          ])
        : [],
    )
    .map((samples) => ({
      samples,
      operands: samples.map(({ type, values }) => ({ type, nullable: true, value: values[1] ?? values[0] })),
    })),
);

/** The grammar sees to these. */
const FEWEST_ARGUMENTS: Record<string, number> = { AND: 2, OR: 2, CASE: 3 };

export const withTextsFor = (name: string, each: Sample, index: number): Sample =>
  each.type.kind === 'VARCHAR' && each.type.length === MAX_LENGTH ? { ...each, values: textsFor(name, index) } : each;

const isPlain = (samples: Sample[]) =>
  samples.every((each) => COMMON.includes(each) || each.type === SYMBOL || each.type.kind === 'VARBINARY');

/** Of each length, up to `count` lists of the commonest types, and as many of the others. */
export const signaturesOf = (fn: SqlFunction, count: number, dice: Dice): Sample[][] =>
  CANDIDATES.slice(FEWEST_ARGUMENTS[fn.name] ?? 0).flatMap((candidates) => {
    const fitting = candidates
      .filter(({ operands }) => (fn.resolve(operands)?.type.kind ?? 'SYMBOL') !== 'SYMBOL')
      .filter(({ samples }) => isScalarFunction(fn) || samples.every(({ type }) => type !== SYMBOL))
      .map(({ samples }) => samples);
    const [plain, others] = [fitting.filter(isPlain), fitting.filter((samples) => !isPlain(samples))];
    return [...dice.some(plain, count), ...dice.some(others, count)].map((samples) =>
      samples.map((each, i) => withTextsFor(fn.name, each, i)),
    );
  });

const MOST_DRAWS = 20;

/** Some functions are refused for most arguments, so more are drawn for as long as no result has been gathered. */
export function* untilTranslated(results: readonly unknown[], draw: () => Sample[][]) {
  for (let draws = 0; draws < MOST_DRAWS && !results.some(Boolean); draws++) yield* draw();
}
