import type { Span } from '../../support/source.ts';

/** Every part of a syntax tree knows the text it came from. Flink's identifiers are case-sensitive, quoted or not. */
export interface Located {
  readonly span: Span;
}

export interface Identifier extends Located {
  /** Without backticks. */
  readonly name: string;
  readonly quoted: boolean;
}

/** `catalog.database.object`, with at least one part. */
export interface QualifiedName extends Located {
  readonly parts: readonly Identifier[];
}

/** `'key' = 'value'`, without the quotes. */
export interface Property extends Located {
  readonly key: string;
  readonly value: string;
}

/** One hint of a `/*+ ...` comment: `BROADCAST(a, b)` has `args`, `OPTIONS('k' = 'v')` has `options`. */
export interface Hint extends Located {
  readonly name: Identifier;
  /** Identifiers, strings and numbers alike. */
  readonly args: readonly Identifier[];
  readonly options: readonly Property[];
}
