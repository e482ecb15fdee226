// Windows over the sample tables, whose dates stand in for times.
import { cast } from '../../src/rel/expr/build.ts';
import { extend, WindowTableFunction } from '../../src/rel/logical/index.ts';
import { DATE, timestamp } from '../../src/rel/types/type.ts';
import { MILLIS_PER_DAY } from '../../src/rel/values/datetime.ts';
import { generateExpr } from '../../src/verify/expressions.ts';
import type { OperatorGenerator } from '../../src/verify/index.ts';

const TIME = timestamp(3);

export const timeWindows: OperatorGenerator = (draft, inputs) => {
  const { choices, columns } = draft;
  const input = inputs.make(0);
  const time = columns.create('ts', TIME);
  const timed = extend(input, [{ column: time, expr: cast(generateExpr(draft, DATE, inputs.over(input), 1), TIME) }]);
  const kind = choices.of(['TUMBLE', 'SESSION', 'SESSION', 'HOP', 'CUMULATE'] as const);
  const size = 2 * MILLIS_PER_DAY;
  const step = kind === 'HOP' || kind === 'CUMULATE' ? MILLIS_PER_DAY : size;
  const partition = kind === 'SESSION' ? choices.several(input.columns, 0, 2) : [];
  const properties = (['start', 'end'] as const).map((role) => ({ role, column: columns.create(role, TIME) }));
  return new WindowTableFunction(
    timed,
    { window: { kind, size, step, offset: 0, isProctime: false }, time, partition },
    properties,
  );
};
