import { evaluateConstant } from '../../rel/expr/compile.ts';
import { literal, nullOf } from '../../rel/expr/expr.ts';
import { isConstructed } from '../../rel/types/families.ts';
import { expressionRule } from '../../search/rule.ts';
import { isNullLiteral } from './terms.ts';

/**
 * 1 + 2 → 3. Arrays, maps and rows have no literals, and stay as the calls that build them.
 * A constant that fails is left for run time, where no row may reach it: `CASE WHEN a > 0 THEN 1 / 0 END`.
 */
export const foldConstant = expressionRule(
  'FoldConstant',
  ({ determinism }) => determinism === 'deterministic',
  (call) => {
    const value = call.columns.isEmpty && !isConstructed(call.type) ? evaluateConstant(call) : undefined;
    if (value !== undefined) return literal(value, call.type);
  },
);

/**
 * a + NULL → NULL.
 * Only for functions that say that they are NULL whenever an argument is.
 */
export const propagateNull = expressionRule(
  'PropagateNull',
  ({ nulls }) => nulls === 'strict' || nulls === 'propagating',
  (call) => (call.args.some(isNullLiteral) ? nullOf(call.type) : undefined),
);
