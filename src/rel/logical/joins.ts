import { mapShared } from '../../support/lists.ts';
import type { ColumnSet } from '../column-set.ts';
import type { Column, Expr } from '../expr/expr.ts';
import { type Mapper, type Notes, type Rel, RelNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Join: Join;
    DependentJoin: DependentJoin;
  }
}

/** A semi join keeps the left rows that have a match, an anti join those that have none. */
export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

export type Side = 'left' | 'right';

export const SIDES: readonly Side[] = ['left', 'right'];

export const otherSide = (side: Side): Side => (side === 'left' ? 'right' : 'left');

/** Whether the join's output has the columns of its right input. */
export const emitsRight = (type: JoinType): boolean => type !== 'semi' && type !== 'anti';

/** Whether rows of that side can reach the output without a match. */
export const keepsUnmatched = (type: JoinType, side: Side): boolean =>
  type === 'full' || type === side || (type === 'anti' && side === 'left');

/** Whether the output can have NULLs in place of a row of that side. */
export const padsWithNulls = (type: JoinType, side: Side): boolean => type === 'full' || type === otherSide(side);

export abstract class JoinNode extends RelNode {
  constructor(
    readonly type: JoinType,
    readonly left: Rel,
    readonly right: Rel,
    /** Two rows match when every conjunct is TRUE. As in a filter, they are tried in order. */
    readonly conjuncts: readonly Expr[],
    notes?: Notes,
    columns: readonly Column[] = emitsRight(type) ? left.columns.concat(right.columns) : left.columns,
  ) {
    super([left, right], columns, notes);
  }

  protected override gatherColumns(): ColumnSet {
    return emitsRight(this.type) ? this.left.columnSet.union(this.right.columnSet) : this.left.columnSet;
  }
}

/** Its inputs have no column in common, and neither reads the other's. */
export class Join extends JoinNode {
  readonly kind = 'Join';

  with({ type = this.type, left = this.left, right = this.right, conjuncts = this.conjuncts }: Partial<Join>): Join {
    if (type === this.type && left === this.left && right === this.right && conjuncts === this.conjuncts) return this;
    const hasSameColumns =
      type === this.type && left.columns === this.left.columns && right.columns === this.right.columns;
    return new Join(type, left, right, conjuncts, this.notes, hasSameColumns ? this.columns : undefined);
  }

  rebuild([left, right]: readonly Rel[], map: Mapper): Join {
    return this.with({ left, right, conjuncts: mapShared(this.conjuncts, map.condition) });
  }
}

/** A join whose right input is computed anew for each left row, and may read it. Never a right or full join. */
export class DependentJoin extends JoinNode {
  readonly kind = 'DependentJoin';

  with({
    type = this.type,
    left = this.left,
    right = this.right,
    conjuncts = this.conjuncts,
  }: Partial<DependentJoin>): DependentJoin {
    return new DependentJoin(type, left, right, conjuncts, this.notes);
  }

  rebuild([left, right]: readonly Rel[], map: Mapper): DependentJoin {
    return this.with({ left, right, conjuncts: mapShared(this.conjuncts, map.condition) });
  }
}

export const join = (type: JoinType, left: Rel, right: Rel, conjuncts: readonly Expr[], notes?: Notes): Join =>
  new Join(type, left, right, conjuncts, notes);

export const dependentJoin = (
  type: JoinType,
  left: Rel,
  right: Rel,
  conjuncts: readonly Expr[],
  notes?: Notes,
): DependentJoin => new DependentJoin(type, left, right, conjuncts, notes);
