import { mapShared } from '../../support/lists.ts';
import { columnOf } from '../expr/columns.ts';
import type { Column, Expr } from '../expr/expr.ts';
import { type Mapper, type Notes, type Rel, UNCHANGED, UnaryNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Filter: Filter;
    Project: Project;
    Expand: Expand;
    Generate: Generate;
  }
}

/**
 * The rows for which every conjunct is TRUE. No conjunct is itself an AND.
 * Conjuncts are tried in order, so one that can fail may rely on those before it.
 */
export class Filter extends UnaryNode {
  readonly kind = 'Filter';

  constructor(
    input: Rel,
    readonly conjuncts: readonly Expr[],
  ) {
    super(input, input.columns);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Filter {
    const conjuncts = mapShared(this.conjuncts, map.condition);
    return input === this.input && conjuncts === this.conjuncts ? this : new Filter(input, conjuncts);
  }
}

/** An output column and its value. It either passes an input column through, under its id, or defines a new id. */
export interface ProjectItem {
  readonly column: Column;
  readonly expr: Expr;
}

export class Project extends UnaryNode {
  readonly kind = 'Project';

  constructor(
    input: Rel,
    readonly items: readonly ProjectItem[],
    columns: readonly Column[] = items.map(columnOf),
  ) {
    super(input, columns);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Project {
    if (map === UNCHANGED) return new Project(input, this.items, this.columns);
    const items = mapShared(this.items, (item) => {
      const column = map.output(item.column);
      const expr = map.expr(item.expr);
      return column === item.column && expr === item.expr ? item : { column, expr };
    });
    if (items !== this.items) return new Project(input, items);
    return input === this.input ? this : new Project(input, items, this.columns);
  }
}

/** A row for each projection, for each input row. A column keeps its id only if every projection passes it through. */
export class Expand extends UnaryNode {
  readonly kind = 'Expand';

  constructor(
    input: Rel,
    columns: readonly Column[],
    readonly projections: readonly (readonly Expr[])[],
  ) {
    super(input, columns);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Expand {
    const projections = mapShared(this.projections, (exprs) => mapShared(exprs, map.expr));
    return new Expand(input, mapShared(this.columns, map.output), projections);
  }
}

/** Each input row beside each row that `generator`, an ARRAY of ROWs, yields for it: UNNEST and table functions. */
export class Generate extends UnaryNode {
  readonly kind = 'Generate';

  constructor(
    input: Rel,
    readonly generator: Expr,
    /** A column for each field of the generated rows. */
    readonly generated: readonly Column[],
    /** Whether an input row that yields nothing is kept, beside NULLs. */
    readonly isOuter: boolean,
    notes?: Notes,
  ) {
    super(input, input.columns.concat(generated), notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Generate {
    return new Generate(
      input,
      map.expr(this.generator),
      mapShared(this.generated, map.output),
      this.isOuter,
      this.notes,
    );
  }
}

export const passThrough = (column: Column): ProjectItem => ({ column, expr: column });

export const isPassThrough = ({ column, expr }: ProjectItem): boolean =>
  expr.kind === 'Column' && expr.id === column.id;

/** Without conjuncts, the input itself. */
export const filter = (input: Rel, conjuncts: readonly Expr[]): Rel =>
  conjuncts.length === 0 ? input : new Filter(input, conjuncts);

export const project = (input: Rel, items: readonly ProjectItem[]): Project => new Project(input, items);

/** Exactly these columns of the input, in this order; the input itself if that is what it has. */
export function select(input: Rel, columns: readonly Column[]): Rel {
  const isSame = columns.length === input.columns.length && columns.every(({ id }, i) => id === input.columns[i].id);
  return isSame ? input : new Project(input, columns.map(passThrough), columns);
}

/** All the input's columns, and then some computed ones. */
export const extend = (input: Rel, items: readonly ProjectItem[]): Rel =>
  items.length === 0 ? input : project(input, input.columns.map(passThrough).concat(items));

export const expand = (input: Rel, columns: readonly Column[], projections: readonly (readonly Expr[])[]): Expand =>
  new Expand(input, columns, projections);

export const generate = (
  input: Rel,
  generator: Expr,
  generated: readonly Column[],
  isOuter: boolean,
  notes?: Notes,
): Generate => new Generate(input, generator, generated, isOuter, notes);
