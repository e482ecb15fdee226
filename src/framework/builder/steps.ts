// What each step of the builder makes of the algebra so far.
import type { Column } from '../../rel/expr/expr.ts';
import {
  aggregate,
  emitsRight,
  filter,
  type JoinType,
  join,
  padsWithNulls,
  type Rel,
} from '../../rel/logical/index.ts';
import { mapOrder, type Order } from '../../rel/order.ts';
import { Grouping } from '../../sql/binder/aggregation/grouping.ts';
import { Windows } from '../../sql/binder/aggregation/windows.ts';
import { anonymous, type BoundQuery, exprOf, type Named, outputOf } from '../../sql/binder/bound.ts';
import { FromTable, Namespace } from '../../sql/binder/namespace.ts';
import { Projection } from '../../sql/binder/projection.ts';
import { sortKeyOf, withoutRepeatedKeys } from '../../sql/binder/queries/order.ts';
import type { Scope } from '../../sql/binder/scope.ts';
import { bindCondition, bindOutput, requireOrderable } from '../../sql/binder/typing.ts';
import type { Identifier, Select, SortItem } from '../../sql/syntax/index.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import type { Term } from './terms.ts';

/** A plan, the names by which terms reach its columns, and the order that its rows should keep. */
export interface Built {
  readonly plan: Rel;
  readonly names: Namespace;
  readonly order: Order;
}

export const builtOf = ({ plan, outputs, order }: BoundQuery, alias?: Identifier): Built => ({
  plan,
  names: Namespace.of(new FromTable(outputs, alias)),
  order,
});

/** A projection of some values, which carries along the columns of the order. */
function projected(plan: Rel, items: readonly Named[], order: Order, scope: Scope): BoundQuery {
  const projection = new Projection(plan, scope.binder.columns);
  const outputs = items.map(({ name, expr, nullable }) => outputOf(projection.add(expr, name), nullable));
  const kept = mapOrder(order, (column) => projection.columnFor(column));
  return { plan: projection.buildIfNeeded(), outputs, order: kept };
}

export const boundQueryOf = ({ plan, names, order }: Built, scope: Scope): BoundQuery =>
  projected(plan, names.columns, order, scope);

const namedIn =
  (scope: Scope) =>
  ({ syntax, alias }: Term, position: number): Named => ({
    ...bindOutput(syntax, scope),
    name: alias ?? (syntax.kind === 'Name' ? syntax.parts[syntax.parts.length - 1].name : anonymous(position)),
  });

export const filterStep = (input: Built, { syntax }: Term, scope: Scope): Built => ({
  ...input,
  plan: filter(input.plan, bindCondition(syntax, scope.enter(input.names).in('a filter'))),
});

export function selectStep({ plan, names, order }: Built, terms: readonly Term[], scope: Scope): Built {
  const rows = scope.enter(names);
  const windows = new Windows([], rows);
  const items = terms.map(namedIn(rows.in({ name: 'select()', windows })));
  return builtOf(projected(windows.build(plan), items, order, scope));
}

export function aggregateStep(
  input: Built,
  keys: readonly Term[],
  values: readonly Term[],
  span: Span,
  scope: Scope,
): Built {
  const rows = scope.enter(input.names);
  const groupBy = [{ kind: 'GroupKeys', keys: keys.map(({ syntax }) => syntax), span }] as const;
  const select: Select = {
    kind: 'Select',
    hints: [],
    distinct: false,
    items: [],
    groupBy,
    groupByDistinct: false,
    windows: [],
    span,
  };
  const grouping = new Grouping(select, input.plan, rows);
  const items = [...keys, ...values].map(namedIn(rows.in({ name: 'aggregate()', grouping })));
  return builtOf(projected(grouping.build(items, { span }), items, [], scope));
}

export function distinctStep(input: Built, span: Span, scope: Scope): Built {
  const { plan, outputs } = boundQueryOf({ ...input, order: [] }, scope);
  for (const column of plan.columns) requireOrderable(column, 'distinct()', span);
  const keepsOrder = input.order.every(({ column }) => plan.columnSet.has(column));
  if (!keepsOrder) fail('INVALID', 'distinct() would drop a column of the order', span, 'sort after it');
  return builtOf({ plan: aggregate(plan, outputs.map(exprOf), [], { span }), outputs, order: input.order });
}

export function joinStep(left: Built, right: Built, type: JoinType, on: Term, span: Span, scope: Scope): Built {
  const names = new Namespace();
  names.absorb(left.names);
  names.absorb(right.names);
  const conjuncts = bindCondition(on.syntax, scope.enter(names).in('the condition of a join'));
  if (padsWithNulls(type, 'left')) names.makeNullable(left.plan.columnSet);
  if (padsWithNulls(type, 'right')) names.makeNullable(right.plan.columnSet);
  const plan = join(type, left.plan, right.plan, conjuncts, { span });
  return { plan, names: emitsRight(type) ? names : left.names, order: [] };
}

export function sortStep({ plan, names }: Built, items: readonly SortItem[], scope: Scope): Built {
  const projection = new Projection(plan, scope.binder.columns);
  const columnOf = ({ expression, span }: SortItem): Column => {
    const { expr } = bindOutput(expression, scope.enter(names).in('orderBy()'));
    requireOrderable(expr, 'orderBy()', span);
    return projection.columnFor(expr);
  };
  const order = withoutRepeatedKeys(items.map((item) => sortKeyOf(columnOf(item), item)));
  return { plan: projection.buildExtension(), names, order };
}
