import { fail, ScoriaError } from '../../support/error.ts';
import type { Evaluator, Runtime } from '../functions/function.ts';
import type { Value } from '../values/value.ts';
import { type Column, type Expr, isConstant, type Parameter, type Subquery } from './expr.ts';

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

const unknownYet = (): never => fail('USAGE', 'the value is not known while planning');

const IN_ANY_ZONE: Runtime = {
  now: 0,
  random: () => unknownYet(),
  get timeZone(): never {
    return unknownYet();
  },
};

/**
 * The value of an expression, if it can be had while planning. It is undefined if the expression is not constant,
 * if it fails, which is for the run to report, or if it depends on the time zone.
 */
export function evaluateConstant(expr: Expr): Value | undefined {
  if (expr.kind === 'Literal') return expr.value;
  if (!isConstant(expr)) return undefined;
  const compile = (node: Expr): Evaluator<undefined> =>
    node.kind === 'Call'
      ? bounded(node.fn.compile(node, node.args.map(compile), IN_ANY_ZONE))
      : compileExpr(node, unknownYet, IN_ANY_ZONE);
  try {
    return compile(expr)(undefined);
  } catch (error) {
    if (error instanceof ScoriaError || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Each call of a nest can multiply a string's length. One that gets longer than this is left for the run. */
const MAX_FOLDED_LENGTH = 2 ** 20;

function bounded(evaluate: Evaluator<undefined>): Evaluator<undefined> {
  return (row) => {
    const value = evaluate(row);
    const hasLength = typeof value === 'string' || value instanceof Uint8Array;
    // Not a ScoriaError, which TRY_CAST would turn into NULL.
    if (hasLength && value.length > MAX_FOLDED_LENGTH) throw new RangeError('too long to fold');
    return value;
  };
}
