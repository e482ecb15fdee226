import { and, not, or } from '../../../rel/expr/build.ts';
import type { Expr } from '../../../rel/expr/expr.ts';
import * as core from '../../../rel/functions/core.ts';
import type { ScalarFunction } from '../../../rel/functions/function.ts';
import { isCharacter } from '../../../rel/types/families.ts';
import { typeName } from '../../../rel/types/format.ts';
import { fail, ScoriaError } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type {
  Between,
  Binary,
  Comparison,
  Constructor,
  Expression,
  InList,
  QuantifiedList,
} from '../../syntax/index.ts';
import { type Bound, columnCount, exprOf, isDeclaredNullable } from '../bound.ts';
import type { Scope } from '../scope.ts';
import { apply } from '../typing.ts';

type Operator = Comparison | 'IS DISTINCT FROM' | 'IS NOT DISTINCT FROM';

const FUNCTIONS: Readonly<Record<Operator, ScalarFunction>> = {
  '=': core.EQUALS,
  '<>': core.NOT_EQUALS,
  '<': core.LESS,
  '<=': core.LESS_OR_EQUAL,
  '>': core.GREATER,
  '>=': core.GREATER_OR_EQUAL,
  'IS DISTINCT FROM': core.IS_DISTINCT_FROM,
  'IS NOT DISTINCT FROM': core.IS_NOT_DISTINCT_FROM,
};

export const NEGATIONS: Readonly<Record<Comparison, Comparison>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

export const isComparison = (operator: Binary['operator']): operator is Operator => operator in FUNCTIONS;

const isOrdering = (operator: Operator): boolean => /^[<>]=?$/.test(operator);

const connect =
  (connective: (operands: readonly Expr[]) => Expr) =>
  (operands: readonly Bound[]): Bound => ({
    expr: connective(operands.map(exprOf)),
    nullable: operands.some(isDeclaredNullable),
  });

export const allOf = connect(and);
export const anyOf = connect(or);

export const negateIf = (negated: boolean, bound: Bound): Bound =>
  negated ? { expr: not(bound.expr), nullable: bound.nullable } : bound;

export const isTuple = (syntax: Expression): syntax is Constructor & { readonly type: 'ROW' } =>
  syntax.kind === 'Constructor' && syntax.type === 'ROW';

/** The fields of `(a, b)`, or else the one value. */
export const bindTuple = (syntax: Expression, scope: Scope): Bound[] =>
  scope.bindAll(isTuple(syntax) ? syntax.items : [syntax]);

export function compare(operator: Operator, left: Bound, right: Bound, span: Span, scope: Scope): Bound {
  try {
    return apply(FUNCTIONS[operator], [left, right], span, scope);
  } catch (error) {
    // The signature, `value = value`, would explain nothing.
    const [a, b] = [left.expr.type, right.expr.type];
    if (!(error instanceof ScoriaError) || a.kind === 'NULL' || b.kind === 'NULL') throw error;
    const reason = `'${operator}' cannot compare ${typeName(a)} with ${typeName(b)}`;
    return fail('TYPE_MISMATCH', reason, span, 'CAST one of them');
  }
}

export function bindComparison(operator: Operator, { left, right, span }: Binary, scope: Scope): Bound {
  if (!isTuple(left) || !isTuple(right)) return compare(operator, scope.bind(left), scope.bind(right), span, scope);
  return compareTuples(operator, bindTuple(left, scope), bindTuple(right, scope), span, scope);
}

/** Field by field, so that rules see plain comparisons, and a NULL field leaves the answer unknown. */
export function compareTuples(
  operator: Operator,
  left: readonly Bound[],
  right: readonly Bound[],
  span: Span,
  scope: Scope,
): Bound {
  if (left.length !== right.length) {
    fail('TYPE_MISMATCH', `${columnCount(left.length)} cannot be compared with ${columnCount(right.length)}`, span);
  }
  if (left.length > 1 && isOrdering(operator)) {
    fail('TYPE_MISMATCH', `rows cannot be compared with ${operator}`, span, 'compare their fields');
  }
  const tests = left.map((field, i) => compare(operator, field, right[i], span, scope));
  return operator === '<>' || operator === 'IS DISTINCT FROM' ? anyOf(tests) : allOf(tests);
}

export function bindBetween({ operand, low, high, negated, symmetric, span }: Between, scope: Scope): Bound {
  const [value, from, to] = [operand, low, high].map((syntax) => scope.bindRepeated(syntax));
  const test = (operator: Comparison, limit: Bound): Bound =>
    compare(negated ? NEGATIONS[operator] : operator, value(), limit, span, scope);
  const [both, either] = negated ? [anyOf, allOf] : [allOf, anyOf];
  const range = (least: Bound, most: Bound): Bound => both([test('>=', least), test('<=', most)]);
  return symmetric ? either([range(from(), to()), range(to(), from())]) : range(from(), to());
}

export function bindInList(syntax: InList, scope: Scope): Bound {
  const { operand, items, negated, span } = syntax;
  if (!isTuple(operand) || !items.every(isTuple)) {
    const [value, candidates] = [scope.bind(operand), scope.bindAll(items)];
    checkAlike(candidates, syntax);
    return negateIf(negated, apply(core.IN, [value].concat(candidates), span, scope));
  }
  return negateIf(negated, anyOf(compareWithEach('=', syntax, scope)));
}

/** `x > ANY (a, b)` is `x > a OR x > b`, and with ALL they are joined by AND. */
export function bindQuantifiedList(syntax: QuantifiedList, scope: Scope): Bound {
  const { operator, quantifier, operand, items, span } = syntax;
  if (operator === (quantifier === 'ANY' ? '=' : '<>'))
    return bindInList({ kind: 'InList', operand, items, negated: quantifier === 'ALL', span }, scope);
  return (quantifier === 'ANY' ? anyOf : allOf)(compareWithEach(operator, syntax, scope));
}

function compareWithEach(operator: Operator, { operand, items }: InList | QuantifiedList, scope: Scope): Bound[] {
  const fields = (isTuple(operand) ? operand.items : [operand]).map((field) => scope.bindRepeated(field));
  const tuple = (): Bound[] => fields.map((field) => field());
  return items.map((item) => compareTuples(operator, tuple(), bindTuple(item, scope), item.span, scope));
}

/** A list of strings is converted to the type of the operand, but strings cannot be mixed with other values. */
function checkAlike(candidates: readonly Bound[], { items }: InList): void {
  const text = candidates.findIndex(({ expr }) => isCharacter(expr.type));
  const other = candidates.findIndex(({ expr }) => !isCharacter(expr.type) && expr.type.kind !== 'NULL');
  if (text < 0 || other < 0) return;
  const reason = `this list mixes strings with ${typeName(candidates[other].expr.type)}`;
  fail('TYPE_MISMATCH', reason, items[Math.max(text, other)].span);
}
