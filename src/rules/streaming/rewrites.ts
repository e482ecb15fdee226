// Small rewrites that only streams have a use for.

import { ColumnSet } from '../../rel/column-set.ts';
import { type Expr, isCallOf, literal } from '../../rel/expr/expr.ts';
import { comparisonOf, IS_NOT_NULL } from '../../rel/functions/core.ts';
import {
  extend,
  filter,
  type Join,
  type LookupJoin,
  otherSide,
  padsWithNulls,
  rank,
  SIDES,
  type Side,
} from '../../rel/logical/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { partition } from '../../support/lists.ts';
import { columnConditions, copyAcross } from '../filters/guarantees.ts';
import { isHarmless, splitInOrder } from '../filters/movable.ts';

/**
 * Rank(n to n AS r, x) → Project(n AS r, Rank(n to n, x)): every row that is kept has that rank.
 * Without a rank to emit, the first row of each partition is a deduplication.
 */
export const removeConstantRank = rule(
  'RemoveConstantRank',
  on('Rank'),
  ({ input, partition, order, range, rankColumn, notes }) => {
    if (!rankColumn || range.start !== range.end) return;
    const expr = literal(BigInt(range.start), rankColumn.type);
    return extend(rank(input, partition, order, range, undefined, notes), [{ column: rankColumn, expr }]);
  },
);

/**
 * Filter(WindowAggregate(x)) → WindowAggregate(Filter(x)), for conjuncts on grouping columns.
 * They keep or drop all the windows of a group, its sessions too.
 */
export const pushFilterBelowGroupWindow = rule(
  'PushFilterBelowGroupWindow',
  on('Filter', on('WindowAggregate')),
  (node, windowed) => {
    const keys = ColumnSet.of(windowed.spec.keys);
    const [below, above] = splitInOrder(node.conjuncts, ({ columns }) => columns.isSubsetOf(keys));
    if (below.length > 0) return filter(windowed.withInput(filter(windowed.input, below)), above);
  },
);

/** The join with those of the conditions that test a key of `side` applied to both inputs, and the other conditions. */
function filteringBothSides(
  join: Join | LookupJoin,
  side: Side,
  conditions: readonly Expr[],
): [Join | LookupJoin, Expr[]] | undefined {
  const other = otherSide(side);
  const copiesOf = (condition: Expr): Expr[] =>
    condition.columns.isSubsetOf(join[side].columnSet) && isHarmless(condition)
      ? copyAcross(join, other, columnConditions([condition]))
      : [];
  const [moved, rest] = partition(conditions, (condition) => copiesOf(condition).length > 0);
  if (moved.length === 0) return undefined;
  return [
    join.with({ [side]: filter(join[side], moved), [other]: filter(join[other], moved.flatMap(copiesOf)) }),
    rest,
  ];
}

/**
 * Filter(x JOIN y ON a = b, a > 5) → Filter(x, a > 5) JOIN Filter(y, b > 5),
 * also from ON and for an outer join's kept side.
 * A row of y that fails `b > 5` matches nothing. As in Flink, a filter that is already below the join is not copied.
 */
export const filterBothSidesOfJoin = rule('FilterBothSidesOfJoin', on(['Filter', 'Join', 'LookupJoin']), (node) => {
  const join = node.kind === 'Filter' ? node.input : node;
  if (join.kind !== 'Join' && join.kind !== 'LookupJoin') return;
  const isOneSided = join.type === 'left' || join.type === 'right';
  if (node.kind === 'Filter' ? !isOneSided : join.type !== 'inner') return;
  for (const side of SIDES.filter((each) => !padsWithNulls(join.type, each))) {
    const [pushed, rest] = filteringBothSides(join, side, node.conjuncts) ?? [];
    if (pushed && rest) return node.kind === 'Filter' ? filter(pushed, rest) : pushed.with({ conjuncts: rest });
  }
});

/**
 * [a IS NOT NULL, a < b] → [a < b], in a filter or a join: a comparison with NULL is never TRUE.
 * That can leave an input without a filter, and so without the old rows of its updates.
 */
export const removeImpliedNotNull = rule('RemoveImpliedNotNull', on(['Filter', 'Join', 'LookupJoin']), (node) => {
  const testsNull = (conjunct: Expr): boolean => isCallOf(conjunct, IS_NOT_NULL) && conjunct.args[0].kind === 'Column';
  if (!node.conjuncts.some(testsNull) || !node.conjuncts.every(isHarmless)) return;
  const operands = node.conjuncts.flatMap((each) => (each.kind === 'Call' && comparisonOf(each.fn) ? each.args : []));
  const compared = ColumnSet.of(operands.filter((operand) => operand.kind === 'Column'));
  const conjuncts = node.conjuncts.filter((each) => !testsNull(each) || !each.columns.isSubsetOf(compared));
  if (conjuncts.length < node.conjuncts.length)
    return node.kind === 'Filter' ? filter(node.input, conjuncts) : node.with({ conjuncts });
});
