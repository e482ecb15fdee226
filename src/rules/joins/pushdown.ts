import type { Expr } from '../../rel/expr/expr.ts';
import {
  filter,
  type JoinNode,
  keepsUnmatched,
  otherSide,
  padsWithNulls,
  SIDES,
  type Side,
} from '../../rel/logical/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { partition } from '../../support/lists.ts';
import { avoids, isHarmless, isMovable, splitInOrder } from '../filters/movable.ts';

const anyJoin = on(['Join', 'DependentJoin', 'LookupJoin']);

const readsOnly = (join: JoinNode, side: Side): ((expr: Expr) => boolean) => avoids(join[otherSide(side)].columnSet);

/**
 * Filter(x JOIN y, p) → x JOIN y ON p, for an inner join.
 * Its rows are the pairs that pass its condition, so a filter on them is more of the condition.
 */
export const mergeFilterIntoJoin = rule('MergeFilterIntoJoin', on('Filter', anyJoin), (node, join) => {
  if (join.type !== 'inner') return;
  const [merged, above] = splitInOrder(node.conjuncts, isMovable);
  if (merged.length > 0) return filter(join.with({ conjuncts: join.conjuncts.concat(merged) }), above);
});

/**
 * Filter(x LEFT JOIN y) → Filter(x) LEFT JOIN y, for conjuncts on x; and so for right, semi and anti joins.
 * Never into the side that is padded: with `WHERE y.a = 1` there, the rows of x that lose their match would stay.
 */
export const pushFilterBelowJoin = rule('PushFilterBelowJoin', on('Filter', anyJoin), (node, join) => {
  const side = join.type === 'right' ? 'right' : 'left';
  if (join.type === 'inner' || padsWithNulls(join.type, side)) return;
  const fits = readsOnly(join, side);
  const keepsEveryRow = join.type === side;
  const [below, above] = splitInOrder(node.conjuncts, (each) => fits(each) && (keepsEveryRow || isHarmless(each)));
  if (below.length > 0) return filter(join.with({ [side]: filter(join[side], below) }), above);
});

/**
 * x JOIN y ON p(x) AND q → Filter(x, p) JOIN y ON q.
 * Not into a side whose unmatched rows are kept: `x LEFT JOIN y ON x.a = 1` has every row of x.
 * Not if p can fail, since it would meet rows that match nothing.
 */
export const pushJoinConditionIntoInputs = rule('PushJoinConditionIntoInputs', anyJoin, (join) => {
  let pushed = join;
  for (const side of SIDES) {
    const fits = readsOnly(join, side);
    if (keepsUnmatched(join.type, side) || !pushed.conjuncts.some(fits)) continue;
    const [below, conjuncts] = partition(pushed.conjuncts, (conjunct) => fits(conjunct) && isHarmless(conjunct));
    if (below.length > 0) pushed = pushed.with({ [side]: filter(join[side], below), conjuncts });
  }
  if (pushed !== join) return pushed;
});
