import type { Column, Expr } from '../../rel/expr/expr.ts';
import { DENSE_RANK, RANK, ROW_NUMBER } from '../../rel/functions/aggregate/windows.ts';
import { comparisonOf } from '../../rel/functions/core.ts';
import {
  emptyRelation,
  filter,
  type Rank,
  type RankRange,
  type Rel,
  rank,
  type WindowCall,
} from '../../rel/logical/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';

const RANK_TYPES = new Map<WindowCall['fn'], RankRange['type']>([
  [ROW_NUMBER, 'ROW_NUMBER'],
  [RANK, 'RANK'],
  [DENSE_RANK, 'DENSE_RANK'],
]);

/**
 * Filter(n <= 3, Window(ROW_NUMBER() AS n, x)) → Rank(1 to 3, x); likewise for RANK and DENSE_RANK.
 * Only if the window has no other call: a `SUM(a) OVER` beside it needs the rows that the rank drops.
 */
export const filterToRank = rule(
  'FilterToRank',
  on('Filter', on('Window')),
  (node, { input, partition, order, calls, notes }) => {
    const type = calls.length === 1 && RANK_TYPES.get(calls[0].fn);
    if (!type) return;
    return absorb(
      node.conjuncts,
      rank(input, partition, order, { type, start: 1, end: Infinity }, calls[0].column, notes),
    );
  },
);

/** Filter(n <= 2, Rank(1 to 5 AS n, x)) → Rank(1 to 2 AS n, x): a row's rank does not depend on which ranks are kept. */
export const narrowRank = rule('NarrowRank', on('Filter', on('Rank')), (node, input) => absorb(node.conjuncts, input));

/** Undefined when no conjunct bounds the rank. */
function absorb(conjuncts: readonly Expr[], node: Rank): Rel | undefined {
  let { start, end } = node.range;
  const rest = conjuncts.filter((conjunct) => {
    const bounds = node.rankColumn && boundsOf(conjunct, node.rankColumn);
    if (bounds) [start, end] = [Math.max(start, bounds.start), Math.min(end, bounds.end)];
    return !bounds;
  });
  if (rest.length === conjuncts.length) return undefined;
  return start > end ? emptyRelation(node.columns) : filter(node.with({ range: { ...node.range, start, end } }), rest);
}

function boundsOf(conjunct: Expr, column: Column): Omit<RankRange, 'type'> | undefined {
  const comparison = conjunct.kind === 'Call' && comparisonOf(conjunct.fn);
  if (!comparison) return undefined;
  const isMirrored = conjunct.args[0].kind === 'Literal';
  const [ranked, bound] = isMirrored ? conjunct.args.toReversed() : conjunct.args;
  if (ranked.kind !== 'Column' || ranked.id !== column.id || bound.kind !== 'Literal' || bound.value === null)
    return undefined;
  const [below, at, above] = (isMirrored ? [1, 0, -1] : [-1, 0, 1]).map((order) => comparison.holds(order));
  if (below && above) return undefined;
  const value = Number(bound.value);
  return { start: below ? 1 : at ? value : value + 1, end: above ? Infinity : at ? value : value - 1 };
}
