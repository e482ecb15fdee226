import { compileExpr } from '../../rel/expr/compile.ts';
import { type Column, canFail, type Expr, Flag } from '../../rel/expr/expr.ts';
import type { Evaluator, Runtime } from '../../rel/functions/function.ts';
import { visitExpr } from '../../rel/transform.ts';
import { type Point, valueAt } from '../../stats/point.ts';
import { ScoriaError } from '../../support/error.ts';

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

const PLANNING: Runtime = { now: 0, timeZone: 'UTC', random: () => 0 };

/** Errors are slow to raise, so after this many an expression is no longer tried. */
const MAX_FAILURES = 64;

/** Compiles an evaluable expression so that it gives NULL where it would fail: an estimate must not raise its errors. */
export function evaluatorOf<R>(expr: Expr, read: (column: Column) => Evaluator<R>): Evaluator<R> {
  const evaluate = compileExpr(expr, read, PLANNING);
  if (!canFail(expr)) return evaluate;
  let failures = 0;
  return (row) => {
    try {
      return failures < MAX_FAILURES ? evaluate(row) : null;
    } catch (error) {
      if (!(error instanceof ScoriaError)) throw error;
      failures++;
      return null;
    }
  };
}

/** Whether a condition on one column is TRUE at a point. */
export function pointTest(condition: Expr, { type }: Column): (point: Point | null) => boolean {
  const evaluate = evaluatorOf<Point | null>(
    condition,
    () => (point) => (point === null ? null : valueAt(point, type)),
  );
  return (point) => evaluate(point) === true;
}
