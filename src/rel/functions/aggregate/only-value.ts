import { fail } from '../../../support/error.ts';
import type { ScalarFunction } from '../function.ts';

/**
 * The value of a scalar subquery, given any of its values and how many rows it had. SINGLE_VALUE fails for every
 * group of several rows; this fails only for the groups that a row asks about. Rules make its calls, never queries.
 */
export const ONLY_VALUE: ScalarFunction = {
  name: '$ONLY_VALUE',
  signature: '$ONLY_VALUE(value, row count)',
  nulls: 'propagating',
  determinism: 'deterministic',
  resolve: ([value]) => ({ type: value.type, nullable: true }),
  canFail: () => true,
  compile:
    ({ span }, [value, count]) =>
    (row) =>
      Number(count(row)) > 1 ? fail('RUNTIME', 'A subquery used as a value gave more than one row', span) : value(row),
};
