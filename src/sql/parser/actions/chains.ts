import type { Span } from '../../../support/source.ts';

/** The part of an operator that follows its left operand, such as `+ b` or `JOIN t ON c`. */
export interface Link<T> {
  readonly span: Span;
  readonly attach: (left: T, whole: Span) => T;
}

/** Attaches links from left to right. `span` covers the whole chain. */
export function chain<T>(span: Span, first: T, links: readonly Link<T>[]): T {
  let result = first;
  for (const link of links) result = link.attach(result, through(span, link.span));
  return result;
}

export const through = (first: Span, last: Span): Span => ({ source: first.source, start: first.start, end: last.end });
