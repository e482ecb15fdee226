import { type Column, type Expr, Flag } from '../../rel/expr/expr.ts';
import { EVALUATION, Metered } from '../../rel/expr/metered.ts';
import type { Evaluator } from '../../rel/functions/function.ts';
import { visitExpr } from '../../rel/transform.ts';
import type { Value } from '../../rel/values/value.ts';
import { type Point, valueAt } from '../../stats/point.ts';
import { ScoriaError } from '../../support/error.ts';
import { guessSelectivity } from '../guesses.ts';

/** Whether an expression's value follows from its columns alone, so that it can be tried on stored values. */
export const isEvaluable = (expr: Expr): boolean => (expr.flags & ~Flag.CAN_FAIL) === 0;

/** The columns that an expression reads, outside its subqueries, once each. */
export function columnsIn(expr: Expr): Column[] {
  const found = new Map<number, Column>();
  visitExpr(expr, (part) => {
    if (part.kind === 'Column') found.set(part.id, part);
  });
  return [...found.values()];
}

/** Errors are slow to raise, so after this many an expression is no longer tried. */
const MAX_FAILURES = 64;

/** It takes hundreds of rows to tell anything. */
const MAX_ROW_STEPS = EVALUATION.size / 256;

/**
 * Compiles an evaluable expression so that it gives NULL where it would fail: an estimate must not raise its errors.
 * It gives undefined for a row that it is too costly to try. To leave room for others, it takes no more than a quarter
 * of what the statement has left.
 */
export function evaluatorOf<R>(expr: Expr, read: (column: Column) => Evaluator<R>): (row: R) => Value | undefined {
  const metered = new Metered(expr, read, 'UTC');
  let [left, failures] = [EVALUATION.remaining / 4, 0];
  return (row) => {
    if (failures >= MAX_FAILURES) return null;
    const steps = Math.min(left, MAX_ROW_STEPS, EVALUATION.remaining);
    if (steps < 1) return undefined;
    const value = metered.run(row, steps);
    left -= steps - metered.left;
    EVALUATION.take(steps - metered.left);
    if (!(value instanceof ScoriaError)) return value;
    failures++;
    return null;
  };
}

/** Whether a condition is TRUE for a row. Undefined where it is too costly to try. */
export type Test<R> = (row: R) => boolean | undefined;

export function testOf<R>(condition: Expr, read: (column: Column) => Evaluator<R>): Test<R> {
  const evaluate = evaluatorOf(condition, read);
  return (row) => {
    const value = evaluate(row);
    return value === undefined ? undefined : value === true;
  };
}

/** For a condition on one column. */
export const pointTest = (condition: Expr, { type }: Column): Test<Point | null> =>
  testOf(condition, () => (point) => (point === null ? null : valueAt(point, type)));

/** Rows that cannot be tried pass as often as those that could, or else as often as the condition's form suggests. */
export function withGuesses<R>(condition: Expr, test: Test<R>): (row: R) => boolean {
  // The hash keeps two conditions from choosing the same rows.
  let [passed, tried, due] = [guessSelectivity(condition), 1, (condition.hash >>> 0) / 2 ** 32];
  return (row) => {
    const outcome = test(row);
    if (outcome === undefined) {
      due = (due % 1) + passed / tried;
      return due >= 1;
    }
    passed += +outcome;
    tried++;
    return outcome;
  };
}
