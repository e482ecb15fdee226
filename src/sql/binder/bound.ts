import type { Column, Expr } from '../../rel/expr/expr.ts';
import { type Rel, select } from '../../rel/logical/index.ts';
import type { Order } from '../../rel/order.ts';
import type { Field } from '../../rel/types/type.ts';
import { counted } from '../../support/text.ts';

/** An expression with the nullability that Flink declares for it. That only types results: rules derive their own. */
export interface Bound<E extends Expr = Expr> {
  readonly expr: E;
  readonly nullable: boolean;
}

/** A value under the name that SQL knows it by. Such names may repeat, unlike those of an operator's columns. */
export interface Named<E extends Expr = Expr> extends Bound<E> {
  readonly name: string;
}

export interface BoundQuery {
  /** It has the outputs, and perhaps more columns for the order. */
  readonly plan: Rel;
  readonly outputs: readonly Named<Column>[];
  readonly order: Order;
}

export const exprOf = <E extends Expr>({ expr }: Bound<E>): E => expr;

export const isDeclaredNullable = ({ nullable }: Bound): boolean => nullable;

export const fieldOf = ({ expr, nullable }: Bound<Column>): Field => ({ name: expr.name, type: expr.type, nullable });

export const outputOf = (column: Column, nullable: boolean): Named<Column> => ({
  name: column.name,
  expr: column,
  nullable,
});

/** The query as the input of another: exactly its outputs, in no order. */
export const relationOf = ({ plan, outputs }: BoundQuery): Rel => select(plan, outputs.map(exprOf));

/** What Flink calls the nameless column at `index`. */
export const anonymous = (index: number): string => `EXPR$${index}`;

export const columnCount = (count: number): string => counted(count, 'column');
