import { sameExpr } from '../rel/equality.ts';
import { conjunctsOf } from '../rel/expr/build.ts';
import { type Column, type Expr, isCallOf } from '../rel/expr/expr.ts';
import { COUNT, MAX, MIN, SUM } from '../rel/functions/aggregate/aggregates.ts';
import { GREATER, GREATER_OR_EQUAL, IS_TRUE } from '../rel/functions/core.ts';
import type { AggregateFunction } from '../rel/functions/function.ts';
import type { AggregateCall } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { definitionsOf } from '../rel/substitute.ts';
import { isInsertOnly, modeOf } from './modes.ts';
import { copiedColumn } from './upsert-keys.ts';

/** Which way a column's value can move when its row is updated. */
type Trend = 'fixed' | 'rising' | 'falling';

const AS_ROWS_ARRIVE = new Map<AggregateFunction, Trend>([
  [COUNT, 'rising'],
  [MAX, 'rising'],
  [MIN, 'falling'],
]);

/** Undefined when the value can move either way, or its row can go. */
export function trendOf(node: PhysicalNode, column: Column): Trend | undefined {
  if (isInsertOnly(modeOf(node))) return 'fixed';
  const [input] = node.inputs;
  switch (node.kind) {
    case 'Exchange':
    case 'MiniBatchAssigner':
      return trendOf(input, column);
    case 'Calc': {
      const expr = node.items.find((item) => item.column.id === column.id)?.expr;
      const source = expr && copiedColumn(expr);
      return source && testsFixedColumns(node.conjuncts, input) ? trendOf(input, source) : undefined;
    }
    case 'GroupAggregate': {
      if (!isInsertOnly(modeOf(input))) return undefined;
      const call = node.calls.find((each) => each.column.id === column.id);
      if (call?.fn === SUM) return addsNoNegatives(call, input.inputs[0]) ? 'rising' : undefined;
      return call ? AS_ROWS_ARRIVE.get(call.fn) : 'fixed';
    }
    case 'StreamJoin': {
      const keepsItsRows = (side: PhysicalNode): boolean =>
        !modeOf(side).includes('D') && testsFixedColumns(node.conjuncts, side);
      const owner = node.inputs.find(({ columns }) => columns.some(({ id }) => id === column.id));
      return node.joinType === 'inner' && owner && node.inputs.every(keepsItsRows) ? trendOf(owner, column) : undefined;
    }
    default:
      return undefined;
  }
}

const testsFixedColumns = (conjuncts: readonly Expr[], input: PhysicalNode): boolean =>
  input.columns.every(
    (column) => !conjuncts.some(({ columns }) => columns.has(column)) || trendOf(input, column) === 'fixed',
  );

/** Whether the WHERE just below a sum, or its FILTER, says `value >= 0` or the like. */
function addsNoNegatives({ args: [arg], filter }: AggregateCall, below: PhysicalNode): boolean {
  if (below.kind !== 'Calc') return false;
  const items = definitionsOf(below.items);
  const test = filter && items.get(filter.id);
  const ofFilter = test ? conjunctsOf(isCallOf(test, IS_TRUE) ? test.args[0] : test) : [];
  return below.conjuncts.concat(ofFilter).some((conjunct) => {
    const [value, bound] = conjunct.args;
    const isLowerBound = isCallOf(conjunct, GREATER) || isCallOf(conjunct, GREATER_OR_EQUAL);
    const isOnArg = isLowerBound && sameExpr(copiedColumn(value) ?? value, items.get(arg.id) ?? arg);
    return isOnArg && bound.kind === 'Literal' && Number(bound.value ?? -1) >= 0;
  });
}
