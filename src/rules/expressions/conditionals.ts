import { sameExpr } from '../../rel/equality.ts';
import { and, coerce, isTrue, not } from '../../rel/expr/build.ts';
import { evaluateConstant } from '../../rel/expr/compile.ts';
import { type Call, call, canFail, type Expr, isCallOf, literal, nullOf } from '../../rel/expr/expr.ts';
import { CASE, COALESCE, IS_TRUE } from '../../rel/functions/core.ts';
import { BOOLEAN, type SqlType, sameType } from '../../rel/types/type.ts';
import { expressionRule } from '../../search/rule.ts';
import { sameItems } from '../../support/lists.ts';
import { isComparison } from './comparisons.ts';
import { isLiteralOf, isNeverTrue, isNullLiteral, withoutRepeats } from './terms.ts';

/** One branch in place of the whole call, whose type may be wider: a longer string, say. */
function asResult(branch: Expr, type: SqlType): Expr | undefined {
  if (sameType(branch.type, type)) return branch;
  if (branch.kind === 'Literal') return literal(branch.value, type);
  // A conversion to CHAR would pad, and choosing a branch does not.
  return type.kind === 'CHAR' || type.kind === 'BINARY' ? undefined : coerce(branch, type);
}

const isResultAt = ({ args }: Call, i: number): boolean => i % 2 === 1 || i === args.length - 1;

/**
 * CASE WHEN FALSE THEN a WHEN p THEN b WHEN TRUE THEN c ELSE d END → CASE WHEN p THEN b ELSE c END.
 * Branches that are never reached go, as do last ones that give what ELSE gives. A CASE in the ELSE is spliced in.
 */
export const simplifyCase = expressionRule('SimplifyCase', [CASE], ({ args, type, span }) => {
  const branches: Expr[] = [];
  let otherwise = args[args.length - 1];
  for (let i = 0; i + 1 < args.length; i += 2) {
    if (isLiteralOf(args[i], true)) {
      otherwise = args[i + 1];
      break;
    }
    if (!isNeverTrue(args[i])) branches.push(isCallOf(args[i], IS_TRUE) ? args[i].args[0] : args[i], args[i + 1]);
  }
  while (branches.length > 0 && sameExpr(branches[branches.length - 1], otherwise)) branches.length -= 2;
  if (branches.length === 0) return asResult(otherwise, type);
  const simplified = branches.concat(isCallOf(otherwise, CASE) ? otherwise.args : otherwise);
  if (!sameItems(simplified, args)) return call(CASE, simplified, type, span);
});

/**
 * CASE WHEN p THEN q ELSE FALSE END → p IS TRUE AND q, and CASE WHEN p THEN FALSE ELSE q END → p IS NOT TRUE AND q.
 * The test matters: when p is NULL the CASE takes its ELSE. Not if q can fail, for which CASE is the usual guard.
 */
export const caseToLogic = expressionRule('CaseToLogic', [CASE], ({ args, type }, { isCondition }) => {
  if (type.kind !== 'BOOLEAN' || args.length !== 3) return;
  const [when, then, otherwise] = args;
  const isFalse = (result: Expr): boolean => (isCondition ? isNeverTrue(result) : isLiteralOf(result, false));
  if (isFalse(otherwise) && !canFail(then)) return and([isTrue(when), then]);
  if (isFalse(then) && !canFail(otherwise)) return and([not(isTrue(when)), otherwise]);
});

/**
 * CASE WHEN p THEN 1 ELSE 0 END = 1 → CASE WHEN p THEN 1 = 1 ELSE 0 = 1 END, when every result is a literal.
 * The same branch is taken, and each comparison then folds.
 */
export const pushComparisonIntoCase = expressionRule('PushComparisonIntoCase', isComparison, ({ fn, args: [a, b] }) => {
  if (!isCallOf(a, CASE) || b.kind !== 'Literal') return;
  if (!a.args.every((arg, i) => !isResultAt(a, i) || arg.kind === 'Literal')) return;
  const args = a.args.map((arg, i) => (isResultAt(a, i) ? call(fn, [arg, b], BOOLEAN) : arg));
  return call(CASE, args, BOOLEAN, a.span);
});

/**
 * COALESCE(NULL, a, COALESCE(a, b), c) → COALESCE(a, b), when b is never NULL.
 * A NULL or a repeat is never the first value that is not NULL, and nothing after b is reached.
 */
export const simplifyCoalesce = expressionRule('SimplifyCoalesce', [COALESCE], ({ args, type, span }, scope) => {
  const flat = withoutRepeats(
    args.flatMap((arg) => (isCallOf(arg, COALESCE) ? arg.args : isNullLiteral(arg) ? [] : arg)),
  );
  const last = flat.findIndex((arg, i) => i === flat.length - 1 || !scope.isNullable(arg));
  const reached = flat.slice(0, last + 1);
  if (reached.length <= 1) return asResult(reached[0] ?? nullOf(type), type);
  if (!sameItems(reached, args)) return call(COALESCE, reached, type, span);
});

/**
 * COALESCE(a, 0) > 0 → a > 0, in a condition. That shows an outer join below that its padded rows are not wanted.
 * Only if the default fails the comparison: `COALESCE(a, 0) >= 0` keeps the rows where a is NULL.
 */
export const removeFailingDefault = expressionRule(
  'RemoveFailingDefault',
  isComparison,
  ({ fn, args: [a, b], span }, scope) => {
    if (!scope.isCondition || !isCallOf(a, COALESCE) || a.args.length !== 2) return;
    const [value, fallback] = a.args;
    if (evaluateConstant(call(fn, [fallback, b], BOOLEAN)) === false) return call(fn, [value, b], BOOLEAN, span);
  },
);
