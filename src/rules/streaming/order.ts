import { type Rel, type Root, result, sink, TemporalSort } from '../../rel/logical/index.ts';
import { sameOrder } from '../../rel/order.ts';
import { timeAttributeOf } from '../../rel/time.ts';
import { pass, required } from '../../search/rule.ts';
import { fail } from '../../support/error.ts';
import { mapShared } from '../../support/lists.ts';

const belowProjections = (node: Rel): Rel => (node.kind === 'Project' ? belowProjections(node.input) : node);

function inOrder({ input, order, notes }: Root): Rel {
  const below = belowProjections(input);
  if (below.kind === 'Limit' && sameOrder(below.order, order)) return input;
  if (timeAttributeOf(order[0].column) && !order[0].descending) return new TemporalSort(input, order, notes);
  const reason = 'A stream never ends, so it can be sorted only by a time attribute, ascending';
  fail('INVALID', reason, notes.span, 'add a LIMIT to keep the top rows');
}

function unordered(root: Root): Root {
  if (root.order.length === 0) return root;
  return root.kind === 'Sink'
    ? sink(inOrder(root), root.columns, [], root.target, root.notes)
    : result(inOrder(root), root.columns, [], root.notes);
}

/**
 * Result(x, order by time) → Result(TemporalSort(x)), and Result(Limit(x, order), order) → Result(Limit(x, order)).
 * The changes to a top-N arrive as they happen, in no order of the rows. Any other ORDER BY is refused.
 */
export const settleStreamOrder = required(pass('SettleStreamOrder', (roots) => mapShared(roots, unordered)));
