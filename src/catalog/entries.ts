import type { TablePath } from '../rel/table.ts';
import type { TableStatistics } from '../stats/statistics.ts';
import type { FunctionDefinition, TableDefinition, ViewDefinition } from './definitions.ts';
import type { TableRows } from './table-rows.ts';

interface Entry<D> {
  readonly path: TablePath;
  /** A temporary object hides a permanent one of the same name. */
  readonly temporary: boolean;
  readonly definition: D;
}

export interface TableEntry extends Entry<TableDefinition> {
  readonly kind: 'table';
  readonly statistics?: TableStatistics;
  /** Of an in-memory table: a value for each column that is not computed. */
  readonly rows?: TableRows;
}

export interface ViewEntry extends Entry<ViewDefinition> {
  readonly kind: 'view';
}

/** Function names ignore case, so the path's last part is in lower case. */
export interface FunctionEntry extends Entry<FunctionDefinition> {
  readonly kind: 'function';
}

/** Tables and views share one namespace. */
export type RelationEntry = TableEntry | ViewEntry;

export type CatalogEntry = RelationEntry | FunctionEntry;
