import { sameExpr } from '../rel/equality.ts';
import { bigintLiteral, equals, intLiteral } from '../rel/expr/build.ts';
import { type Column, call, type Expr } from '../rel/expr/expr.ts';
import { CASE } from '../rel/functions/core.ts';
import { isAggregateFunction } from '../rel/functions/function.ts';
import { type AggregateCall, aggregate, GroupingSets } from '../rel/logical/index.ts';
import { BIGINT, INT } from '../rel/types/type.ts';
import type { Bound } from '../sql/binder/bound.ts';
import { known } from './calls.ts';
import { Input, type Rows } from './context.ts';
import { readCondition, readExpression } from './expressions.ts';
import { readInvocation } from './invocation.ts';
import { readMeasure } from './measures.ts';
import type { Node } from './node.ts';

export function readAggregate(node: Node, input: Input): Rows {
  const { context } = input;
  const read = (each: Node): Bound => readExpression(each, input);
  const listed = node.get('groupingExpressions').list().map(read);
  const distinct: Bound[] = [];
  const indexOf = (key: Bound): number => {
    const index = distinct.findIndex(({ expr }) => sameExpr(expr, key.expr));
    return index < 0 ? distinct.push(key) - 1 : index;
  };
  const places = listed.map(indexOf);
  // Older plans have the expressions in the groupings.
  const sets = node
    .get('groupings')
    .list()
    .map((grouping) => [
      ...new Set(
        listed.length > 0
          ? grouping
              .get('expressionReferences')
              .list()
              .map((reference) => reference.pick(places, 'grouping expression'))
          : grouping.get('groupingExpressions').list().map(read).map(indexOf),
      ),
    ]);
  if (distinct.some((_, i) => !sets.some((set) => set.includes(i))))
    node.malformed('a grouping expression is in no grouping');
  const sources = distinct.map(({ expr }) => input.columnFor(expr));
  const measures = node
    .get('measures')
    .list()
    .map((each) => readCall(each, input));
  const calls = measures.map(([each]) => each);
  const results = measures.map(([, result]) => result);
  const order = listed.length > 0 && !(context.isFromDataFusion && sets.length > 1) ? places : [...distinct.keys()];

  const finish = (plan: Rows['plan'], values: readonly Bound[]): Rows => {
    const output = new Input({ plan, fields: [] }, context, []);
    const fields = values.map(({ expr, nullable }) => ({ expr: output.columnFor(expr), nullable }));
    return { plan: output.plan, fields, order: [] };
  };
  if (sets.length <= 1) {
    const keys = order.map((i) => ({ expr: sources[i], nullable: distinct[i].nullable }));
    return finish(aggregate(input.plan, sources, calls), [...keys, ...results]);
  }
  const keys = sources.map((source) => ({ source, column: context.columns.copy(source) }));
  const setIndex = context.columns.create('set', INT);
  const grouped = order.map((i) => ({ expr: keys[i].column, nullable: true }));
  const rest = context.isFromDataFusion
    ? [known(maskOf(setIndex, sets, keys.length)), ...results]
    : [...results, known(setIndex)];
  return finish(new GroupingSets(input.plan, keys, sets, setIndex, calls), [...grouped, ...rest]);
}

function readCall(node: Node, input: Input): [AggregateCall, Bound] {
  const measure = node.need('measure');
  const invocation = readInvocation(measure, input.context, (arg) => readExpression(arg, input));
  const { column, fn, args, distinct, result } = readMeasure(measure, invocation, input.context);
  if (!isAggregateFunction(fn)) return measure.malformed(`${invocation.name} needs a window`);
  const filter = node.get('filter').exists ? input.columnFor(readCondition(node.get('filter'), input)) : undefined;
  return [{ column, fn, args: args.map((arg) => input.columnFor(arg)), distinct, filter }, result];
}

/** What DataFusion has between the keys and the measures: a bit for each key that the row's set lacks, the last key lowest. */
function maskOf(setIndex: Column, sets: readonly (readonly number[])[], count: number): Expr {
  const all = (1n << BigInt(count)) - 1n;
  const masks = sets.map((set) =>
    bigintLiteral(set.reduce((mask, key) => mask - (1n << BigInt(count - 1 - key)), all)),
  );
  return call(
    CASE,
    [...masks.slice(1).flatMap((mask, i) => [equals(setIndex, intLiteral(i + 1)), mask]), masks[0]],
    BIGINT,
  );
}
