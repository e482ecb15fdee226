import type { Expression } from './expressions.ts';
import type { Identifier, Located, Property, QualifiedName } from './names.ts';
import type { Query } from './queries.ts';
import type { PartitionSpec } from './statements.ts';
import type { TypeSyntax } from './types.ts';

/** The statements that change a catalog. */
export type Definition =
  | CreateTable
  | CreateView
  | CreateDatabase
  | CreateCatalog
  | CreateFunction
  | Drop
  | AlterTable
  | AlterView
  | AlterDatabase
  | AlterCatalog
  | AlterFunction;

export interface CreateTable extends Located {
  readonly kind: 'CreateTable';
  /** `REPLACE TABLE` and `CREATE OR REPLACE TABLE` always have a query. */
  readonly mode: 'CREATE' | 'REPLACE' | 'CREATE OR REPLACE';
  readonly temporary: boolean;
  readonly ifNotExists: boolean;
  readonly name: QualifiedName;
  readonly elements: readonly TableElement[];
  /** `CREATE TABLE t (b, a) AS ...`, which only orders the query's columns. */
  readonly columnOrder?: readonly Identifier[];
  readonly comment?: string;
  readonly distribution?: Distribution;
  readonly partitionedBy: readonly Identifier[];
  /** Absent without WITH. */
  readonly options?: readonly Property[];
  readonly like?: TableLike;
  readonly query?: Query;
}

export type TableElement = ColumnDefinition | Watermark | KeyConstraint;
export type ColumnDefinition = PhysicalColumn | ComputedColumn | MetadataColumn;

interface ColumnBase extends Located {
  readonly name: Identifier;
  readonly comment?: string;
}

export interface PhysicalColumn extends ColumnBase {
  readonly kind: 'PhysicalColumn';
  readonly type: TypeSyntax;
  /** `id INT PRIMARY KEY NOT ENFORCED`: a constraint whose only column is this one. */
  readonly constraint?: KeyConstraint;
}

export interface ComputedColumn extends ColumnBase {
  readonly kind: 'ComputedColumn';
  readonly expression: Expression;
}

export interface MetadataColumn extends ColumnBase {
  readonly kind: 'MetadataColumn';
  readonly type: TypeSyntax;
  /** METADATA FROM 'key'. */
  readonly key?: string;
  readonly virtual: boolean;
}

export interface Watermark extends Located {
  readonly kind: 'Watermark';
  readonly column: QualifiedName;
  readonly expression: Expression;
}

export interface KeyConstraint extends Located {
  readonly kind: 'KeyConstraint';
  readonly type: 'PRIMARY KEY' | 'UNIQUE';
  readonly name?: Identifier;
  readonly columns: readonly Identifier[];
  /** True unless NOT ENFORCED is written. */
  readonly enforced: boolean;
}

/** `DISTRIBUTED BY HASH(a) INTO 4 BUCKETS`, or `DISTRIBUTED INTO 4 BUCKETS`. */
export interface Distribution extends Located {
  readonly algorithm?: 'HASH' | 'RANGE';
  readonly columns: readonly Identifier[];
  readonly buckets?: number;
}

export interface TableLike extends Located {
  readonly source: QualifiedName;
  readonly options: readonly LikeOption[];
}

export interface LikeOption extends Located {
  readonly strategy: 'INCLUDING' | 'EXCLUDING' | 'OVERWRITING';
  readonly feature:
    | 'ALL'
    | 'CONSTRAINTS'
    | 'DISTRIBUTION'
    | 'GENERATED'
    | 'METADATA'
    | 'OPTIONS'
    | 'PARTITIONS'
    | 'WATERMARKS';
}

/** `textOf(query.span)` is the view's text. */
export interface CreateView extends Located {
  readonly kind: 'CreateView';
  readonly orReplace: boolean;
  readonly temporary: boolean;
  readonly ifNotExists: boolean;
  readonly name: QualifiedName;
  readonly columns?: readonly Identifier[];
  readonly comment?: string;
  readonly query: Query;
}

export interface CreateDatabase extends Located {
  readonly kind: 'CreateDatabase';
  readonly ifNotExists: boolean;
  readonly name: QualifiedName;
  readonly comment?: string;
  readonly options: readonly Property[];
}

export interface CreateCatalog extends Located {
  readonly kind: 'CreateCatalog';
  readonly ifNotExists: boolean;
  readonly name: Identifier;
  readonly comment?: string;
  readonly options: readonly Property[];
}

interface FunctionBase extends Located {
  readonly temporary: boolean;
  readonly system: boolean;
  readonly name: QualifiedName;
  readonly className: string;
  readonly language?: 'JAVA' | 'SCALA' | 'PYTHON' | 'SQL';
}

export interface CreateFunction extends FunctionBase {
  readonly kind: 'CreateFunction';
  readonly ifNotExists: boolean;
  /** The paths after USING JAR. */
  readonly resources: readonly string[];
  readonly options: readonly Property[];
}

export interface AlterFunction extends FunctionBase {
  readonly kind: 'AlterFunction';
  readonly ifExists: boolean;
}

export interface Drop extends Located {
  readonly kind: 'Drop';
  readonly object: 'TABLE' | 'VIEW' | 'DATABASE' | 'CATALOG' | 'FUNCTION';
  readonly temporary: boolean;
  readonly system: boolean;
  readonly ifExists: boolean;
  readonly name: QualifiedName;
  readonly cascade: boolean;
}

export interface AlterTable extends Located {
  readonly kind: 'AlterTable';
  readonly ifExists: boolean;
  readonly name: QualifiedName;
  readonly change: TableChange;
}

export type TableChange =
  | Rename
  | SetOptions
  | ResetOptions
  | (Located &
      (
        | { readonly kind: 'AddElements' | 'ModifyElements'; readonly elements: readonly PlacedElement[] }
        | { readonly kind: 'AddDistribution' | 'ModifyDistribution'; readonly distribution: Distribution }
        | { readonly kind: 'RenameColumn'; readonly column: Identifier; readonly to: Identifier }
        | { readonly kind: 'DropColumns'; readonly columns: readonly Identifier[] }
        | { readonly kind: 'DropConstraint'; readonly name: Identifier }
        | { readonly kind: 'DropPrimaryKey' | 'DropWatermark' | 'DropDistribution' }
        | {
            readonly kind: 'AddPartitions';
            readonly ifNotExists: boolean;
            readonly partitions: readonly NewPartition[];
          }
        | { readonly kind: 'DropPartitions'; readonly ifExists: boolean; readonly partitions: readonly PartitionSpec[] }
      ));

/** A column may be followed by FIRST or by AFTER another. */
export interface PlacedElement extends Located {
  readonly element: TableElement;
  readonly first: boolean;
  readonly after?: Identifier;
}

export interface NewPartition extends Located {
  readonly partition: PartitionSpec;
  readonly options: readonly Property[];
}

export interface Rename extends Located {
  readonly kind: 'Rename';
  readonly to: QualifiedName;
}

export interface SetOptions extends Located {
  readonly kind: 'SetOptions';
  readonly options: readonly Property[];
}

export interface ResetOptions extends Located {
  readonly kind: 'ResetOptions';
  readonly keys: readonly string[];
}

export interface AlterView extends Located {
  readonly kind: 'AlterView';
  readonly name: QualifiedName;
  readonly change: Rename | (Located & { readonly kind: 'SetQuery'; readonly query: Query });
}

export interface AlterDatabase extends Located {
  readonly kind: 'AlterDatabase';
  readonly name: QualifiedName;
  readonly change: SetOptions;
}

export interface AlterCatalog extends Located {
  readonly kind: 'AlterCatalog';
  readonly name: Identifier;
  readonly change: SetOptions | ResetOptions | (Located & { readonly kind: 'SetComment'; readonly comment: string });
}
