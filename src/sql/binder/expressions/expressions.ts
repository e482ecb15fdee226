import { symbol } from '../../../rel/expr/build.ts';
import { nullOf } from '../../../rel/expr/expr.ts';
import { CASE, NOT } from '../../../rel/functions/core.ts';
import { resolveCast } from '../../../rel/functions/resolve.ts';
import { NEGATE, TIMES, UNARY_PLUS } from '../../../rel/functions/scalar/arithmetic.ts';
import { isCharacter } from '../../../rel/types/families.ts';
import { BIGINT, NULL_TYPE } from '../../../rel/types/type.ts';
import { fail, unsupported } from '../../../support/error.ts';
import type {
  Binary,
  Case,
  CaseBranch,
  Cast,
  Expression,
  IntervalCast,
  Is,
  Like,
  Name,
  Unary,
} from '../../syntax/index.ts';
import type { Bound } from '../bound.ts';
import { findColumn, unknownColumn } from '../names.ts';
import type { Scope } from '../scope.ts';
import { apply, assume, bindBoolean } from '../typing.ts';
import { applyByName, bindCall } from './calls.ts';
import {
  allOf,
  anyOf,
  bindBetween,
  bindComparison,
  bindInList,
  bindQuantifiedList,
  compare,
  isComparison,
  isTuple,
  negateIf,
} from './comparisons.ts';
import { resolveType } from './data-types.ts';
import { accessField, accessPosition } from './fields.ts';
import { intervalLiteral, unitInterval } from './intervals.ts';
import { bindLiteral } from './literals.ts';
import { bindExists, bindInQuery, bindQuantified, bindScalarQuery } from './subqueries.ts';

export function bindExpression(syntax: Expression, scope: Scope): Bound {
  const { grouping, bindSpecial } = scope.clause;
  if (!grouping) return bindSpecial?.(syntax) ?? bindNode(syntax, scope);
  const straysBefore = grouping.strayCount;
  return grouping.match(bindNode(syntax, scope), straysBefore);
}

function bindNode(syntax: Expression, scope: Scope): Bound {
  switch (syntax.kind) {
    case 'Name':
      return findColumn(syntax, scope) ?? bindConstantName(syntax, scope);
    case 'Literal': {
      const expr = bindLiteral(syntax);
      return { expr, nullable: expr.value === null };
    }
    case 'IntervalLiteral':
      return { expr: intervalLiteral(syntax), nullable: false };
    case 'Keyword':
      return { expr: symbol(syntax.word), nullable: false };
    case 'Parameter':
      return scope.binder.parameters.untyped(syntax.index, syntax.span);
    case 'FieldAccess':
      return accessField(scope.bind(syntax.operand), syntax.field);
    case 'ItemAccess': {
      const [whole, index] = scope.bindAll([syntax.operand, syntax.index]);
      return whole.expr.type.kind === 'ROW' && !isCharacter(index.expr.type)
        ? accessPosition(whole, index, syntax.index.span)
        : applyByName('ITEM', [whole, index], syntax.span, scope);
    }
    case 'Constructor':
      if (syntax.type === 'MULTISET')
        fail('INVALID', 'Flink has no MULTISET constructor', syntax.span, 'use ARRAY, or COLLECT');
      return applyByName(syntax.type, scope.bindAll(syntax.items), syntax.span, scope);
    case 'Logical': {
      const operands = syntax.operands.map((operand) => bindBoolean(operand, scope, syntax.operator));
      return syntax.operator === 'AND' ? allOf(operands) : anyOf(operands);
    }
    case 'Unary':
      return bindUnary(syntax, scope);
    case 'Binary':
      return bindBinary(syntax, scope);
    case 'Is':
      return bindIs(syntax, scope);
    case 'Like':
      return bindLike(syntax, scope);
    case 'Between':
      return bindBetween(syntax, scope);
    case 'InList':
      return bindInList(syntax, scope);
    case 'InQuery':
      return bindInQuery(syntax, scope);
    case 'Quantified':
      return bindQuantified(syntax, scope);
    case 'QuantifiedList':
      return bindQuantifiedList(syntax, scope);
    case 'Exists':
      return bindExists(syntax, scope);
    case 'Subquery':
      return bindScalarQuery(syntax, scope);
    case 'Case':
      return bindCase(syntax, scope);
    case 'Cast':
      return bindCast(syntax, scope);
    case 'IntervalCast':
      return bindIntervalCast(syntax, scope);
    case 'Call':
      return bindCall(syntax, scope);
  }
}

/** A function such as PI needs no parentheses, unless a column has its name. */
function bindConstantName(syntax: Name, scope: Scope): Bound {
  const [{ name, quoted }] = syntax.parts;
  const fn = syntax.parts.length === 1 && !quoted ? scope.binder.context.functions.lookup(name) : undefined;
  return fn && 'syntax' in fn && fn.syntax === 'niladic'
    ? apply(fn, [], syntax.span, scope)
    : unknownColumn(syntax, scope);
}

function bindUnary({ operator, operand, span }: Unary, scope: Scope): Bound {
  if (operator === 'NOT') return apply(NOT, [bindBoolean(operand, scope, 'NOT')], span, scope);
  const value = scope.bind(operand);
  const applied = apply(operator === '-' ? NEGATE : UNARY_PLUS, [value], span, scope);
  return operator === '-' ? applied : { expr: applied.expr.args[0], nullable: value.nullable };
}

function bindBinary(syntax: Binary, scope: Scope): Bound {
  const { operator, left, right, span } = syntax;
  if (isComparison(operator)) return bindComparison(operator, syntax, scope);
  const operands =
    operator === 'OVERLAPS' ? scope.bindAll([left, right].flatMap(periodOf)) : [scope.bind(left), scope.bind(right)];
  return applyByName(operator, operands, span, scope);
}

function periodOf(syntax: Expression): readonly Expression[] {
  if (isTuple(syntax) && syntax.items.length === 2) return syntax.items;
  fail('TYPE_MISMATCH', 'OVERLAPS takes periods', syntax.span, 'write (start, end) or (start, interval)');
}

function bindIs({ test, negated, operand, span }: Is, scope: Scope): Bound {
  if (test.startsWith('JSON')) return negateIf(negated, applyByName(`IS ${test}`, [scope.bind(operand)], span, scope));
  const value = test === 'NULL' ? scope.bind(operand) : bindBoolean(operand, scope, `IS ${test}`);
  return applyByName(`IS ${negated ? 'NOT ' : ''}${test === 'UNKNOWN' ? 'NULL' : test}`, [value], span, scope);
}

function bindLike({ operator, negated, operand, pattern, escape: escapeCharacter, span }: Like, scope: Scope): Bound {
  const args = scope.bindAll(escapeCharacter ? [operand, pattern, escapeCharacter] : [operand, pattern]);
  return negateIf(negated, applyByName(operator, args, span, scope));
}

function bindCase({ operand, branches, otherwise, span }: Case, scope: Scope): Bound {
  const subject = operand && scope.bindRepeated(operand);
  const conditionOf = ({ when }: CaseBranch): Bound =>
    subject
      ? anyOf(when.map((value) => compare('=', subject(), scope.bind(value), value.span, scope)))
      : bindBoolean(when[0], scope, 'WHEN');
  const args = branches.flatMap((branch) => [conditionOf(branch), scope.bind(branch.result)]);
  args.push(otherwise ? scope.bind(otherwise) : { expr: nullOf(NULL_TYPE), nullable: true });
  return apply(CASE, args, span, scope);
}

function bindCast({ operand, type: syntax, safe, span }: Cast, scope: Scope): Bound {
  const { type } = resolveType(syntax);
  const value = scope.bind(operand);
  return value.expr.type.kind === 'NULL' ? assume(value, type, scope) : resolveCast(value, type, safe, span);
}

function bindIntervalCast({ form, operand, qualifier, span }: IntervalCast, scope: Scope): Bound {
  if (form === 'difference') unsupported('the difference of two datetimes as an interval', span, 'use TIMESTAMPDIFF');
  const count = assume(scope.bind(operand), BIGINT, scope);
  return apply(TIMES, [count, { expr: unitInterval(qualifier), nullable: false }], span, scope);
}
