import { mapShared } from '../../support/lists.ts';
import type { Column } from '../expr/expr.ts';
import { type Mapper, type Notes, type Rel, RelNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Union: Union;
    SetOperation: SetOperation;
  }
}

/** An input of a set operation, with the column of it that feeds each output column. The types are the same. */
export interface Branch {
  readonly input: Rel;
  readonly columns: readonly Column[];
}

export abstract class SetNode extends RelNode {
  constructor(
    /** New ids. */
    columns: readonly Column[],
    readonly branches: readonly Branch[],
    notes?: Notes,
  ) {
    super(
      branches.map((branch) => branch.input),
      columns,
      notes,
    );
  }

  protected mapBranches(inputs: readonly Rel[], map: Mapper): Branch[] {
    return this.branches.map(({ columns }, i) => ({ input: inputs[i], columns: mapShared(columns, map.read) }));
  }
}

/** UNION ALL. */
export class Union extends SetNode {
  readonly kind = 'Union';

  rebuild(inputs: readonly Rel[], map: Mapper): Union {
    return new Union(mapShared(this.columns, map.output), this.mapBranches(inputs, map), this.notes);
  }
}

export type SetOperator = 'UNION' | 'INTERSECT' | 'INTERSECT ALL' | 'EXCEPT' | 'EXCEPT ALL';

/** The set operations that compare rows, folded over the branches from the left. Rules lower them to other operators. */
export class SetOperation extends SetNode {
  readonly kind = 'SetOperation';

  constructor(
    readonly operator: SetOperator,
    columns: readonly Column[],
    branches: readonly Branch[],
    notes?: Notes,
  ) {
    super(columns, branches, notes);
  }

  rebuild(inputs: readonly Rel[], map: Mapper): SetOperation {
    return new SetOperation(
      this.operator,
      mapShared(this.columns, map.output),
      this.mapBranches(inputs, map),
      this.notes,
    );
  }
}

export const union = (columns: readonly Column[], branches: readonly Branch[], notes?: Notes): Union =>
  new Union(columns, branches, notes);

export const setOperation = (
  operator: SetOperator,
  columns: readonly Column[],
  branches: readonly Branch[],
  notes?: Notes,
): SetOperation => new SetOperation(operator, columns, branches, notes);
