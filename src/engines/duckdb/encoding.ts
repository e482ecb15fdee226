import type { Field } from '../../rel/types/type.ts';

/** A field, with the SQL for its value. */
export interface Cell extends Field {
  readonly sql: string;
}

/** How DuckDB's COPY writes rows in one format. */
export interface Encoding {
  /** What it selects. */
  readonly items: string;
  readonly settings: string;
  readonly quotesTellNull?: boolean;
  /** Completes a file that it has written. */
  finish?(path: string): void;
}
