import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

type Direction = 'PRECEDING' | 'FOLLOWING';

export function WindowSpec(
  span: Span,
  base?: S.Identifier,
  partitionBy: readonly S.Expression[] = [],
  orderBy: readonly S.SortItem[] = [],
  frame?: S.Frame,
): S.WindowSpec {
  return { base, partitionBy, orderBy, frame, span };
}

export const Over_named = WindowSpec;

export function WindowDefinition(span: Span, name: S.Identifier, window: S.WindowSpec): S.WindowDefinition {
  return { name, window, span };
}

export function Frame_between(span: Span, unit: S.Frame['unit'], start: S.FrameBound, end: S.FrameBound): S.Frame {
  return { unit, start, end, span };
}

export const Frame_from = (span: Span, unit: S.Frame['unit'], start: S.FrameBound): S.Frame =>
  Frame_between(span, unit, start, FrameBound_current(span));

export const FrameBound_current = (span: Span): S.FrameBound => ({ kind: 'CURRENT ROW', span });

export function FrameBound_unbounded(span: Span, direction: Direction): S.FrameBound {
  return { kind: `UNBOUNDED ${direction}`, span };
}

export function FrameBound_offset(span: Span, offset: S.Expression, kind: Direction): S.FrameBound {
  return { kind, offset, span };
}
