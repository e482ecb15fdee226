import { memoize } from './cache.ts';
import { hideInSql } from './secrets.ts';

/** A text of SQL, with the name of the file it came from, if any. */
export interface Source {
  readonly text: string;
  readonly name?: string;
}

/** The characters of a source from `start` up to, and not including, `end`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Lines and columns count from 1. */
interface Position {
  readonly line: number;
  readonly column: number;
}

const LINE_BREAK = /\r\n|[\r\n]/;
const EXCERPT_WIDTH = 120;

export const textOf = (span: Span): string => span.source.text.slice(span.start, span.end);

function linesBefore({ source, start }: Span): string[] {
  return source.text
    .slice(0, start)
    .replace(/^\uFEFF/, '')
    .split(LINE_BREAK);
}

export function positionOf(span: Span): Position {
  const lines = linesBefore(span);
  return { line: lines.length, column: [...lines[lines.length - 1]].length + 1 };
}

const withoutSecrets = memoize(({ text }: Source): Source => ({ text: hideInSql(text) }));

/** The span's first line with carets under the span. Generated SQL has very long lines, so they are cropped. */
export function excerptOf(written: Span): string {
  const span = { ...written, source: withoutSecrets(written.source) };
  const lines = linesBefore(span);
  const lead = lines[lines.length - 1];
  const [rest] = span.source.text.slice(span.start).split(LINE_BREAK, 1);
  const before = lead.length > EXCERPT_WIDTH ? `…${lead.slice(-EXCERPT_WIDTH / 2)}` : lead;
  const after = rest.length > EXCERPT_WIDTH ? `${rest.slice(0, EXCERPT_WIDTH / 2)}…` : rest;
  const carets = '^'.repeat(Math.max(1, [...after.slice(0, span.end - span.start)].length));
  const number = String(lines.length);
  return `${number} | ${before}${after}\n${' '.repeat(number.length)} | ${before.replace(/[^\t]/gu, ' ')}${carets}`;
}
