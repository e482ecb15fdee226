import { fail } from '../../support/error.ts';
import type { Source, Span } from '../../support/source.ts';
import { MAX_LENGTH, MAX_NESTING } from './limits.ts';
import { KEYWORDS, spaces, word } from './rules.generated.ts';

/** Gives the one copy of each keyword, which compares faster than a slice of the text. */
const INTERNED = new Map(KEYWORDS.map((keyword) => [keyword, keyword]));

/** A generated rule: its value, or null if it does not match. */
export type Rule<T> = (scanner: Scanner) => T | null;

/** Asks what the rules would accept at one position. That takes a second run, once the first has failed. */
interface Watch {
  readonly position: number;
  /** Filled in the order tried. What a described rule begins with is summed up by its description. */
  readonly expected: Set<string>;
}

/** The generated rules' view of one statement: the next token, and ways to consume it. */
export class Scanner {
  /** Where the last token that was consumed ends. */
  end = 0;
  /** Where the next token starts. */
  start = 0;
  /** The next token in capitals if it is a keyword, or else empty. */
  word = '';
  /** The start of the furthest token reached: after a failure, the one to blame. */
  furthest = 0;
  /** Tokens consumed, counting again those that were read again. */
  steps = 0;
  readonly none: readonly never[] = [];

  private readonly source: Source;
  private readonly text: string;
  private readonly expected?: Set<string>;
  private readonly watched: number;
  private readonly limit: number;
  private wordEnd = 0;
  private character = 0;
  private depth = 0;
  /** How many lookaheads and described rules are hiding what is expected. */
  private hidden = 0;
  private readonly memo = new Map<number, { readonly value: unknown; readonly end: number }>();

  constructor(source: Source, from: number, maxLength: number = MAX_LENGTH, watch?: Watch) {
    this.source = source;
    this.text = source.text;
    this.expected = watch?.expected;
    this.watched = watch?.position ?? -1;
    this.limit = spaces(this.text, from) + maxLength;
    this.moveTo(from);
  }

  private moveTo(end: number): void {
    if (end > this.limit) {
      const span = { source: this.source, start: this.limit - MAX_LENGTH, end: this.limit };
      fail('LIMIT_EXCEEDED', `the statement is longer than ${MAX_LENGTH} characters`, span);
    }
    const { text } = this;
    const start = spaces(text, end);
    this.end = end;
    this.start = start;
    this.character = start < text.length ? text.charCodeAt(start) : -1;
    this.wordEnd = word(text, start);
    this.word = this.wordEnd < 0 ? '' : (INTERNED.get(text.slice(start, this.wordEnd).toUpperCase()) ?? '');
    this.steps++;
    if (start > this.furthest) this.furthest = start;
  }

  backTo(end: number): void {
    if (end !== this.end) this.moveTo(end);
  }

  spanFrom(start: number): Span {
    return { source: this.source, start, end: Math.max(start, this.end) };
  }

  keyword(keyword: string): boolean {
    if (this.word === keyword) {
      this.moveTo(this.wordEnd);
      return true;
    }
    if (this.start === this.watched) this.expect(keyword);
    return false;
  }

  keywordIn<Keyword extends string>(keywords: ReadonlySet<string>): Keyword | null {
    const found = this.word;
    if (found !== '' && keywords.has(found)) {
      this.moveTo(this.wordEnd);
      return found as Keyword;
    }
    if (this.start === this.watched) for (const keyword of keywords) this.expect(keyword);
    return null;
  }

  /** Whether a rule that must begin with one of `keywords` can be skipped. */
  lacks(keywords: ReadonlySet<string>): boolean {
    return (this.word === '' || !keywords.has(this.word)) && this.start !== this.watched;
  }

  symbol(symbol: string): boolean {
    if (this.character === symbol.charCodeAt(0) && (symbol.length === 1 || this.text.startsWith(symbol, this.start))) {
      this.moveTo(this.start + symbol.length);
      return true;
    }
    if (this.start === this.watched) this.expect(`'${symbol}'`);
    return false;
  }

  token(match: (text: string, at: number) => number, description?: string): string | null {
    const { start } = this;
    const end = match === word ? this.wordEnd : match(this.text, start);
    if (end >= 0) {
      this.moveTo(end);
      return this.text.slice(start, end);
    }
    if (start === this.watched && description) this.expect(description);
    return null;
  }

  atEnd(): boolean {
    if (this.start === this.watched) this.expect('the end of the text');
    return this.character < 0;
  }

  descend(): void {
    if (++this.depth <= MAX_NESTING) return;
    const hint = 'name some of the inner parts with WITH or as views';
    fail('LIMIT_EXCEEDED', `the statement nests more than ${MAX_NESTING} levels deep`, this.spanFrom(this.start), hint);
  }

  ascend(): void {
    this.depth--;
  }

  /** Repeats the match that began at `start`, if there was one. */
  recall<T>(start: number): T | null | undefined {
    const known = this.memo.get(start);
    if (known) this.backTo(known.end);
    return known?.value as T | null | undefined;
  }

  remember(start: number, value: unknown): void {
    // A match that consumed nothing is as cheap to repeat as to look up.
    if (this.end > start) this.memo.set(start, { value, end: this.end });
  }

  private expect(item: string): void {
    if (this.hidden === 0) this.expected?.add(item);
  }

  describe(description: string): boolean {
    if (this.start !== this.watched) return false;
    this.expect(description);
    this.hidden++;
    return true;
  }

  endDescription(described: boolean): void {
    if (described) this.hidden--;
  }

  /** What a lookahead reads is neither blamed nor expected. */
  beginLookahead(): number {
    this.hidden++;
    return this.furthest;
  }

  endLookahead(furthest: number): void {
    this.hidden--;
    this.furthest = furthest;
  }
}
