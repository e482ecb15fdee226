import { unsupported } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';
import { chain, type Link, through } from './chains.ts';
import { isNumber, SignedNumber } from './literals.ts';

type Tail = Link<S.Expression>;
type QueryOrList = S.Query | readonly S.Expression[];

function logical(span: Span, operator: 'AND' | 'OR', operands: readonly S.Expression[]): S.Expression {
  return operands.length === 1 ? operands[0] : { kind: 'Logical', operator, operands, span };
}

function binary(span: Span, operator: S.Binary['operator'], right: S.Expression): Tail {
  return { span, attach: (left, span) => ({ kind: 'Binary', operator, left, right, span }) };
}

export const Expression = (span: Span, terms: readonly S.Expression[]): S.Expression => logical(span, 'OR', terms);

export const Conjunction = (span: Span, terms: readonly S.Expression[]): S.Expression => logical(span, 'AND', terms);

export const Not = (span: Span): Span => span;

export function Condition(
  span: Span,
  nots: readonly Span[],
  first: S.Expression,
  tests: readonly Tail[],
): S.Expression {
  if (nots.length === 0) return chain(span, first, tests);
  return nots.reduceRight(
    (operand: S.Expression, not) => ({ kind: 'Unary', operator: 'NOT', operand, span: through(not, span) }),
    chain(first.span, first, tests),
  );
}

export const Predicate = chain<S.Expression>;
export const Sum = chain<S.Expression>;
export const Product = chain<S.Expression>;
export const Test_comparison = binary;
export const Addend = binary;
export const Multiplier = binary;

export const Test_overlaps = (span: Span, right: S.Expression): Tail => binary(span, 'OVERLAPS', right);

export const Test_foreign = (span: Span, operator: string): Tail => unsupported(operator, span);

export const Test_distinct = (span: Span, not: boolean, right: S.Expression): Tail =>
  binary(span, not ? 'IS NOT DISTINCT FROM' : 'IS DISTINCT FROM', right);

export function Test_quantified(span: Span, operator: S.Comparison, word: string, right: QueryOrList): Tail {
  const quantifier = word === 'ALL' ? 'ALL' : 'ANY';
  const test =
    'kind' in right
      ? ({ kind: 'Quantified', query: right } as const)
      : ({ kind: 'QuantifiedList', items: right } as const);
  return { span, attach: (operand, span) => ({ ...test, operator, quantifier, operand, span }) };
}

export function Test_is(span: Span, negated: boolean, test: S.Is['test']): Tail {
  return { span, attach: (operand, span) => ({ kind: 'Is', negated, test, operand, span }) };
}

export const Test_json = (span: Span, not: boolean, type: 'VALUE' | 'OBJECT' | 'ARRAY' | 'SCALAR' = 'VALUE'): Tail =>
  Test_is(span, not, `JSON ${type}`);

export function Membership_in(span: Span, negated: boolean, right: QueryOrList): Tail {
  const attach: Tail['attach'] = (operand, span) =>
    'kind' in right
      ? { kind: 'InQuery', negated, operand, query: right, span }
      : { kind: 'InList', negated, operand, items: right, span };
  return { span, attach };
}

export function Membership_between(
  span: Span,
  negated: boolean,
  symmetry: string | undefined,
  low: S.Expression,
  high: S.Expression,
): Tail {
  const symmetric = symmetry === 'SYMMETRIC';
  return { span, attach: (operand, span) => ({ kind: 'Between', negated, symmetric, operand, low, high, span }) };
}

export function Membership_like(
  span: Span,
  negated: boolean,
  operator: S.Like['operator'],
  pattern: S.Expression,
  marker?: S.Expression,
): Tail {
  return {
    span,
    attach: (operand, span) => ({ kind: 'Like', operator, negated, operand, pattern, escape: marker, span }),
  };
}

/** A sign before a number is part of the literal, so that -2147483648 is an INT. */
export function Factor(
  span: Span,
  signs: readonly ('+' | '-')[],
  primary: S.Expression,
  accesses: readonly Tail[],
): S.Expression {
  if (signs.length === 0) return chain(span, primary, accesses);
  return signs.reduceRight(
    (operand: S.Expression, operator) =>
      isNumber(operand) ? SignedNumber(span, operator, operand) : { kind: 'Unary', operator, operand, span },
    chain(primary.span, primary, accesses),
  );
}

export function Access_item(span: Span, index: S.Expression): Tail {
  return { span, attach: (operand, span) => ({ kind: 'ItemAccess', operand, index, span }) };
}

export function Access_field(span: Span, field: S.Identifier): Tail {
  return { span, attach: (operand, span) => ({ kind: 'FieldAccess', operand, field, span }) };
}
