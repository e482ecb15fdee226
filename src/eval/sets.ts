import type { SetOperator } from '../rel/logical/index.ts';
import type { Row } from '../rel/values/value.ts';
import { groupBy } from '../support/lists.ts';
import { keyOf } from './relation.ts';

/** How many copies of a row the result has, given how many each operand has. */
const COPIES: Record<SetOperator, (left: number, right: number) => number> = {
  UNION: (left, right) => Math.min(left + right, 1),
  INTERSECT: (left, right) => Math.min(left, right, 1),
  'INTERSECT ALL': (left, right) => Math.min(left, right),
  EXCEPT: (left, right) => (right > 0 ? 0 : Math.min(left, 1)),
  'EXCEPT ALL': (left, right) => Math.max(left - right, 0),
};

export function setOperationRows(operator: SetOperator, operands: readonly (readonly Row[])[]): Row[] {
  const groups = operands.map((rows) => groupBy(rows, keyOf));
  return [...groupBy(operands.flat(), keyOf)].flatMap(([key, rows]) => {
    const counts = groups.map((group) => group.get(key)?.length ?? 0);
    return rows.slice(0, counts.reduce(COPIES[operator]));
  });
}
