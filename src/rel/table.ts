import type { Field } from './types/type.ts';

/** Insert, update-before, update-after, delete. */
export type ChangeKind = 'I' | 'UB' | 'UA' | 'D';

/** The kinds of change that a stream may carry, in the order I, UB, UA, D. */
export type ChangelogMode = readonly ChangeKind[];

export const INSERT_ONLY: ChangelogMode = ['I'];
export const UPSERTS: ChangelogMode = ['I', 'UA', 'D'];
export const ALL_CHANGES: ChangelogMode = ['I', 'UB', 'UA', 'D'];

export type TablePath = readonly [catalog: string, database: string, name: string];

/** A column that a scan can produce: a physical or a metadata column, never a computed one. */
export interface TableField extends Field {
  readonly metadata?: { readonly key: string; readonly virtual: boolean };
}

/** What a connector can do when it reads a table. */
export interface SourceAbilities {
  readonly bounded: boolean;
  readonly changelogMode: ChangelogMode;
  readonly projection: boolean;
  /** The fields it can filter on. Undefined when it is never offered a filter. */
  readonly filterableFields?: 'all' | readonly string[];
  /** It takes filters only as hints: Flink still tests every row itself. */
  readonly declinesFilters?: boolean;
  readonly partitionPruning: boolean;
  readonly limit: boolean;
  /** It generates the table's watermarks itself. */
  readonly watermarks: boolean;
  /** Rows can be fetched by key, for a lookup join. */
  readonly lookup: boolean;
  /** It has metadata columns to offer. */
  readonly readsMetadata: boolean;
}

/** What a connector can do when it writes a table. */
export interface SinkAbilities {
  /** The changes it takes, given those that the query would produce. */
  changelogMode(offered: ChangelogMode): ChangelogMode;
  readonly overwrite: boolean;
}

/** A table as the optimizer sees it. Keys are indexes into `fields`. */
export interface Table {
  readonly path: TablePath;
  readonly fields: readonly TableField[];
  /** Empty when there is none. */
  readonly primaryKey: readonly number[];
  readonly partitionKey: readonly number[];
  readonly options: ReadonlyMap<string, string>;
  /** Undefined when it cannot be read. */
  readonly source?: SourceAbilities;
  /** Undefined when it cannot be written. */
  readonly sink?: SinkAbilities;
  /** What was assumed of its connector, if that is unknown. */
  readonly assumptions?: string;
}

export const qualifiedName = (path: TablePath): string => path.join('.');

/** Any other table lives in memory. */
export const hasConnector = ({ options }: Table): boolean => options.has('connector');

/** The fields that an INSERT has a column for. */
export const writtenFields = ({ fields }: Table): TableField[] => fields.filter(({ metadata }) => !metadata?.virtual);
