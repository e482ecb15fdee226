import { emitsRight, isPassThrough, type ProjectItem, padsWithNulls, project, SIDES } from '../../rel/logical/index.ts';
import { sizeOf } from '../../rel/transform.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { isHarmless, isMovable } from '../filters/movable.ts';
import { Inliner } from '../projections/inliner.ts';

/** What the join's condition reads is copied into it, at each level of a stack of views. */
const MAX_COPIED_SIZE = 8;

/**
 * Project(x JOIN y) JOIN z → Project(x JOIN y JOIN z), so that the three can be joined in any order.
 * Not from a side that is padded: `COALESCE(a, 0)` would no longer be NULL in a row without a match.
 */
export const liftProjectAboveJoin = rule('LiftProjectAboveJoin', on('Join'), (join) => {
  const canRise = ({ column, expr }: ProjectItem): boolean =>
    join.references.has(column) ? isHarmless(expr) && sizeOf(expr) <= MAX_COPIED_SIZE : isMovable(expr);
  for (const side of SIDES) {
    const between = join[side];
    if (between.kind !== 'Project' || between.input.kind !== 'Join' || between.items.every(isPassThrough)) continue;
    if (padsWithNulls(join.type, side) || (side === 'right' && !emitsRight(join.type))) continue;
    const inliner = new Inliner(between);
    if (!between.items.every(canRise) || !join.conjuncts.every((conjunct) => inliner.canCopyInto(conjunct))) continue;
    const conjuncts = join.conjuncts.map((conjunct) => inliner.inline(conjunct));
    const items = join.columns.map((column) => ({ column, expr: inliner.inline(column) }));
    return project(join.with({ [side]: between.input, conjuncts }), items);
  }
});
