import type { Column, Expr } from '../../../rel/expr/expr.ts';
import { limit } from '../../../rel/logical/index.ts';
import type { Direction, Order, SortKey } from '../../../rel/order.ts';
import { fail, unsupported } from '../../../support/error.ts';
import type { Expression, Ordered, SortItem } from '../../syntax/index.ts';
import { anonymous, type BoundQuery, columnCount, type Named } from '../bound.ts';
import { FromTable, Namespace, onlyColumn } from '../namespace.ts';
import { Projection } from '../projection.ts';
import type { Scope } from '../scope.ts';
import { requireOrderable } from '../typing.ts';

export interface SortTarget {
  readonly item: SortItem;
  /** The index of a select item, or an expression. */
  readonly value: number | Expr;
}

export function bindSortItems(items: readonly SortItem[], selected: readonly Named[], scope: Scope): SortTarget[] {
  return items.map((item) => {
    const index = selectedIndex(item.expression, selected, scope);
    const bound = index === undefined ? scope.bind(item.expression) : selected[index];
    requireOrderable(bound.expr, 'ORDER BY', item.expression.span);
    return { item, value: index ?? bound.expr };
  });
}

/** The select item that a position or a bare name picks. */
function selectedIndex(syntax: Expression, selected: readonly Named[], { clause }: Scope): number | undefined {
  if (syntax.kind === 'Literal' && syntax.type === 'integer') {
    const position = Number(syntax.text);
    if (position >= 1 && position <= selected.length) return position - 1;
    fail(
      'INVALID',
      `ORDER BY ${syntax.text} is out of range: the query has ${columnCount(selected.length)}`,
      syntax.span,
    );
  }
  if (syntax.kind !== 'Name' || syntax.parts.length > 1) return undefined;
  const item = onlyColumn(clause.aliases?.get(syntax.parts[0].name) ?? [], syntax.span);
  return item && selected.indexOf(item);
}

type Written = Pick<SortItem, 'descending' | 'nulls'>;

export const directionOf = ({ descending, nulls }: Written): Direction => ({
  descending,
  nullsFirst: nulls ? nulls === 'FIRST' : !descending,
});

export const sortKeyOf = (column: Column, item: Written): SortKey => ({ column, ...directionOf(item) });

/** A column that has been sorted on has nothing more to say. */
export function withoutRepeatedKeys(order: Order): Order {
  const seen = new Set<number>();
  return order.filter(({ column }) => !seen.has(column.id) && seen.add(column.id));
}

/** Adds the expressions that are not selected to `projection`, as hidden columns. */
export function orderOf(
  targets: readonly SortTarget[],
  outputs: readonly Named<Column>[],
  projection: Projection,
): Order {
  const columnOf = (value: number | Expr): Column => {
    if (typeof value === 'number') return outputs[value].expr;
    return (
      projection.find(value) ?? projection.add(value, value.kind === 'Column' ? value.name : anonymous(projection.size))
    );
  };
  return withoutRepeatedKeys(targets.map(({ value, item }) => sortKeyOf(columnOf(value), item)));
}

/** Sorts a query that is no SELECT, and so offers nothing but its outputs. */
export function sortOutputs(query: BoundQuery, items: readonly SortItem[], outer: Scope): BoundQuery {
  if (items.length === 0) return query;
  const scope = outer.enter(Namespace.of(new FromTable(query.outputs))).in('ORDER BY');
  const projection = new Projection(query.plan, outer.binder.columns);
  const order = orderOf(bindSortItems(items, query.outputs, scope), query.outputs, projection);
  return { plan: projection.buildExtension(), outputs: query.outputs, order };
}

export function applyLimit(query: BoundQuery, syntax: Ordered): BoundQuery {
  const clause = syntax.limit ?? syntax.offset;
  if (!clause) return query;
  const offset = syntax.offset ? rowCount(syntax.offset) : 0;
  const fetch = syntax.limit ? rowCount(syntax.limit) : Infinity;
  return { ...query, plan: limit(query.plan, query.order, offset, fetch, { span: clause.span }) };
}

function rowCount(syntax: Expression): number {
  if (syntax.kind !== 'Literal') unsupported('a parameter as a count of rows', syntax.span);
  const count = Number(syntax.text);
  if (!Number.isInteger(count) || count < 0) fail('INVALID', 'a count of rows must be a whole number', syntax.span);
  return Math.min(count, Number.MAX_SAFE_INTEGER);
}
