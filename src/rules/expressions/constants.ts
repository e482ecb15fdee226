import { evaluateConstant } from '../../rel/expr/compile.ts';
import { type Call, literal, nullOf } from '../../rel/expr/expr.ts';
import { sizeOf } from '../../rel/transform.ts';
import { isConstructed } from '../../rel/types/families.ts';
import { expressionRule } from '../../search/rule.ts';
import { isNullLiteral } from './terms.ts';

/** About 32,000 characters. Rules may copy a constant into a thousand branches, and every printer writes each copy. */
const MAX_GROWTH = 32;

/** The calls that are far shorter than their values. Each phase would pay to find that out again. */
const bulky = new WeakSet<Call>();

/**
 * 1 + 2 → 3. Arrays, maps and rows have no literals, and stay as the calls that build them.
 * A constant that fails is left for run time, where no row may reach it: `CASE WHEN a > 0 THEN 1 / 0 END`.
 */
export const foldConstant = expressionRule(
  'FoldConstant',
  ({ determinism }) => determinism === 'deterministic',
  (call) => {
    const value =
      call.columns.isEmpty && !isConstructed(call.type) && !bulky.has(call) ? evaluateConstant(call) : undefined;
    if (value === undefined) return;
    const folded = literal(value, call.type);
    if (sizeOf(folded) <= MAX_GROWTH || sizeOf(folded) <= sizeOf(call) + MAX_GROWTH) return folded;
    bulky.add(call);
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
