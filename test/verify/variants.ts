// Small versions of the catalogue's rules. Each asks `guard` about its conditions, so that a test can drop them one by one.
import { ColumnSet } from '../../src/rel/column-set.ts';
import { sameExpr } from '../../src/rel/equality.ts';
import { bigintLiteral, isNotNull } from '../../src/rel/expr/build.ts';
import { canFail, type Expr, hasSubquery, isCallOf, isDeterministic, TRUE } from '../../src/rel/expr/expr.ts';
import { COUNT } from '../../src/rel/functions/aggregate/aggregates.ts';
import { CAST, EQUALS, IS_TRUE, NOT } from '../../src/rel/functions/core.ts';
import {
  emptyRelation,
  extend,
  filter,
  isEmptyRelation,
  join,
  keepsUnmatched,
  limit,
  padsWithNulls,
  project,
  select,
  union,
} from '../../src/rel/logical/index.ts';
import { mapOrder, sameOrder } from '../../src/rel/order.ts';
import {
  isNullable,
  isUniqueOn,
  matchesAtMostOne,
  notNullColumns,
  nullRejected,
} from '../../src/rel/properties/index.ts';
import { definitionsOf, substitute } from '../../src/rel/substitute.ts';
import { sameType } from '../../src/rel/types/type.ts';
import { isLosslessCast } from '../../src/rel/values/cast.ts';
import { on } from '../../src/search/pattern.ts';
import { expressionRule, rule } from '../../src/search/rule.ts';
import type { AnyRule } from '../../src/verify/firings.ts';

/** True if the condition holds, or if the guard of this name is the one dropped. */
type Guard = (name: string, holds: boolean) => boolean;

const isHarmless = (expr: Expr) => isDeterministic(expr) && !canFail(expr);
const reads = (exprs: readonly Expr[], columns: ColumnSet) => exprs.some((expr) => expr.columns.intersects(columns));

export const variants = (guard: Guard): AnyRule[] => [
  rule('PushFilterIntoJoinLeft', on('Filter', on('Join')), ({ conjuncts }, node) => {
    if (reads(conjuncts, node.right.columnSet)) return;
    if (!guard('the side is not padded with nulls', !padsWithNulls(node.type, 'left'))) return;
    if (!guard('the filter cannot fail', !conjuncts.some(canFail))) return;
    if (!guard('the filter is deterministic', conjuncts.every(isDeterministic))) return;
    return node.with({ left: filter(node.left, conjuncts) });
  }),

  rule('PushJoinConditionLeft', on('Join'), (node) => {
    const [first, ...rest] = node.conjuncts;
    if (!first || !isHarmless(first) || reads([first], node.right.columnSet)) return;
    if (!guard('unmatched rows of the side are dropped', !keepsUnmatched(node.type, 'left'))) return;
    return node.with({ left: filter(node.left, [first]), conjuncts: rest });
  }),

  rule('PushFilterBelowAggregate', on('Filter', on('Aggregate')), ({ conjuncts }, node) => {
    if (!conjuncts.every((each) => isHarmless(each) && each.columns.isSubsetOf(node.keySet))) return;
    if (guard('the aggregate has keys', !node.isGlobal)) return node.withInput(filter(node.input, conjuncts));
  }),

  rule('PushFilterBelowWindow', on('Filter', on('Window')), ({ conjuncts }, node) => {
    const readsOnly = (columns: ColumnSet) => conjuncts.every((each) => each.columns.isSubsetOf(columns));
    if (!conjuncts.every(isHarmless) || !readsOnly(node.input.columnSet)) return;
    if (!guard('the filter is on the partition', readsOnly(ColumnSet.of(node.partition)))) return;
    return node.withInput(filter(node.input, conjuncts));
  }),

  rule('PushFilterBelowProject', on('Filter', on('Project')), ({ conjuncts }, node) => {
    if (conjuncts.some(hasSubquery) || node.items.some(({ expr }) => hasSubquery(expr))) return;
    if (
      !guard(
        'the projection is deterministic',
        node.items.every(({ expr }) => isDeterministic(expr)),
      )
    )
      return;
    return node.withInput(
      filter(
        node.input,
        conjuncts.map((each) => substitute(each, definitionsOf(node.items))),
      ),
    );
  }),

  rule('MergeFilters', on('Filter', on('Filter')), (upper, lower) => {
    if (!guard('the upper filter can go first', !upper.conjuncts.some(canFail))) return;
    return filter(lower.input, upper.conjuncts.concat(lower.conjuncts));
  }),

  rule('PushLimitBelowRowWise', on('Limit', on(['Project', 'Filter'])), (node, below) => {
    if (!guard('no row is filtered out', below.kind === 'Project')) return;
    if (node.order.every(({ column }) => below.input.columnSet.has(column)))
      return below.withInput(node.withInput(below.input));
  }),

  rule('PushLimitIntoUnion', on('Limit', on('Union')), (node, below) => {
    if (!guard('there is no offset', node.offset === 0)) return;
    const branches = below.branches.map(({ input, columns }) => {
      const order = mapOrder(node.order, (column) => columns[below.columns.indexOf(column)]);
      return { columns, input: limit(input, order, 0, node.fetch) };
    });
    return node.withInput(union(below.columns, branches));
  }),

  rule('MergeLimits', on('Limit', on('Limit')), (upper, lower) => {
    if (upper.offset > 0 || !guard('the orders agree', sameOrder(upper.order, lower.order))) return;
    return lower.with({ fetch: Math.min(upper.fetch, lower.fetch) });
  }),

  rule('RankToLimit', on('Rank'), ({ input, partition, order, range, rankColumn }) => {
    if (rankColumn || !guard('there is one partition', partition.length === 0)) return;
    if (guard('ties are numbered apart', range.type === 'ROW_NUMBER'))
      return limit(input, order, range.start - 1, range.end - range.start + 1);
  }),

  rule('LeftJoinToInner', on('Filter', on('Join')), ({ conjuncts }, node) => {
    if (node.type !== 'left' || !reads(conjuncts, node.right.columnSet)) return;
    if (!guard('the filter rejects nulls', nullRejected(conjuncts).intersects(node.right.columnSet))) return;
    return filter(node.with({ type: 'inner' }), conjuncts);
  }),

  rule('RemoveLeftJoin', on('Project', on('Join')), (top, node) => {
    if (node.type !== 'left' || top.references.intersects(node.right.columnSet)) return;
    if (guard('each row has at most one match', matchesAtMostOne(node, 'right'))) return top.withInput(node.left);
  }),

  rule('SemiJoinToInner', on('Join'), (node) => {
    if (node.type !== 'semi' || !guard('no row is repeated', matchesAtMostOne(node, 'right'))) return;
    return select(node.with({ type: 'inner' }), node.columns);
  }),

  rule('RemoveJoinWithEmptyRight', on('Join'), (node) => {
    if (!isEmptyRelation(node.right)) return;
    if (guard('unmatched rows are dropped', !keepsUnmatched(node.type, 'left'))) return emptyRelation(node.columns);
  }),

  rule('SwapJoinInputs', on('Join'), (node) => {
    if (node.type === 'semi' || node.type === 'anti') return;
    if (guard('the join is symmetric', node.type === 'inner' || node.type === 'full'))
      return node.with({ left: node.right, right: node.left });
  }),

  rule('InferNotNullKeys', on('Join'), (node) => {
    const [first] = node.conjuncts;
    if (node.type !== 'inner' || !first || first.args.length !== 2 || !isHarmless(first)) return;
    const [key] = first.args;
    if (key.kind !== 'Column' || !node.left.columnSet.has(key)) return;
    if (guard('NULL matches nothing', isCallOf(first, EQUALS)))
      return node.with({ left: filter(node.left, [isNotNull(key)]) });
  }),

  rule('NotInToAntiJoin', on('Filter'), ({ input, conjuncts }) => {
    const [first, ...rest] = conjuncts;
    const subquery = isCallOf(first, NOT) ? first.args[0] : first;
    if (subquery.kind !== 'Subquery' || subquery.test.kind !== 'any' || !subquery.plan.outerColumns.isEmpty) return;
    const { plan, test } = subquery;
    if (canFail(subquery) || !isDeterministic(subquery)) return;
    if (subquery === first) return filter(join('semi', input, plan, [test.condition]), rest);
    if (
      !guard(
        'the comparison is never NULL',
        !isNullable(test.condition, notNullColumns(input).union(notNullColumns(plan))),
      )
    )
      return;
    return filter(join('anti', input, plan, [test.condition]), rest);
  }),

  rule('RemoveDistinct', on('Aggregate'), (node) => {
    if (node.calls.length > 0) return;
    if (guard('the keys are unique', isUniqueOn(node.input, node.keySet))) return select(node.input, node.keys);
  }),

  rule('CountOfOneRow', on('Aggregate'), (node) => {
    const [call, ...others] = node.calls;
    if (call?.fn !== COUNT || call.filter || others.length > 0 || node.isGlobal || !isUniqueOn(node.input, node.keySet))
      return;
    if (!guard('the argument is not NULL', ColumnSet.of(call.args).isSubsetOf(notNullColumns(node.input)))) return;
    return select(extend(node.input, [{ column: call.column, expr: bigintLiteral(1) }]), node.columns);
  }),

  rule('DropDistinctFromCalls', on('Aggregate'), (node) => {
    const distinct = node.calls.filter((call) => call.distinct);
    if (
      distinct.length === 0 ||
      !guard(
        'duplicates make no difference',
        distinct.every(({ fn }) => fn.ignoresDuplicates),
      )
    )
      return;
    return node.with({ calls: node.calls.map((call) => ({ ...call, distinct: false })) });
  }),

  rule('RemoveAggregateOfNothing', on('Aggregate', on('Values')), (node, input) => {
    if (isEmptyRelation(input) && guard('it is not global', !node.isGlobal)) return emptyRelation(node.columns);
  }),

  rule('RemoveRenaming', on('Project'), ({ input, items }) => {
    const kept = items.filter(({ expr }) => expr.kind === 'Column');
    if (guard('every column is kept', kept.length === items.length)) return project(input, kept);
  }),

  expressionRule('EqualsItself', [EQUALS], ({ args: [a, b] }, scope) => {
    if (sameExpr(a, b) && isDeterministic(a) && guard('the operand is not NULL', !scope.isNullable(a))) return TRUE;
  }),

  expressionRule('DropIsTrue', [IS_TRUE], ({ args: [operand] }, scope) => {
    if (guard('only TRUE matters', scope.isCondition)) return operand;
  }),

  expressionRule('RemoveRoundTrip', [CAST], ({ args: [inner], type }) => {
    if (!isCallOf(inner, CAST) || !sameType(inner.args[0].type, type)) return;
    if (guard('the inner cast loses nothing', isLosslessCast(type, inner.type))) return inner.args[0];
  }),
];
