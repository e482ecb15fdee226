import { equals } from '../../rel/expr/build.ts';
import { isCallOf } from '../../rel/expr/expr.ts';
import { EQUALS, IS_NOT_FALSE } from '../../rel/functions/core.ts';
import { aggregate, join, project } from '../../rel/logical/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { isHarmless, isMovable } from '../filters/movable.ts';
import { share } from '../reuse/share.ts';
import { asEquation } from './equation.ts';
import { countNulls } from './quantifiers.ts';

/**
 * AntiJoin(x, y) ON (a = b) IS NOT FALSE → AntiJoin(AntiJoin(x, counts of y) ON a NULL is involved, y) ON a = b.
 * A row has a match either by equality, which can hash, or because a or some b is NULL, which one row of counts tells.
 */
export const hashNullAwareAntiJoin = rule('HashNullAwareAntiJoin', on('Join'), (node, { columns }) => {
  const [conjunct] = node.conjuncts;
  if (node.type !== 'anti' || node.conjuncts.length !== 1 || !node.outerColumns.isEmpty) return;
  if (!isCallOf(conjunct, IS_NOT_FALSE) || !isCallOf(conjunct.args[0], EQUALS) || !isMovable(conjunct)) return;
  const equation = asEquation(conjunct.args[0], node.right.columnSet);
  if (!equation || !isHarmless(equation.inner)) return;
  const member = columns.create(equation.inner.kind === 'Column' ? equation.inner.name : '$f0', equation.inner.type);
  const members = share(project(node.right, [{ column: member, expr: equation.inner }]), columns);
  const again = members.another();
  const doubt = countNulls(equation.outer, again.own(member), columns);
  const sure = join('anti', node.left, aggregate(again.plan, [], doubt.calls), [doubt.isUnknown]);
  return node.with({ left: sure, right: members.original, conjuncts: [equals(equation.outer, member)] });
});
