import type { ColumnSet } from '../../rel/column-set.ts';
import type { Expr } from '../../rel/expr/expr.ts';
import type { TablePath } from '../../rel/table.ts';
import { fail } from '../../support/error.ts';
import { groupBy } from '../../support/lists.ts';
import type { Span } from '../../support/source.ts';
import type { Identifier } from '../syntax/index.ts';
import type { Named } from './bound.ts';

/** A column in a FROM clause. An outer join makes it nullable from there on. */
export interface FromColumn {
  readonly name: string;
  readonly expr: Expr;
  nullable: boolean;
  readonly table?: FromTable;
}

const NONE: readonly FromColumn[] = [];

const byName = (columns: readonly FromColumn[]): Map<string, FromColumn[]> => groupBy(columns, ({ name }) => name);

/** A table, view or subquery in a FROM clause. */
export class FromTable {
  readonly columns: readonly FromColumn[];
  private index?: Map<string, FromColumn[]>;

  constructor(
    columns: readonly Named[],
    readonly name?: Identifier,
    /** Where it is in the catalog, unless an alias hides that. */
    readonly path?: TablePath,
  ) {
    this.columns = columns.map(({ name, expr, nullable }) => ({ name, expr, nullable, table: this }));
  }

  named(name: string): readonly FromColumn[] {
    this.index ??= byName(this.columns);
    return this.index.get(name) ?? NONE;
  }

  /** Whether `qualifier` is its name, or the end of its path. */
  answersTo(qualifier: readonly string[]): boolean {
    const path = this.path ?? [this.name?.name];
    const skipped = path.length - qualifier.length;
    return skipped >= 0 && qualifier.every((part, i) => part === path[skipped + i]);
  }
}

/** The names that a FROM clause brings in. It grows in place, so that a long chain of joins is read in linear time. */
export class Namespace {
  private readonly tablesByName = new Map<string, FromTable>();
  private readonly tables: FromTable[] = [];
  private visible: FromColumn[] = [];
  private readonly index = new Map<string, FromColumn[]>();
  private indexed = 0;

  static of(table: FromTable): Namespace {
    const names = new Namespace();
    names.addTable(table);
    names.visible = table.columns.slice();
    return names;
  }

  /** What `*` stands for, and what a name without a table can mean. */
  get columns(): readonly FromColumn[] {
    return this.visible;
  }

  get tableNames(): Iterable<string> {
    return this.tablesByName.keys();
  }

  table(qualifier: readonly string[]): FromTable | undefined {
    const table = this.tablesByName.get(qualifier[qualifier.length - 1]);
    return table?.answersTo(qualifier) ? table : undefined;
  }

  named(name: string): readonly FromColumn[] {
    for (; this.indexed < this.visible.length; this.indexed++) {
      const column = this.visible[this.indexed];
      const namesakes = this.index.get(column.name);
      if (namesakes) namesakes.push(column);
      else this.index.set(column.name, [column]);
    }
    return this.index.get(name) ?? NONE;
  }

  absorb(other: Namespace): void {
    for (const table of other.tables) this.addTable(table);
    for (const column of other.visible) this.visible.push(column);
  }

  /** Puts the columns of USING first. Those they were made from can then be reached only through their tables. */
  merge(merged: readonly FromColumn[], sources: ReadonlySet<FromColumn>): void {
    this.visible = merged.concat(this.visible.filter((column) => !sources.has(column)));
    this.index.clear();
    this.indexed = 0;
  }

  /** For the side of an outer join that may be padded with NULLs. */
  makeNullable(side: ColumnSet): void {
    for (const columns of [this.visible, ...this.tables.map((table) => table.columns)]) {
      for (const column of columns) column.nullable ||= column.expr.columns.isSubsetOf(side);
    }
  }

  private addTable(table: FromTable): void {
    this.tables.push(table);
    if (!table.name) return;
    const { name, span } = table.name;
    if (this.tablesByName.has(name)) {
      fail('AMBIGUOUS', `two tables in this FROM clause are called '${name}'`, span, 'give one of them another alias');
    }
    this.tablesByName.set(name, table);
  }
}

/** The one column among those that a name could mean, if there is any. */
export function onlyColumn<C extends FromColumn>(candidates: readonly C[], span: Span): C | undefined {
  if (candidates.length <= 1) return candidates[0];
  const { name } = candidates[0];
  const spellings = new Set(candidates.flatMap(({ table }) => (table?.name ? [`${table.name.name}.${name}`] : [])));
  const hint =
    spellings.size > 1 ? `write ${[...spellings].slice(0, 4).join(' or ')}` : 'give the columns different aliases';
  fail('AMBIGUOUS', `more than one column is called '${name}'`, span, hint);
}
