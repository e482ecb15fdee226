// What an entry in a table of terms is given to print an operator with.
import type { Column, Subquery } from '../rel/expr/expr.ts';
import type { AggregateCall, LogicalOperators, ProjectItem, Rel } from '../rel/logical/index.ts';
import type { Order } from '../rel/order.ts';
import type { PhysicalNodeOf, PhysicalOperators } from '../rel/physical/index.ts';
import { ExprPrinter, type Section } from './expressions.ts';
import type { Label } from './tree.ts';

export type LogicalTerms = {
  readonly [K in keyof LogicalOperators]?: (node: LogicalOperators[K], print: LogicalPrinter) => Label;
};

export type PhysicalTerms = {
  readonly [K in keyof PhysicalOperators]?: (node: PhysicalNodeOf<K>, print: PhysicalPrinter) => Label;
};

/** How to print operators, by kind. An operator with no entry is printed from its fields. */
export interface OperatorTerms {
  readonly logical?: LogicalTerms;
  readonly physical?: PhysicalTerms;
}

/** The name shown for each column id. */
export type Names = ReadonlyMap<number, string>;

/** Refers to input columns by position, as `$0`. */
export class LogicalPrinter extends ExprPrinter {
  private readonly ordinals: ReadonlyMap<number, number>;

  constructor(
    inputColumns: readonly Column[],
    private readonly drawSubquery: (plan: Rel) => string,
  ) {
    super('logical');
    this.ordinals = new Map(inputColumns.map(({ id }, ordinal) => [id, ordinal]));
  }

  ordinal(column: Column): number | undefined {
    return this.ordinals.get(column.id);
  }

  column(column: Column): string {
    const ordinal = this.ordinal(column);
    return ordinal === undefined ? `$cor0.${column.name}` : `$${ordinal}`;
  }

  order(order: Order): string {
    return order.map((key) => `${this.column(key.column)} ${directionOf(key)}`).join(', ');
  }

  protected subquery({ plan, test }: Subquery): string {
    const body = `{\n${this.drawSubquery(plan)}}`;
    if (test.kind !== 'any') return `${test.kind === 'exists' ? 'EXISTS' : '$SCALAR_QUERY'}(${body})`;
    return `SOME(${new InnerColumns(this, plan, this.drawSubquery).expr(test.condition)}, ${body})`;
  }
}

/** Prints a condition between an operator's input and the rows of a subquery, whose columns it shows as `$sub.x`. */
class InnerColumns extends LogicalPrinter {
  constructor(
    private readonly outer: LogicalPrinter,
    plan: Rel,
    drawSubquery: (plan: Rel) => string,
  ) {
    super(plan.columns, drawSubquery);
  }

  override column(column: Column): string {
    return this.ordinal(column) === undefined ? this.outer.column(column) : `$sub.${column.name}`;
  }
}

export const directionOf = ({ descending, nullsFirst }: Order[number]): string =>
  `${descending ? 'DESC' : 'ASC'}-nulls-${nullsFirst ? 'first' : 'last'}`;

/** Refers to columns by name. Two columns of one name are told apart as `id` and `id0`. */
export class PhysicalPrinter extends ExprPrinter {
  constructor(
    section: Section,
    private readonly inputNames: Names,
    private readonly outputNames: Names,
  ) {
    super(section);
  }

  column(column: Column): string {
    return this.inputNames.get(column.id) ?? this.output(column);
  }

  /** This printer with another section's spelling, for terms that Flink spells alike everywhere. */
  in(section: Section): PhysicalPrinter {
    return new PhysicalPrinter(section, this.inputNames, this.outputNames);
  }

  /** A printer that shows each column under its own name, even where another has the same. */
  ownNames(): PhysicalPrinter {
    return new PhysicalPrinter(this.section, new Map(), new Map());
  }

  /** The name that the operator gives to one of its own columns. */
  output(column: Column): string {
    return this.outputNames.get(column.id) ?? column.name;
  }

  outputs(columns: readonly Column[], separator: string = ', '): string {
    return columns.map((column) => this.output(column)).join(separator);
  }

  /** Undefined for none, which leaves the term out. */
  keys(columns: readonly Column[]): string | undefined {
    return columns.length > 0 ? this.list(columns) : undefined;
  }

  /** `a ASC, b DESC`; undefined for no order. The place of NULLs is shown where it is not Flink's default. */
  order(order: Order): string | undefined {
    const keys = order.map(({ column, descending, nullsFirst }) => {
      const nulls = nullsFirst === descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : '';
      return `${this.column(column)} ${descending ? 'DESC' : 'ASC'}${nulls}`;
    });
    return keys.length > 0 ? keys.join(', ') : undefined;
  }

  /** `expr AS name`, or just the name where that says it all. */
  item({ column, expr }: ProjectItem): string {
    const [value, name] = [this.expr(expr), this.output(column)];
    return value === name ? name : `${value} AS ${name}`;
  }

  /** `MAX(DISTINCT c) FILTER f`, without the AS. `name` replaces the function's own, as in `MAX_RETRACT`. */
  aggregate({ fn, args, distinct, filter }: AggregateCall, name: string = fn.name): string {
    const call = `${name}(${distinct ? 'DISTINCT ' : ''}${args.length > 0 ? this.list(args) : '*'})`;
    return filter ? `${call} FILTER ${this.column(filter)}` : call;
  }

  /** Rules remove every subquery, so only a plan that is being debugged has one. */
  protected subquery({ test }: Subquery): string {
    return `$SUBQUERY(${test.kind})`;
  }
}
