import type { CreateTable, Definition } from './definitions.ts';
import type { Expression } from './expressions.ts';
import type { Hint, Identifier, Located, Property, QualifiedName } from './names.ts';
import type { Query } from './queries.ts';

/** A statement's span leaves out its final semicolon. */
export type Statement =
  Plannable | Explain | Definition | Use | Describe | Show | SetOption | ResetOption | AnalyzeTable | Deployment;

export type Plannable = QueryStatement | Insert | StatementSet;

export interface QueryStatement extends Located {
  readonly kind: 'Query';
  readonly query: Query;
}

export interface Insert extends Located {
  readonly kind: 'Insert';
  readonly overwrite: boolean;
  readonly table: QualifiedName;
  readonly hints: readonly Hint[];
  readonly partition?: PartitionSpec;
  readonly columns?: readonly Identifier[];
  readonly query: Query;
}

/** `[EXECUTE] STATEMENT SET BEGIN ... END`, or the SQL client's `BEGIN STATEMENT SET; ... END`. */
export interface StatementSet extends Located {
  readonly kind: 'StatementSet';
  readonly inserts: readonly Insert[];
}

/** `PARTITION (a = 1, b)`. */
export interface PartitionSpec extends Located {
  readonly entries: readonly PartitionEntry[];
}

export interface PartitionEntry extends Located {
  readonly column: Identifier;
  /** A literal. */
  readonly value?: Expression;
}

export type ExplainDetail = 'ESTIMATED_COST' | 'CHANGELOG_MODE' | 'PLAN_ADVICE' | 'JSON_EXECUTION_PLAN';

export interface Explain extends Located {
  readonly kind: 'Explain';
  readonly analyze: boolean;
  /** No detail appears twice. */
  readonly details: readonly ExplainDetail[];
  /** A `CreateTable` here has a query. */
  readonly statement: Plannable | CreateTable;
}

export interface Use extends Located {
  readonly kind: 'Use';
  readonly object: 'CATALOG' | 'DATABASE';
  readonly name: QualifiedName;
}

/** `TABLE` stands for views too. */
export interface Describe extends Located {
  readonly kind: 'Describe';
  readonly object: 'TABLE' | 'DATABASE' | 'CATALOG' | 'FUNCTION';
  readonly extended: boolean;
  readonly name: QualifiedName;
}

export type Show = ShowObjects | ShowColumns | ShowCreate | ShowCurrent | ShowPartitions | ShowStats;

export interface ShowObjects extends Located {
  readonly kind: 'ShowObjects';
  readonly objects: 'CATALOGS' | 'DATABASES' | 'TABLES' | 'VIEWS' | 'FUNCTIONS' | 'USER FUNCTIONS';
  /** After FROM or IN. */
  readonly container?: QualifiedName;
  readonly filter?: NameFilter;
}

/** `[NOT] LIKE 'pattern'`, or ILIKE, which ignores case. */
export interface NameFilter extends Located {
  readonly negated: boolean;
  readonly ignoreCase: boolean;
  readonly pattern: string;
}

export interface ShowColumns extends Located {
  readonly kind: 'ShowColumns';
  readonly table: QualifiedName;
  readonly filter?: NameFilter;
}

export interface ShowCreate extends Located {
  readonly kind: 'ShowCreate';
  readonly object: 'TABLE' | 'VIEW' | 'CATALOG';
  readonly name: QualifiedName;
}

export interface ShowCurrent extends Located {
  readonly kind: 'ShowCurrent';
  readonly object: 'CATALOG' | 'DATABASE';
}

export interface ShowPartitions extends Located {
  readonly kind: 'ShowPartitions';
  readonly table: QualifiedName;
  readonly partition?: PartitionSpec;
}

export interface ShowStats extends Located {
  readonly kind: 'ShowStats';
  readonly table: QualifiedName;
  readonly partition?: PartitionSpec;
}

/** A bare SET, which lists the options, has no `option`. */
export interface SetOption extends Located {
  readonly kind: 'Set';
  readonly option?: Property;
}

/** A bare RESET, which resets every option, has no `key`. */
export interface ResetOption extends Located {
  readonly kind: 'Reset';
  readonly key?: string;
}

export interface AnalyzeTable extends Located {
  readonly kind: 'AnalyzeTable';
  readonly table: QualifiedName;
  readonly partition?: PartitionSpec;
  /** Empty without FOR ... COLUMNS. */
  readonly columns: readonly Identifier[] | 'ALL';
}

/** ADD JAR, REMOVE JAR or LOAD MODULE, which change no plan. */
export interface Deployment extends Located {
  readonly kind: 'Deployment';
}
