import type { Span } from '../../support/source.ts';
import type { BoundQuery } from '../binder/bound.ts';
import type { Scope } from '../binder/scope.ts';
import type { Expression, WindowSpec } from './expressions.ts';
import type { MatchRecognize } from './match-recognize.ts';
import type { Hint, Identifier, Located, QualifiedName } from './names.ts';

/** Parentheses leave no node. */
export type Query = Select | SetOperation | Values | ExplicitTable | With | Ordered | Built;

/** A query that was never text: the builder's. */
export interface Built extends Located {
  readonly kind: 'Built';
  bind(scope: Scope): BoundQuery;
}

export interface Select extends Located {
  readonly kind: 'Select';
  readonly hints: readonly Hint[];
  readonly distinct: boolean;
  readonly items: readonly SelectItem[];
  /** Absent without FROM. Commas are joins, and bind as tightly as JOIN does, as in Flink. */
  readonly from?: TableRef;
  readonly where?: Expression;
  /** Absent without GROUP BY. */
  readonly groupBy?: readonly GroupItem[];
  /** GROUP BY DISTINCT, which drops repeated grouping sets. */
  readonly groupByDistinct: boolean;
  readonly having?: Expression;
  readonly windows: readonly WindowDefinition[];
  readonly qualify?: Expression;
}

export type SelectItem = Star | SelectExpression;

/** `*` has no qualifier; `t.*` and `t.row_column.*` have one. */
export interface Star extends Located {
  readonly kind: 'Star';
  readonly qualifier: readonly Identifier[];
}

export interface SelectExpression extends Located {
  readonly kind: 'SelectExpression';
  readonly expression: Expression;
  readonly alias?: Identifier;
}

export type GroupItem = GroupKeys | GroupingSets;

/** `a`, `(a, b)` or `()`. */
export interface GroupKeys extends Located {
  readonly kind: 'GroupKeys';
  readonly keys: readonly Expression[];
}

export type GroupingSets =
  | (Located & { readonly kind: 'Rollup' | 'Cube'; readonly items: readonly GroupKeys[] })
  | (Located & { readonly kind: 'GroupingSets'; readonly items: readonly GroupItem[] });

export interface WindowDefinition extends Located {
  readonly name: Identifier;
  readonly window: WindowSpec;
}

/** A whole run of one operator, read from the left: two or more inputs. */
export interface SetOperation extends Located {
  readonly kind: 'SetOperation';
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly all: boolean;
  readonly inputs: readonly Query[];
}

export interface Values extends Located {
  readonly kind: 'Values';
  readonly rows: readonly ValuesRow[];
}

export interface ValuesRow extends Located {
  readonly items: readonly Expression[];
}

/** `TABLE t`. */
export interface ExplicitTable extends Located {
  readonly kind: 'ExplicitTable';
  readonly name: QualifiedName;
}

/** An ORDER BY after the body is inside the WITH. */
export interface With extends Located {
  readonly kind: 'With';
  readonly tables: readonly CommonTable[];
  readonly body: Query;
}

export interface CommonTable extends Located {
  readonly name: Identifier;
  readonly columns?: readonly Identifier[];
  readonly query: Query;
}

/** A query with ORDER BY, LIMIT, OFFSET or FETCH. The counts are number literals or parameters. */
export interface Ordered extends Located {
  readonly kind: 'Ordered';
  readonly input: Query;
  readonly orderBy: readonly SortItem[];
  readonly offset?: Expression;
  readonly limit?: Expression;
}

export interface SortItem extends Located {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nulls?: 'FIRST' | 'LAST';
}

export type TableRef = ((NamedTable | DerivedTable | TableFunction | Unnest | MatchRecognize) & Sampled) | Join;

interface Sampled {
  /** A TABLESAMPLE of 0 percent. */
  readonly isEmptySample?: boolean;
}

/** `AS t (a, b)`. */
export interface Alias extends Located {
  readonly name: Identifier;
  readonly columns?: readonly Identifier[];
}

export interface NamedTable extends Located {
  readonly kind: 'NamedTable';
  readonly name: QualifiedName;
  readonly hints: readonly Hint[];
  /** FOR SYSTEM_TIME AS OF. */
  readonly asOf?: Expression;
  readonly alias?: Alias;
}

export interface DerivedTable extends Located {
  readonly kind: 'DerivedTable';
  readonly lateral: boolean;
  readonly query: Query;
  readonly asOf?: Expression;
  readonly alias?: Alias;
}

/** `[LATERAL] TABLE(f(...))`, or just `f(...)`. */
export interface TableFunction extends Located {
  readonly kind: 'TableFunction';
  readonly lateral: boolean;
  readonly name: QualifiedName;
  readonly args: readonly TableFunctionArgument[];
  /** One for each argument in `f(a => 1, b => 2)`. */
  readonly argNames?: readonly Identifier[];
  readonly alias?: Alias;
}

/** A query in parentheses is a `Subquery`, unless PARTITION BY or ORDER BY follows it. */
export type TableFunctionArgument = TableArgument | Descriptor | Expression;

/** `TABLE t PARTITION BY k`, whose query is an `ExplicitTable`. */
export interface TableArgument extends Located {
  readonly kind: 'TableArgument';
  readonly query: Query;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortItem[];
}

export interface Descriptor extends Located {
  readonly kind: 'Descriptor';
  readonly columns: readonly Identifier[];
}

export interface Unnest extends Located {
  readonly kind: 'Unnest';
  readonly args: readonly Expression[];
  readonly ordinality: boolean;
  readonly alias?: Alias;
}

/**
 * CROSS APPLY is a CROSS join, and OUTER APPLY a LEFT join ON TRUE, to a lateral right side.
 * The parser has checked that a join has a condition exactly when it needs one.
 */
export interface Join extends Located {
  readonly kind: 'Join';
  readonly type: 'COMMA' | 'CROSS' | 'INNER' | 'LEFT' | 'RIGHT' | 'FULL';
  readonly natural: boolean;
  readonly left: TableRef;
  readonly right: TableRef;
  readonly on?: Expression;
  readonly using?: readonly Identifier[];
  /** From the join's first keyword to the end of its condition: where a diagnostic should point. */
  readonly clause: Span;
}
