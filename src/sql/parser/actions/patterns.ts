import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

/** What is inside MATCH_RECOGNIZE's parentheses. */
export type MatchClause = Omit<S.MatchRecognize, 'kind' | 'input' | 'alias' | 'span'>;
type Bounds = Pick<S.PatternRepeat, 'min' | 'max'>;

export function MatchRecognize(
  _span: Span,
  partitionBy: readonly S.Expression[] | undefined,
  orderBy: readonly S.SortItem[] | undefined,
  measures: readonly S.NamedExpression[] | undefined,
  rows: 'ONE ROW PER MATCH' | 'ALL ROWS PER MATCH' | undefined,
  afterMatch: S.AfterMatch | undefined,
  [anchoredAtStart, pattern, anchoredAtEnd, within]: readonly [
    boolean,
    S.RowPattern,
    boolean,
    S.Expression | undefined,
  ],
  subsets: readonly S.PatternSubset[] | undefined,
  definitions: readonly S.NamedExpression[],
): MatchClause {
  return {
    partitionBy: partitionBy ?? [],
    orderBy: orderBy ?? [],
    measures: measures ?? [],
    rowsPerMatch: rows && (rows === 'ONE ROW PER MATCH' ? 'ONE' : 'ALL'),
    afterMatch,
    pattern,
    anchoredAtStart,
    anchoredAtEnd,
    within,
    subsets: subsets ?? [],
    definitions,
  };
}

export function PatternDefinition(span: Span, name: S.Identifier, expression: S.Expression): S.NamedExpression {
  return { name, expression, span };
}

export const Measure = (span: Span, expression: S.Expression, name: S.Identifier): S.NamedExpression =>
  PatternDefinition(span, name, expression);

export function PatternSubset(span: Span, name: S.Identifier, variables: readonly S.Identifier[]): S.PatternSubset {
  return { name, variables, span };
}

export const SkipTarget_next = (span: Span): S.AfterMatch => ({ kind: 'TO NEXT ROW', span });

export const SkipTarget_past = (span: Span): S.AfterMatch => ({ kind: 'PAST LAST ROW', span });

export function SkipTarget_variable(
  span: Span,
  which: 'FIRST' | 'LAST' | undefined,
  variable: S.Identifier,
): S.AfterMatch {
  return { kind: `TO ${which ?? 'LAST'}`, variable, span };
}

export const RowPattern = (span: Span, items: readonly S.RowPattern[]): S.RowPattern =>
  items.length === 1 ? items[0] : { kind: 'PatternAlternatives', items, span };

export const PatternSequence = (span: Span, items: readonly S.RowPattern[]): S.RowPattern =>
  items.length === 1 ? items[0] : { kind: 'PatternSequence', items, span };

export function PatternFactor(span: Span, pattern: S.RowPattern, repeat?: readonly [Bounds, boolean]): S.RowPattern {
  return repeat ? { kind: 'PatternRepeat', pattern, ...repeat[0], reluctant: repeat[1], span } : pattern;
}

export function PatternPrimary_variable(span: Span, name: S.Identifier): S.RowPattern {
  return { kind: 'PatternVariable', name, span };
}

export function PatternPrimary_exclusion(span: Span, pattern: S.RowPattern): S.RowPattern {
  return { kind: 'PatternExclusion', pattern, span };
}

export function PatternPrimary_permutation(span: Span, items: readonly S.RowPattern[]): S.RowPattern {
  return { kind: 'PatternPermutation', items, span };
}

export function Repetition_symbol(_span: Span, symbol: '*' | '+' | '?'): Bounds {
  return { min: symbol === '+' ? 1 : 0, max: symbol === '?' ? 1 : undefined };
}

export const Repetition_exact = (_span: Span, count: number): Bounds => ({ min: count, max: count });

export function Repetition_range(span: Span, min = 0, max?: number): Bounds {
  if (max !== undefined && max < min) fail('INVALID', 'the upper bound is below the lower one', span);
  return { min, max };
}
