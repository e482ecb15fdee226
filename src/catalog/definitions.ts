// What DDL declares, as plain data that survives JSON. Expressions and queries are kept as SQL text.
import type { Field } from '../rel/types/type.ts';

export type Properties = Readonly<Record<string, string>>;

export type DatabasePath = readonly [catalog: string, database: string];

interface ColumnBase extends Field {
  readonly comment?: string;
}

export interface PhysicalColumnDefinition extends ColumnBase {
  readonly kind: 'physical';
}

export interface MetadataColumnDefinition extends ColumnBase {
  readonly kind: 'metadata';
  /** Absent when the column's name is the key. */
  readonly key?: string;
  /** A virtual column is read and never written. */
  readonly virtual: boolean;
}

export interface ComputedColumnDefinition extends ColumnBase {
  readonly kind: 'computed';
  /** Over the table's physical and metadata columns. */
  readonly expression: string;
}

export type ColumnDefinition = PhysicalColumnDefinition | MetadataColumnDefinition | ComputedColumnDefinition;

export interface WatermarkDefinition {
  readonly column: string;
  /** Over all of the table's columns. */
  readonly expression: string;
}

interface PrimaryKeyDefinition {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface DistributionDefinition {
  readonly algorithm?: 'HASH' | 'RANGE';
  readonly columns: readonly string[];
  readonly buckets?: number;
}

interface PartitionDefinition {
  /** The text of a value for each column of the partition key. */
  readonly values: readonly string[];
  readonly options: Properties;
}

export interface TableDefinition {
  readonly kind: 'table';
  readonly columns: readonly ColumnDefinition[];
  readonly primaryKey?: PrimaryKeyDefinition;
  readonly watermark?: WatermarkDefinition;
  readonly partitionKey: readonly string[];
  /** Those that ALTER TABLE has added. */
  readonly partitions?: readonly PartitionDefinition[];
  readonly distribution?: DistributionDefinition;
  readonly comment?: string;
  /** A table without options lives in memory. */
  readonly options: Properties;
}

export interface ViewDefinition {
  readonly kind: 'view';
  /** Their names replace the query's own. */
  readonly columns: readonly Field[];
  readonly query: string;
  /** What the query called those columns. They are found by name, since ALTER TABLE changes what a `*` stands for. */
  readonly queryColumns?: readonly string[];
  /** The database that was current when the view was made: where the query's unqualified names are looked up. */
  readonly database: DatabasePath;
  readonly comment?: string;
}

/** What CREATE FUNCTION says. The function's types come from whatever a program has registered as `className`. */
export interface FunctionDefinition {
  readonly kind: 'function';
  readonly className: string;
  readonly language: string;
  readonly resources: readonly string[];
  readonly options: Properties;
}

/** A database or a catalog. */
export interface ContainerDefinition {
  readonly comment?: string;
  readonly options: Properties;
}

export const isInMemory = (table: TableDefinition): boolean => Object.keys(table.options).length === 0;
