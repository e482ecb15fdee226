// Variances and standard deviations.

import { sum } from '../../../support/lists.ts';
import { caseWhen, cast, intLiteral } from '../../expr/build.ts';
import { compileExpr } from '../../expr/compile.ts';
import { ColumnFactory, type Expr, literal, nullOf } from '../../expr/expr.ts';
import { isExact } from '../../types/families.ts';
import { BIGINT, DOUBLE, decimal, type SqlType } from '../../types/type.ts';
import { castValue } from '../../values/cast.ts';
import type { Row, Value } from '../../values/value.ts';
import { UTC } from '../../values/zones.ts';
import { EQUALS } from '../core.ts';
import type { AggregateFunction, Runtime, ScalarFunction } from '../function.ts';
import { numeric } from '../params.ts';
import { resolveArguments, resolveCall } from '../resolve.ts';
import { DIVIDE, MINUS, TIMES } from '../scalar/arithmetic.ts';
import { GREATEST } from '../scalar/conditional.ts';
import { POWER } from '../scalar/math.ts';
import { averageType, COUNT, defineAggregate, SUM } from './aggregates.ts';
import { doublesOf } from './statistical.ts';

type Reduce = NonNullable<AggregateFunction['reduce']>;

const operate = (fn: ScalarFunction, a: Expr, b: Expr): Expr => resolveCall(fn, [a, b], [true, true]).expr;

/** Rounding can take the variance of equal decimals below 0. Flink then fails, since NaN is no decimal. */
function rootOf(variance: Expr): Expr {
  const { type } = variance;
  const square = type.kind === 'DECIMAL' ? operate(GREATEST, variance, literal(0n, type)) : variance;
  return operate(POWER, square, literal(5n, decimal(2, 1)));
}

/** Flink's formula, (Σx² − (Σx)² / n) / n. Each step has the type of its operands: integers divide to integers, and wrap. */
const bySums =
  (isSample: boolean, isRoot: boolean): Reduce =>
  (arg, type, aggregate, isWindow) => {
    if (!isExact(type)) return undefined;
    // With OVER, Flink casts after every step.
    const kept = (expr: Expr): Expr => (isWindow ? cast(expr, type) : expr);
    const step = (fn: ScalarFunction, a: Expr, b: Expr): Expr => kept(operate(fn, a, b));
    const sumOf = (expr: Expr): Expr => aggregate(SUM, expr, resolveArguments(SUM, [expr], [true]).type);
    const value = cast(arg, type);
    const squares = sumOf(step(TIMES, value, value));
    const total = cast(sumOf(kept(arg)), type);
    const count = aggregate(COUNT, kept(arg), BIGINT);
    const deviations = step(MINUS, squares, step(DIVIDE, step(TIMES, total, total), kept(count)));
    const freedom = isSample
      ? caseWhen(operate(EQUALS, count, intLiteral(1)), nullOf(BIGINT), operate(MINUS, count, intLiteral(1)))
      : kept(count);
    const variance = step(DIVIDE, deviations, freedom);
    return cast(isRoot ? rootOf(variance) : variance, type);
  };

/** Arithmetic reads none of it. */
const RUNTIME: Runtime = { now: 0, ...UTC, random: Math.random };

function evaluateReduced(reduce: Reduce, values: Row, from: SqlType, type: SqlType): Value | undefined {
  const compile = (expr: Expr): ((value: Value) => Value) => compileExpr<Value>(expr, () => (value) => value, RUNTIME);
  const aggregate = (fn: AggregateFunction, arg: Expr, result: SqlType): Expr =>
    literal(
      fn.evaluate(
        values.map(compile(arg)).map((value) => [value]),
        [arg.type],
        result,
      ),
      result,
    );
  const formula = reduce(new ColumnFactory().create('value', from), type, aggregate, false);
  return formula && compile(formula)(null);
}

/** Floating-point numbers go by their distances from the mean: sums of squares would lose their digits. */
function spread(name: string, isSample: boolean, isRoot: boolean): AggregateFunction {
  const reduce = bySums(isSample, isRoot);
  return defineAggregate(
    name,
    [numeric],
    averageType,
    (values, { argumentTypes: [from], type }) => {
      const freedom = values.length - Number(isSample);
      if (freedom === 0) return null;
      const exact = evaluateReduced(reduce, values, from, type);
      if (exact !== undefined) return exact;
      const numbers = doublesOf(values, from);
      const mean = sum(numbers, Number) / numbers.length;
      const variance = sum(numbers, (x) => (x - mean) ** 2) / freedom;
      return castValue(isRoot ? Math.sqrt(variance) : variance, DOUBLE, type, UTC);
    },
    { nullResult: 'any-time', accumulators: ['sum', 'sum_of_squares', 'count'], reduce },
  );
}

export const VARIANCES: readonly AggregateFunction[] = [
  spread('VAR_POP', false, false),
  spread('VAR_SAMP', true, false),
  spread('VARIANCE', true, false),
  spread('STDDEV_POP', false, true),
  spread('STDDEV_SAMP', true, true),
  spread('STDDEV', true, true),
];
