import { fail, unsupported } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

export const Subquery = (span: Span, query: S.Query): S.Expression => ({ kind: 'Subquery', query, span });

export const Exists = (span: Span, query: S.Query): S.Expression => ({ kind: 'Exists', query, span });

/** `numberParameters` sets the index. */
export const Parameter = (span: Span): S.Expression => ({ kind: 'Parameter', index: 0, span });

export function Parenthesized(
  span: Span,
  items: readonly S.Expression[],
  qualifier?: S.IntervalQualifier,
): S.Expression {
  const operand = items.length === 1 ? items[0] : Constructor_collection(span, 'ROW', items);
  if (!qualifier) return operand;
  if (operand.kind !== 'Binary' || operand.operator !== '-') {
    const hint = `write INTERVAL (...) ${qualifier.from}, or AS before an alias`;
    fail('SYNTAX', 'only the difference of two datetimes can be followed by a unit', qualifier.span, hint);
  }
  return { kind: 'IntervalCast', form: 'difference', operand, qualifier, span };
}

export function Case(
  span: Span,
  operand: S.Expression | undefined,
  branches: readonly S.CaseBranch[],
  otherwise?: S.Expression,
): S.Expression {
  const listing = operand ? undefined : branches.find(({ when }) => when.length > 1);
  if (listing) fail('SYNTAX', 'WHEN takes one condition here', listing.when[1].span, 'join conditions with OR');
  return { kind: 'Case', operand, branches, otherwise, span };
}

export function CaseBranch(span: Span, when: readonly S.Expression[], result: S.Expression): S.CaseBranch {
  return { when, result, span };
}

export function Cast(span: Span, word: 'CAST' | 'TRY_CAST', operand: S.Expression, type: S.TypeSyntax): S.Expression {
  return { kind: 'Cast', safe: word === 'TRY_CAST', operand, type, span };
}

export const Constructor_row = (span: Span, _word: string, items: readonly S.Expression[]): S.Expression =>
  Constructor_collection(span, 'ROW', items);

export function Constructor_collection(
  span: Span,
  type: S.Constructor['type'],
  items: readonly S.Expression[] = [],
): S.Expression {
  return { kind: 'Constructor', type, items, span };
}

export const Constructor_query = (span: Span, type: string, _query: S.Query): S.Expression =>
  unsupported(`${type} of a query`, span);
