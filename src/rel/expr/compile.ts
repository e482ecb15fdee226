import { fail, ScoriaError } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import type { Evaluator, Runtime } from '../functions/function.ts';
import { lengthOfValue } from '../functions/work.ts';
import type { Value } from '../values/value.ts';
import { type Column, type Expr, isConstant, type Parameter, type Subquery } from './expr.ts';
import { EVALUATION, Metered, unknownYet } from './metered.ts';

function refuse(expr: Subquery | Parameter): never {
  if (expr.kind === 'Parameter') fail('USAGE', `parameter ${expr.index + 1} has no value`);
  fail('USAGE', 'a subquery cannot be evaluated here', expr.span);
}

/** A function from a row, of whatever shape `readColumn` reads, to the expression's value. */
export function compileExpr<R>(
  expr: Expr,
  readColumn: (column: Column) => Evaluator<R>,
  runtime: Runtime,
  special: (expr: Subquery | Parameter) => Evaluator<R> = refuse,
): Evaluator<R> {
  const compile = (node: Expr): Evaluator<R> => {
    switch (node.kind) {
      case 'Column':
        return readColumn(node);
      case 'Literal':
        return () => node.value;
      case 'Call':
        return node.fn.compile(node, node.args.map(compile), runtime);
      default:
        return special(node);
    }
  };
  return compile(expr);
}

/** So that one constant leaves room for others. It is enough to build and keep a million characters. */
const MAX_CONSTANT_STEPS = EVALUATION.size / 8;
/** A constant that takes no more than planning it does is free, so `1 + 2` is folded whatever else the statement has. */
const FREE_STEPS = 1024;
/** For a character that stays in the plan. This bounds the memory of all of a statement's constants. */
const KEPT = 8;

function tryConstant(expr: Expr): Value | ScoriaError | undefined {
  const metered = new Metered(expr, unknownYet);
  const steps = FREE_STEPS + Math.min(MAX_CONSTANT_STEPS, EVALUATION.remaining);
  const value = metered.run(undefined, steps);
  const keeping = value === undefined || value instanceof ScoriaError ? 0 : KEPT * lengthOfValue(value);
  const isKept = keeping <= metered.left;
  EVALUATION.take(Math.max(0, steps - metered.left + (isKept ? keeping : 0) - FREE_STEPS));
  return isKept ? value : undefined;
}

/**
 * The value of an expression, if it can be had while planning. It is undefined if the expression is not constant,
 * if it fails, which is for the run to report, if it depends on the time zone, or if it is too costly.
 */
export function evaluateConstant(expr: Expr): Value | undefined {
  if (expr.kind === 'Literal') return expr.value;
  const value = isConstant(expr) ? tryConstant(expr) : undefined;
  return value instanceof ScoriaError ? undefined : value;
}

/** The same where the value cannot be left for the run, so that being too costly is an error. */
export function requiredConstant(expr: Expr, span?: Span): Value | undefined {
  if (expr.kind === 'Literal' || !isConstant(expr)) return evaluateConstant(expr);
  const value = tryConstant(expr);
  if (value !== undefined) return value instanceof ScoriaError ? undefined : value;
  fail('LIMIT_EXCEEDED', 'this constant takes too much work to compute while planning', span, 'write out its value');
}
