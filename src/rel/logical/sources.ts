import { mapShared } from '../../support/lists.ts';
import { type Column, type Expr, Flag, type Literal } from '../expr/expr.ts';
import type { Table } from '../table.ts';
import { type Mapper, type Notes, type Rel, RelNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Scan: Scan;
    Values: Values;
    Reference: Reference;
  }
}

/**
 * What a source has been asked to do. Filters and limits only let it skip rows that are not wanted:
 * the operators they came from stay in the plan, so a source that skips fewer is still right.
 */
export interface Pushdown {
  /** Empty when the source was offered filters and could use none. */
  readonly filters?: readonly Expr[];
  /** Conditions on the partition key alone. */
  readonly partitionFilters?: readonly Expr[];
  readonly limit?: number;
  /** It has been told which columns to read, even if those are all that it has. */
  readonly isProjected?: boolean;
  /** The watermark that the source generates, over the scan's columns. */
  readonly watermark?: Expr;
}

export class Scan extends RelNode {
  readonly kind = 'Scan';

  constructor(
    readonly table: Table,
    columns: readonly Column[],
    /** For each column, its index in the table's fields. */
    readonly fields: readonly number[],
    readonly pushed: Pushdown = {},
    notes?: Notes,
  ) {
    super([], columns, notes);
  }

  with({ columns = this.columns, fields = this.fields, pushed = this.pushed }: Partial<Scan>): Scan {
    return new Scan(this.table, columns, fields, pushed, this.notes);
  }

  rebuild(_: readonly Rel[], map: Mapper): Scan {
    const { filters, partitionFilters, limit, watermark } = this.pushed;
    const pushed = {
      filters: filters && mapShared(filters, map.condition),
      partitionFilters: partitionFilters && mapShared(partitionFilters, map.condition),
      limit,
      watermark: watermark && map.expr(watermark),
    };
    return this.with({ columns: mapShared(this.columns, map.output), pushed });
  }
}

/** Rows of literals. Without rows it is the empty relation. */
export class Values extends RelNode {
  readonly kind = 'Values';

  constructor(
    columns: readonly Column[],
    readonly rows: readonly (readonly Literal[])[],
  ) {
    super([], columns);
  }

  rebuild(_: readonly Rel[], map: Mapper): Values {
    return new Values(mapShared(this.columns, map.output), this.rows);
  }
}

/** A view or WITH query, bound once however often it is used. It is never correlated. */
export class Definition {
  constructor(
    readonly name: string,
    readonly plan: Rel,
    /** Columns of the plan, in the order that references list theirs. */
    readonly columns: readonly Column[],
  ) {}
}

/** One use of a definition: its rows, under columns of the use's own. */
export class Reference extends RelNode {
  readonly kind = 'Reference';

  constructor(
    readonly definition: Definition,
    columns: readonly Column[],
    notes?: Notes,
  ) {
    super([], columns, notes);
  }

  rebuild(_: readonly Rel[], map: Mapper): Reference {
    return new Reference(this.definition, mapShared(this.columns, map.output), this.notes);
  }

  protected override get intrinsicFlags(): number {
    return this.definition.plan.flags | Flag.REFERENCE;
  }
}

export function scan(table: Table, columns: readonly Column[], notes?: Notes): Scan {
  return new Scan(table, columns, [...columns.keys()], {}, notes);
}

export const values = (columns: readonly Column[], rows: readonly (readonly Literal[])[]): Values =>
  new Values(columns, rows);

export const isLiteralRow = (row: readonly Expr[]): row is Literal[] => row.every(({ kind }) => kind === 'Literal');

export const emptyRelation = (columns: readonly Column[]): Values => values(columns, []);

/** One row of no columns: what a SELECT without FROM reads. */
export const oneRow = (): Values => values([], [[]]);

export const isEmptyRelation = (node: Rel): boolean => node.kind === 'Values' && node.rows.length === 0;

export const reference = (definition: Definition, columns: readonly Column[], notes?: Notes): Reference =>
  new Reference(definition, columns, notes);
