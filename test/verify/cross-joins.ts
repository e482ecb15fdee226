// Tables as a FROM clause lists them, with every condition above the last.
import { join } from '../../src/rel/logical/index.ts';
import { generateEquality, generateFragileEquality } from '../../src/verify/expressions.ts';
import type { OperatorGenerator } from '../../src/verify/index.ts';

export const crossJoins: OperatorGenerator = (draft, inputs) => {
  const { choices } = draft;
  const [a, b, c] = [inputs.make(0), inputs.make(1), inputs.make(2)];
  const conjuncts = choices.list(1, 3, () => {
    const [left, right] = choices.of([
      [a, b],
      [a, c],
      [c, b],
    ]);
    return choices.of([generateFragileEquality, generateEquality])(draft, left.columns, right.columns);
  });
  return join('inner', join('inner', a, b, []), c, conjuncts.flat());
};
