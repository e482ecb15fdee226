// What the page and its worker say to each other.
import type { Picture } from '../../viewer/picture.ts';

/** All that the user has typed and chosen. */
export interface Draft {
  readonly sql: string;
  /** JSON: an object with the statistics of each table under its name. */
  readonly statistics: string;
  readonly mode: 'batch' | 'streaming';
}

export type DocumentName = 'sql' | 'statistics';

/** Offsets into a document. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

export interface Problem extends Range {
  readonly document: DocumentName;
  readonly severity: 'error' | 'warning' | 'advice';
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

export interface Report {
  readonly plans: readonly (Range & { readonly picture: Picture })[];
  readonly problems: readonly Problem[];
}
