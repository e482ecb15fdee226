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

const LINE_BREAK = /[\r\n]/;
const EXCERPT_WIDTH = 120;

export const textOf = (span: Span): string => span.source.text.slice(span.start, span.end);

/** Positions are counted from the nearest of marks this far apart, so many cost no more than one pass over the text. */
const STRIDE = 256;
const marksOf = memoize((_: Source): Position[] => [{ line: 1, column: 1 }]);

const [LF, CR, BYTE_ORDER_MARK] = [0xa, 0xd, 0xfeff];

/** The position at `to`, given that at `from`. A surrogate pair is one column, and CR LF is one line break. */
function advance(text: string, { line, column }: Position, from: number, to: number): Position {
  for (let i = from; i < to; i++) {
    const [before, unit] = [i > 0 ? (text.codePointAt(i - 1) ?? 0) : 0, text.charCodeAt(i)];
    if (before > 0xffff || (before === CR && unit === LF) || (i === 0 && unit === BYTE_ORDER_MARK)) continue;
    if (unit === LF || unit === CR) [line, column] = [line + 1, 1];
    else column++;
  }
  return { line, column };
}

export function positionOf({ source, start }: Span): Position {
  const [marks, nearest] = [marksOf(source), Math.floor(start / STRIDE)];
  for (let i = marks.length; i <= nearest; i++)
    marks.push(advance(source.text, marks[i - 1], (i - 1) * STRIDE, i * STRIDE));
  return advance(source.text, marks[nearest], nearest * STRIDE, start);
}

/** The last offset in a span whose position is not after the given one. */
export function offsetIn(span: Span, wanted: Position): number {
  let [low, high] = [span.start, span.end];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    const { line, column } = positionOf({ ...span, start: middle });
    if ((line - wanted.line || column - wanted.column) > 0) high = middle - 1;
    else low = middle;
  }
  return low;
}

/** The text as it may be shown. */
export const withoutSecrets = memoize(({ text }: Source): string => hideInSql(text));

/** The span's first line with carets under the span. Generated SQL has very long lines, so they are cropped. */
export function excerptOf(span: Span): string {
  const { source, start, end } = span;
  const text = withoutSecrets(source);
  const from = Math.max(text.charCodeAt(0) === BYTE_ORDER_MARK ? 1 : 0, start - EXCERPT_WIDTH - 1);
  const lead = text.slice(from, start).split(LINE_BREAK).at(-1) ?? '';
  const [rest] = text.slice(start, start + EXCERPT_WIDTH + 1).split(LINE_BREAK, 1);
  const before = lead.length > EXCERPT_WIDTH ? `…${lead.slice(-EXCERPT_WIDTH / 2)}` : lead;
  const after = rest.length > EXCERPT_WIDTH ? `${rest.slice(0, EXCERPT_WIDTH / 2)}…` : rest;
  const carets = '^'.repeat(Math.max(1, [...after.slice(0, end - start)].length));
  const number = String(positionOf(span).line);
  const indent = before.replace(/[^\t]+/g, (run) => ' '.repeat([...run].length));
  // Joined, the text is flat. Concatenated, it would keep its parts, which for a script's findings is much memory.
  return [`${number} | ${before}${after}`, `${' '.repeat(number.length)} | ${indent}${carets}`].join('\n');
}
