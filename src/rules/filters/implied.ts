import { ColumnSet } from '../../rel/column-set.ts';
import { mapPlans } from '../../rel/definitions.ts';
import type { Expr } from '../../rel/expr/expr.ts';
import { filter, type JoinNode, type Rel, type Side } from '../../rel/logical/index.ts';
import { type Pass, pass } from '../../search/rule.ts';
import { partition } from '../../support/lists.ts';
import { setOf } from '../expressions/terms.ts';
import { guaranteesOf } from './guarantees.ts';

/** The conditions without which a row of one side of a join makes no difference, given those of the join's own rows. */
type Implication = (join: JoinNode, side: Side, above: readonly Expr[]) => readonly Expr[];

const isOpenJoin = (node: Rel): node is Rel & JoinNode => node.kind === 'Join' || node.kind === 'LookupJoin';

/**
 * A pass that carries implied conditions down through joins, and filters by them where the joins end.
 * As a rule it would never finish: once a condition has been pushed down and simplified, it looks underived again.
 */
export function impliedFilters(name: string, imply: Implication): Pass {
  function carry(node: Rel, conditions: readonly Expr[]): Rel {
    if (isOpenJoin(node)) {
      return node.mapInputs((input, i) => carry(input, imply(node, i === 0 ? 'left' : 'right', conditions)));
    }
    if (node.kind === 'Filter' && isOpenJoin(node.input)) {
      return node.withInput(carry(node.input, conditions.concat(node.conjuncts)));
    }
    if (conditions.length === 0) return node.mapInputs((input) => carry(input, conditions));
    const passed = passedThrough(node);
    const [below, here] = partition(conditions, ({ columns }) => columns.isSubsetOf(passed));
    const known = setOf(here.length > 0 ? guaranteesOf(node) : []);
    const added = here.filter((condition) => !known.has(condition));
    const carried = node.mapInputs((input) => carry(input, below));
    return filter(carried, added);
  }
  return pass(name, (roots) => mapPlans(roots, (plan) => carry(plan, [])));
}

/** The columns on which a filter could as well come before the node. */
function passedThrough(node: Rel): ColumnSet {
  if (node.kind === 'Aggregate') return node.keySet;
  return node.kind === 'Project' ? node.input.columnSet : ColumnSet.EMPTY;
}
