import { type Column, type ColumnFactory, type Expr, isDeterministic } from '../../rel/expr/expr.ts';
import { ExprMap } from '../../rel/expr/expr-map.ts';
import { extend, isPassThrough, type ProjectItem, project, type Rel } from '../../rel/logical/index.ts';
import { UniqueNames } from '../../support/unique-names.ts';

/** Gathers the items of a Project over `input`, for operators that take columns where SQL takes expressions. */
export class Projection {
  private readonly items: ProjectItem[] = [];
  private readonly known = new ExprMap<Column>();
  private readonly names = new UniqueNames();

  constructor(
    private readonly input: Rel,
    private readonly factory: ColumnFactory,
  ) {}

  get size(): number {
    return this.items.length;
  }

  /** Adds an item, even if it has the expression already. */
  add(expr: Expr, wanted: string): Column {
    const name = this.names.take(wanted);
    const isNew = !this.known.has(expr);
    const passes = isNew && expr.kind === 'Column' && this.input.columnSet.has(expr);
    const column = passes ? expr.named(name) : this.factory.create(name, expr.type);
    this.items.push({ column, expr });
    if (isNew) this.known.set(expr, column);
    return column;
  }

  find(expr: Expr): Column | undefined {
    return this.known.get(expr);
  }

  /** A column that holds the expression; a new one only if need be. */
  columnFor(expr: Expr, name: string = expr.kind === 'Column' ? expr.name : `$f${this.size}`): Column {
    return (isDeterministic(expr) ? this.find(expr) : undefined) ?? this.add(expr, name);
  }

  rename(index: number, name: string): void {
    const { column, expr } = this.items[index];
    if (name !== column.name) this.items[index] = { column: column.named(this.names.take(name)), expr };
  }

  build(): Rel {
    return project(this.input, this.items);
  }

  /** Like `build`, but leaves out a Project that would change nothing, not even a name. */
  buildIfNeeded(): Rel {
    const { columns } = this.input;
    const keeps = (item: ProjectItem, i: number): boolean =>
      isPassThrough(item) && item.column.id === columns[i].id && item.column.name === columns[i].name;
    return this.items.length === columns.length && this.items.every(keeps) ? this.input : this.build();
  }

  /** All the input's columns, and the computed items after them. */
  buildExtension(): Rel {
    return extend(
      this.input,
      this.items.filter((item) => !isPassThrough(item)),
    );
  }
}
