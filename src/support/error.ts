import { excerptOf, positionOf, type Span } from './source.ts';

export type ErrorCode =
  /** The text is not SQL. */
  | 'SYNTAX'
  /** No catalog, database, table, partition, column, function or option has that name. */
  | 'NOT_FOUND'
  | 'ALREADY_EXISTS'
  | 'AMBIGUOUS'
  | 'TYPE_MISMATCH'
  /** The statement parses, but SQL or Flink forbids it. */
  | 'INVALID'
  | 'INVALID_OPTION'
  /** Flink may accept this; Scoria does not yet. */
  | 'UNSUPPORTED'
  /** The statement is too large or nests too deeply. */
  | 'LIMIT_EXCEEDED'
  /** A fault while computing rows, such as a division by zero. */
  | 'RUNTIME'
  /** A data file, or stored catalog, cannot be read as what it claims to be. */
  | 'BAD_DATA'
  | 'IO'
  | 'ENGINE'
  | 'CANCELLED'
  /** A rule or another extension broke its contract. */
  | 'EXTENSION'
  /** A function or the command line was called wrongly. */
  | 'USAGE';

interface ErrorDetails {
  readonly span?: Span;
  /** What the user can do about it. */
  readonly hint?: string;
  readonly cause?: unknown;
}

/** Every failure that a user can cause. `message` is the whole report; the other fields are its parts. */
export class ScoriaError extends Error {
  override readonly name: string = 'ScoriaError';
  readonly code: ErrorCode;
  /** The cause alone, without position or hint. */
  readonly reason: string;
  readonly hint?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;

  constructor(code: ErrorCode, reason: string, { span, hint, cause }: ErrorDetails = {}) {
    const report = [reason, span && excerptOf(span), hint && `hint: ${hint}`];
    super(report.filter(Boolean).join('\n'), cause === undefined ? undefined : { cause });
    this.code = code;
    this.reason = reason;
    this.hint = hint;
    if (span) Object.assign(this, positionOf(span), { file: span.source.name });
  }

  /** This error at `span`, unless it already has a position. */
  at(span: Span | undefined): ScoriaError {
    if (!span || this.line !== undefined) return this;
    return new ScoriaError(this.code, this.reason, { span, hint: this.hint, cause: this.cause });
  }
}

export function fail(code: ErrorCode, reason: string, span?: Span, hint?: string): never {
  throw new ScoriaError(code, reason, { span, hint });
}

export function unsupported(construct: string, span?: Span, hint?: string): never {
  fail('UNSUPPORTED', `${construct} is not supported`, span, hint);
}

/** Each JavaScript engine words it in its own way. */
export const isStackOverflow = (error: unknown): boolean =>
  error instanceof Error && /call stack|too much recursion/i.test(error.message);
