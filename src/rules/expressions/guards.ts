import { sameExpr } from '../../rel/equality.ts';
import { conjunctsOf } from '../../rel/expr/build.ts';
import { type Call, canFail, type Expr, isCallOf, isDeterministic } from '../../rel/expr/expr.ts';
import { CASE, comparisonOf } from '../../rel/functions/core.ts';
import { DIVIDE, MOD } from '../../rel/functions/scalar/arithmetic.ts';
import { NULLIF } from '../../rel/functions/scalar/conditional.ts';
import { isNumeric } from '../../rel/types/families.ts';
import { compareValues } from '../../rel/values/value.ts';
import { widened } from './casts.ts';
import { isNullLiteral } from './terms.ts';

/**
 * Like `canFail`, but it sees the usual guards of a division: `CASE WHEN b > 0 THEN a / b END` and `a / NULLIF(b, 0)`.
 * `nonZero` holds what is known not to be zero where the expression is evaluated.
 */
export function failsDespiteGuards(expr: Expr, nonZero: readonly Expr[] = []): boolean {
  if (!canFail(expr) || expr.kind !== 'Call') return canFail(expr);
  if (expr.fn === CASE) return someBranch(expr, nonZero, failsDespiteGuards, failsDespiteGuards);
  const isGuarded =
    (expr.fn === DIVIDE || expr.fn === MOD) && isNumeric(expr.type) && !canBeZero(expr.args[1], nonZero);
  return (expr.fn.canFail(expr) && !isGuarded) || expr.args.some((arg) => failsDespiteGuards(arg, nonZero));
}

function canBeZero(expr: Expr, nonZero: readonly Expr[]): boolean {
  const value = widened(expr) ?? expr;
  if (isNullLiteral(value) || nonZero.some((known) => sameExpr(known, value))) return false;
  if (isCallOf(value, NULLIF)) return signOf(value.args[1]) !== 0;
  return !isCallOf(value, CASE) || someBranch(value, nonZero, () => false, canBeZero);
}

type Test = (expr: Expr, nonZero: readonly Expr[]) => boolean;

/** Tests the conditions and the results of a CASE, each with what the conditions before it have shown. */
function someBranch({ args }: Call, nonZero: readonly Expr[], testCondition: Test, testResult: Test): boolean {
  let known = nonZero;
  for (let i = 0; i + 1 < args.length; i += 2) {
    const ifTaken = conjunctsOf(args[i]).flatMap((conjunct) => comparedOperand(conjunct, false));
    if (testCondition(args[i], known) || testResult(args[i + 1], known.concat(ifTaken))) return true;
    const ifSkipped = comparedOperand(args[i], true);
    if (ifSkipped.length > 0 && !known.some((each) => sameExpr(each, ifSkipped[0]))) known = known.concat(ifSkipped);
  }
  return testResult(args[args.length - 1], known);
}

/** What a comparison with a number tests, if the comparison comes to `atZero` when that is zero. */
function comparedOperand(condition: Expr, atZero: boolean): Expr[] {
  const comparison = condition.kind === 'Call' ? comparisonOf(condition.fn) : undefined;
  const [operand, bound] = condition.args;
  const sign = comparison && signOf(bound);
  if (!comparison || sign === undefined) return [];
  return comparison.holds(-sign) === atZero && isDeterministic(operand) ? [widened(operand) ?? operand] : [];
}

/** Of a number that is a literal. NaN is above every other. */
function signOf(expr: Expr): number | undefined {
  if (expr.kind === 'Literal' && expr.value !== null && isNumeric(expr.type))
    return compareValues(Number(expr.value), 0);
}
