import { type Column, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { IS_NOT_NULL, IS_NULL } from '../../rel/functions/core.ts';
import { joinKeysOf } from '../../rel/join-keys.ts';
import {
  emitsRight,
  type Join,
  type JoinNode,
  keepsUnmatched,
  otherSide,
  padsWithNulls,
  type Rel,
  RelNode,
  SIDES,
  type Side,
} from '../../rel/logical/index.ts';
import { pairUp, substitute } from '../../rel/substitute.ts';
import { sizeOf } from '../../rel/transform.ts';
import { isApproximate, isConstructed } from '../../rel/types/families.ts';
import { sameType } from '../../rel/types/type.ts';
import { flatMap, groupBy } from '../../support/lists.ts';
import { operandOf } from '../expressions/ranges.ts';
import { withoutRepeats } from '../expressions/terms.ts';
import { isHarmless } from './movable.ts';

/** When n tables are joined on one key, each gets the conditions of all. These keep that from costing n². */
const MAX_CONDITIONS_A_COLUMN = 8;
const MAX_CONDITION_SIZE = 1000;

/** Those conditions that are on one column each and worth copying. */
export function columnConditions(conditions: readonly Expr[]): readonly Expr[] {
  const copyable = conditions.filter(
    (each) => each.columns.size === 1 && isHarmless(each) && !isCallOf(each, IS_NOT_NULL) && !isCallOf(each, IS_NULL),
  );
  if (copyable.length <= MAX_CONDITIONS_A_COLUMN) return withoutRepeats(copyable);
  const byColumn = groupBy(withoutRepeats(copyable), ({ columns }) => columns.max);
  return flatMap([...byColumn.values()], (group) => group.slice(0, MAX_CONDITIONS_A_COLUMN));
}

/** Conditions on one column each that every row passes. */
export const guaranteesOf: (node: Rel) => readonly Expr[] = RelNode.property((node) => {
  switch (node.kind) {
    case 'Filter':
      return columnConditions(guaranteesOf(node.input).concat(node.conjuncts));
    case 'Project':
    case 'Aggregate':
    case 'Window':
    case 'Rank':
    case 'Limit':
    case 'Generate':
      return guaranteesOf(node.input).filter(({ columns }) => columns.isSubsetOf(node.columnSet));
    case 'Join':
      return columnConditions(flatMap(SIDES, (side) => guaranteesOfSide(node, side)));
    default:
      return [];
  }
});

function guaranteesOfSide(join: Join, side: Side): readonly Expr[] {
  if (padsWithNulls(join.type, side) || (side === 'right' && !emitsRight(join.type))) return [];
  const own = guaranteesOf(join[side]);
  return keepsUnmatched(join.type, side)
    ? own
    : own.concat(copyAcross(join, side, guaranteesOf(join[otherSide(side)])));
}

/** Conditions on the other side's columns, restated for the columns of `side` that the join equates with them. */
export function copyAcross(join: JoinNode, side: Side, conditions: readonly Expr[]): Expr[] {
  if (conditions.length === 0) return [];
  const byColumn = groupBy(conditions, ({ columns }) => columns.max);
  return flatMap(joinKeysOf(join), (key) => {
    const [from, to] = [key[otherSide(side)], key[side]];
    const isCopied = (condition: Expr): boolean =>
      holdsForEqual(condition, from, to) && sizeOf(condition) <= MAX_CONDITION_SIZE;
    return (byColumn.get(from.id) ?? [])
      .filter(isCopied)
      .map((condition) => substitute(condition, pairUp([from], [to])));
  });
}

/** Only a comparison is sure to treat equal values alike: 0.0 equals -0.0, and a CAST to text tells them apart. */
function holdsForEqual(condition: Expr, from: Column, to: Column): boolean {
  const isExact = !isConstructed(from.type) && !isApproximate(from.type);
  return (isExact && sameType(from.type, to.type)) || operandOf(condition)?.kind === 'Column';
}
