import { and, equals, isNotNull, isNull, or } from '../../rel/expr/build.ts';
import { call, canFail } from '../../rel/expr/expr.ts';
import { IS_DISTINCT_FROM, IS_NOT_DISTINCT_FROM, IS_NOT_NULL, IS_NULL, NOT_EQUALS } from '../../rel/functions/core.ts';
import { nullsOf } from '../../rel/functions/function.ts';
import { isConstructed } from '../../rel/types/families.ts';
import { BOOLEAN } from '../../rel/types/type.ts';
import { expressionRule } from '../../search/rule.ts';
import { isNullLiteral, truthOf } from './terms.ts';

/**
 * a IS NULL → FALSE, when a is never NULL.
 * That is asked of the operator's input: above an outer join, a column declared NOT NULL can be NULL.
 */
export const removeNullTest = expressionRule('RemoveNullTest', [IS_NULL, IS_NOT_NULL], ({ fn, args }, scope) => {
  if (!scope.isNullable(args[0])) return truthOf(fn === IS_NOT_NULL);
});

/**
 * (a + b) IS NULL → a IS NULL OR b IS NULL.
 * Only for functions that are NULL exactly when an argument is: `TRY_CAST(s AS INT)` is NULL at other times too.
 */
export const pushNullTest = expressionRule('PushNullTest', [IS_NULL, IS_NOT_NULL], ({ fn, args: [operand] }) => {
  // A call that can fail stays: `CAST(s AS INT) IS NOT NULL` is written to check s.
  if (operand.kind !== 'Call' || nullsOf(operand) !== 'strict' || canFail(operand)) return;
  return fn === IS_NULL ? or(operand.args.map((arg) => isNull(arg))) : and(operand.args.map((arg) => isNotNull(arg)));
});

/**
 * a IS NOT DISTINCT FROM b → a = b, when neither is ever NULL; and a IS NOT DISTINCT FROM NULL → a IS NULL.
 * In a condition it is enough that one is never NULL: the two forms then differ only as FALSE and NULL.
 */
export const simplifyDistinctTest = expressionRule(
  'SimplifyDistinctTest',
  [IS_NOT_DISTINCT_FROM, IS_DISTINCT_FROM],
  ({ fn, args }, scope) => {
    const [a, b] = args;
    const isEquality = fn === IS_NOT_DISTINCT_FROM;
    if (args.some(isNullLiteral)) return (isEquality ? isNull : isNotNull)(isNullLiteral(a) ? b : a);
    if (isConstructed(a.type)) return;
    const nullable = args.filter((arg) => scope.isNullable(arg)).length;
    if (nullable > (isEquality && scope.isCondition ? 1 : 0)) return;
    return isEquality ? equals(a, b) : call(NOT_EQUALS, args, BOOLEAN);
  },
);
