import { equals } from '../../rel/expr/build.ts';
import { type Column, canFail } from '../../rel/expr/expr.ts';
import { joinKeysOf } from '../../rel/join-keys.ts';
import {
  type Aggregate,
  type Join,
  join,
  keepsUnmatched,
  otherSide,
  type Rel,
  SIDES,
  type Side,
} from '../../rel/logical/index.ts';
import { on } from '../../search/pattern.ts';
import { type RuleContext, rule } from '../../search/rule.ts';
import { copyOf } from '../reuse/share.ts';
import { isCheap } from '../reuse/size.ts';

/** The table is read a second time, so it must be this much smaller than what it filters, and rule out as much. */
const MIN_REDUCTION = 5;

/** A plan with a column that has every value of some other column. */
interface Supplier {
  readonly plan: Rel;
  readonly column: Column;
}

/**
 * Join(Filter(x), Aggregate(y) BY k) ON x.k = y.k → Join(Filter(x), Aggregate(SemiJoin(y, Filter(x))) BY k), when x is
 * estimated to have few of the keys. Whole groups go, and only those that no row would have matched.
 * Not on a side whose unmatched rows are kept: `x RIGHT JOIN (SELECT k ... GROUP BY k)` has every group.
 */
export const reduceAggregateBySemiJoin = rule('ReduceAggregateBySemiJoin', on('Join'), (node, context) => {
  for (const side of SIDES) {
    const reduced = keepsUnmatched(node.type, side) ? undefined : reduceSide(node, side, context);
    if (reduced) return node.with({ [side]: reduced });
  }
});

function reduceSide(node: Join, side: Side, context: RuleContext): Rel | undefined {
  const visit = (plan: Rel): Rel | undefined => {
    if (plan.kind === 'Aggregate') return reduce(plan, node, side, context);
    const reduced = (plan.kind === 'Project' || plan.kind === 'Filter') && visit(plan.input);
    return reduced ? plan.withInputs([reduced]) : undefined;
  };
  return visit(node[side]);
}

function reduce(grouped: Aggregate, node: Join, side: Side, { estimator, columns }: RuleContext): Rel | undefined {
  const { input } = grouped;
  if (input.kind === 'Join' && input.type === 'semi') return undefined;
  for (const key of joinKeysOf(node)) {
    if (key.nullSafe || !grouped.keySet.has(key[side])) continue;
    const groups = estimator.distinctCount(input, key[side].columns) ?? 0;
    const supplier = suppliersOf(node[otherSide(side)], key[otherSide(side)]).find(
      ({ plan }) => estimator.rowCount(plan) * MIN_REDUCTION <= groups,
    );
    if (!supplier) continue;
    const { plan, own } = copyOf(supplier.plan, columns);
    return grouped.with({ input: join('semi', input, plan, [equals(key[side], own(supplier.column))]) });
  }
  return undefined;
}

/** The cheap parts of a plan that have every value of `column` but NULL: its source, and what it is joined to. */
function suppliersOf(plan: Rel, column: Column): Supplier[] {
  if (!plan.columnSet.has(column)) return [];
  if (isCheap(plan)) return canFail(plan) || !plan.outerColumns.isEmpty ? [] : [{ plan, column }];
  if (plan.kind === 'Project' || plan.kind === 'Filter') return suppliersOf(plan.input, column);
  if (plan.kind !== 'Join') return [];
  const side = plan.left.columnSet.has(column) ? 'left' : 'right';
  const partners = keepsUnmatched(plan.type, side) ? [] : joinKeysOf(plan).filter((key) => key[side].id === column.id);
  const joined = partners.flatMap((key) => suppliersOf(plan[otherSide(side)], key[otherSide(side)]));
  return suppliersOf(plan[side], column).concat(joined);
}
