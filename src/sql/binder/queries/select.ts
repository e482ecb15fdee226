import { type Expr, isDeterministic } from '../../../rel/expr/expr.ts';
import { aggregate, filter, oneRow, type Rel } from '../../../rel/logical/index.ts';
import { fail } from '../../../support/error.ts';
import { groupBy } from '../../../support/lists.ts';
import { UniqueNames } from '../../../support/unique-names.ts';
import type { Expression, Select, SelectExpression, SortItem } from '../../syntax/index.ts';
import { Grouping } from '../aggregation/grouping.ts';
import { Windows } from '../aggregation/windows.ts';
import { anonymous, type BoundQuery, type Named } from '../bound.ts';
import { QueryHints } from '../hints.ts';
import { checkColumnCount } from '../limits.ts';
import { expandStar } from '../names.ts';
import { Projection } from '../projection.ts';
import type { Scope, Target } from '../scope.ts';
import { bindCondition, bindOutput, requireOrderable } from '../typing.ts';
import { bindFrom } from './from.ts';
import { bindSortItems, orderOf, type SortTarget } from './order.ts';

/** The clauses apply in the order FROM, WHERE, GROUP BY, HAVING, OVER, QUALIFY, the select list, DISTINCT. */
export function bindSelect(select: Select, outer: Scope, orderBy: readonly SortItem[] = []): BoundQuery {
  const hints = new QueryHints(select.hints);
  const from = select.from && bindFrom(select.from, outer, hints);
  const rows = outer.enter(from?.names, from?.plan);
  const input = filter(from?.plan ?? oneRow(), conjuncts(select.where, rows.in('WHERE')));

  const grouping = new Grouping(select, input, rows);
  const windows = new Windows(select.windows, rows);
  const items = bindItems(select, rows.in({ name: 'SELECT', grouping, windows }), outer.clause.targets);
  const having = conjuncts(select.having, rows.in({ name: 'HAVING', grouping }));
  const aliases = select.qualify || orderBy.length > 0 ? groupBy(items, ({ name }) => name) : undefined;
  const qualify = conjuncts(select.qualify, rows.in({ name: 'QUALIFY', grouping, windows, aliases }));
  if (select.qualify && !qualify.some((conjunct) => windows.areReadBy(conjunct))) {
    fail('INVALID', 'QUALIFY must test the result of a window function', select.qualify.span, 'use WHERE or HAVING');
  }
  if (grouping.groupIdUse && !grouping.isActive)
    fail('INVALID', 'GROUP_ID needs a GROUP BY or an aggregate function', grouping.groupIdUse);
  const sortClause = grouping.isActive
    ? { name: 'ORDER BY', grouping, windows, aliases }
    : { name: 'the ORDER BY of a query without groups', windows, aliases };
  const sortTargets = bindSortItems(orderBy, items, rows.in(sortClause));

  const notes = { span: select.span, hints: grouping.isActive ? hints.forAggregate(from?.table) : undefined };
  hints.checkAllUsed();
  const groups = grouping.isActive ? filter(grouping.build(items, notes), having) : input;
  const projection = new Projection(filter(windows.build(groups), qualify), outer.binder.columns);
  const outputs = items.map(({ name, expr, nullable }) => ({ name, expr: projection.add(expr, name), nullable }));
  if (select.distinct) checkSelected(sortTargets, projection);
  const order = orderOf(sortTargets, outputs, projection);
  const plan = grouping.isActive ? projection.buildIfNeeded() : projection.build();
  return { plan: select.distinct ? distinct(plan, select) : plan, outputs, order };
}

const conjuncts = (condition: Expression | undefined, scope: Scope): readonly Expr[] =>
  condition ? bindCondition(condition, scope) : [];

function bindItems({ items }: Select, scope: Scope, targets?: readonly Target[]): Named[] {
  const bound: Named[] = [];
  const names = new UniqueNames();
  for (const item of items) {
    if (item.kind === 'Star') {
      for (const { name, expr, nullable } of expandStar(item, scope)) {
        bound.push({ name: names.take(name), expr, nullable });
      }
    } else {
      const name = nameOf(item, bound.length);
      const { expr, nullable } = bindOutput(item.expression, scope, targets?.[bound.length]);
      names.reserve(name);
      bound.push({ name, expr, nullable });
    }
    checkColumnCount(bound.length, item.span);
  }
  return bound;
}

function nameOf({ alias, expression }: SelectExpression, position: number): string {
  if (alias) return alias.name;
  if (expression.kind === 'Name') return expression.parts[expression.parts.length - 1].name;
  // CURRENT_DATE and the like, written without parentheses, count as names.
  const isBareCall = expression.kind === 'Call' && expression.span.end === expression.name.span.end;
  return isBareCall ? expression.name.parts[0].name : anonymous(position);
}

/** A sort key that follows from the selected values can join them without telling more rows apart. */
function checkSelected(targets: readonly SortTarget[], selected: Projection): void {
  const follows = (expr: Expr): boolean =>
    expr.columns.isEmpty || selected.find(expr) !== undefined || (expr.kind === 'Call' && expr.args.every(follows));
  for (const { value, item } of targets) {
    if (typeof value === 'number' || (isDeterministic(value) && follows(value))) continue;
    fail('INVALID', 'with SELECT DISTINCT, ORDER BY can only use what is selected', item.expression.span);
  }
}

function distinct(plan: Rel, { span }: Select): Rel {
  for (const column of plan.columns) requireOrderable(column, 'SELECT DISTINCT', span);
  return aggregate(plan, plan.columns, [], { span });
}
