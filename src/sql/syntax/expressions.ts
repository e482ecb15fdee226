import type { Identifier, Located, QualifiedName } from './names.ts';
import type { Query, SortItem } from './queries.ts';
import type { IntervalQualifier, TypeSyntax } from './types.ts';

/** Parentheses leave no node. */
export type Expression =
  | Literal
  | IntervalLiteral
  | IntervalCast
  | Parameter
  | Name
  | FieldAccess
  | ItemAccess
  | Logical
  | Unary
  | Binary
  | Is
  | Between
  | Like
  | InList
  | InQuery
  | Quantified
  | QuantifiedList
  | Exists
  | Subquery
  | Case
  | Cast
  | Constructor
  | Call
  | Keyword;

export interface Literal extends Located {
  readonly kind: 'Literal';
  /** `1` is an integer, `1.0` a decimal, `1e0` a double, `x'1F'` binary. */
  readonly type: 'null' | 'boolean' | 'integer' | 'decimal' | 'double' | 'string' | 'binary' | DateTimeLiteralType;
  /**
   * A number as written, with its minus sign if it has one; TRUE, FALSE, UNKNOWN (a boolean) or NULL in capitals;
   * otherwise what is between the quotes, unescaped. Dates and times are not checked.
   */
  readonly text: string;
}

export type DateTimeLiteralType = 'date' | 'time' | 'timestamp' | 'timestamp_ltz';

/** `INTERVAL -'1 2' DAY TO HOUR`, or `INTERVAL 5 DAY`. The text is not checked and may have a sign of its own. */
export interface IntervalLiteral extends Located {
  readonly kind: 'IntervalLiteral';
  readonly negated: boolean;
  readonly text: string;
  readonly qualifier: IntervalQualifier;
}

/** `INTERVAL n DAY` and `INTERVAL (n + 1) DAY` count units; `(a - b) DAY` is a `difference` of two datetimes. */
export interface IntervalCast extends Located {
  readonly kind: 'IntervalCast';
  readonly form: 'count' | 'difference';
  readonly operand: Expression;
  readonly qualifier: IntervalQualifier;
}

export interface Parameter extends Located {
  readonly kind: 'Parameter';
  /** Counts the statement's question marks from 0. */
  readonly index: number;
}

/** `a`, `t.a`, `t.a.field`: only the scope can say which parts name a table, a column or a field. */
export interface Name extends QualifiedName {
  readonly kind: 'Name';
}

/** `f(x).field`, `a[1].field`. */
export interface FieldAccess extends Located {
  readonly kind: 'FieldAccess';
  readonly operand: Expression;
  readonly field: Identifier;
}

export interface ItemAccess extends Located {
  readonly kind: 'ItemAccess';
  readonly operand: Expression;
  readonly index: Expression;
}

/** A whole chain of one operator: two or more operands. */
export interface Logical extends Located {
  readonly kind: 'Logical';
  readonly operator: 'AND' | 'OR';
  readonly operands: readonly Expression[];
}

export interface Unary extends Located {
  readonly kind: 'Unary';
  readonly operator: 'NOT' | '-' | '+';
  readonly operand: Expression;
}

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '||';

export interface Binary extends Located {
  readonly kind: 'Binary';
  readonly operator: Comparison | Arithmetic | 'OVERLAPS' | 'IS DISTINCT FROM' | 'IS NOT DISTINCT FROM';
  readonly left: Expression;
  readonly right: Expression;
}

/** `x IS [NOT] test`. A plain IS JSON is `JSON VALUE`. */
export interface Is extends Located {
  readonly kind: 'Is';
  readonly negated: boolean;
  readonly test: 'NULL' | 'TRUE' | 'FALSE' | 'UNKNOWN' | 'JSON VALUE' | 'JSON OBJECT' | 'JSON ARRAY' | 'JSON SCALAR';
  readonly operand: Expression;
}

export interface Between extends Located {
  readonly kind: 'Between';
  readonly negated: boolean;
  readonly symmetric: boolean;
  readonly operand: Expression;
  readonly low: Expression;
  readonly high: Expression;
}

export interface Like extends Located {
  readonly kind: 'Like';
  readonly operator: 'LIKE' | 'SIMILAR TO';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly pattern: Expression;
  readonly escape?: Expression;
}

export interface InList extends Located {
  readonly kind: 'InList';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly items: readonly Expression[];
}

/** The operand is a ROW constructor in `(a, b) IN (SELECT ...)`. */
export interface InQuery extends Located {
  readonly kind: 'InQuery';
  readonly negated: boolean;
  readonly operand: Expression;
  readonly query: Query;
}

/** `x > ALL (query)`. SOME is ANY. */
export interface Quantified extends Located {
  readonly kind: 'Quantified';
  readonly operator: Comparison;
  readonly quantifier: 'ANY' | 'ALL';
  readonly operand: Expression;
  readonly query: Query;
}

/** `x > ALL (a, b)`. */
export interface QuantifiedList extends Omit<Quantified, 'kind' | 'query'> {
  readonly kind: 'QuantifiedList';
  readonly items: readonly Expression[];
}

export interface Exists extends Located {
  readonly kind: 'Exists';
  readonly query: Query;
}

/** A query used as a value. */
export interface Subquery extends Located {
  readonly kind: 'Subquery';
  readonly query: Query;
}

export interface Case extends Located {
  readonly kind: 'Case';
  readonly operand?: Expression;
  readonly branches: readonly CaseBranch[];
  readonly otherwise?: Expression;
}

export interface CaseBranch extends Located {
  /** Several in `CASE x WHEN 1, 2 THEN`; always one when the CASE has no operand. */
  readonly when: readonly Expression[];
  readonly result: Expression;
}

export interface Cast extends Located {
  readonly kind: 'Cast';
  /** TRY_CAST. */
  readonly safe: boolean;
  readonly operand: Expression;
  readonly type: TypeSyntax;
}

/** `ROW(a, b)` or `(a, b)`; `ARRAY[a, b]`; `MAP[k1, v1, k2, v2]`; `MULTISET[a, b]`. */
export interface Constructor extends Located {
  readonly kind: 'Constructor';
  readonly type: 'ROW' | 'ARRAY' | 'MAP' | 'MULTISET';
  readonly items: readonly Expression[];
}

/**
 * A call, with its name as written. The special syntaxes become plain arguments:
 *
 *     EXTRACT(YEAR FROM d)             Keyword YEAR, d
 *     FLOOR(d TO DAY), CEIL            d, Keyword DAY
 *     TIMESTAMPADD(DAY, n, d), ..DIFF  Keyword DAY, n, d
 *     TRIM(s), TRIM(LEADING c FROM s)  Keyword BOTH | LEADING | TRAILING, c (' ' if left out), s
 *     SUBSTRING(s FROM a FOR b)        s, a, b
 *     POSITION(x IN s FROM a)          x, s, a
 *     OVERLAY(s PLACING x FROM a FOR b)  s, x, a, b
 *     JSON_OBJECT(KEY k VALUE v, ...)  k, v, ...
 *     CURRENT_DATE and the like        no arguments
 */
export interface Call extends Located {
  readonly kind: 'Call';
  readonly name: QualifiedName;
  readonly args: readonly Expression[];
  /** One for each argument in `f(a => 1, b => 2)`. */
  readonly argNames?: readonly Identifier[];
  /** `COUNT(*)`, which has no arguments. */
  readonly star?: boolean;
  readonly quantifier?: 'DISTINCT' | 'ALL';
  readonly nullTreatment?: 'IGNORE' | 'RESPECT';
  readonly withinGroup?: readonly SortItem[];
  readonly filter?: Expression;
  readonly over?: WindowSpec;
  readonly json?: JsonClauses;
  /** `RUNNING LAST(x)` or `FINAL LAST(x)`, in MATCH_RECOGNIZE. */
  readonly semantics?: 'RUNNING' | 'FINAL';
}

/** A word, in capitals, as the argument of a special call syntax. SQL_TSI_DAY is DAY. */
export interface Keyword extends Located {
  readonly kind: 'Keyword';
  readonly word: string;
}

export interface JsonClauses {
  readonly returning?: TypeSyntax;
  readonly wrapper?: 'WITHOUT' | 'CONDITIONAL' | 'UNCONDITIONAL';
  readonly onNull?: 'NULL' | 'ABSENT';
  readonly onEmpty?: JsonBehavior;
  readonly onError?: JsonBehavior;
}

export interface JsonBehavior {
  readonly action: 'NULL' | 'ERROR' | 'TRUE' | 'FALSE' | 'UNKNOWN' | 'EMPTY ARRAY' | 'EMPTY OBJECT' | 'DEFAULT';
  /** Follows DEFAULT. */
  readonly value?: Expression;
}

/** `OVER w` has only a `base`. */
export interface WindowSpec extends Located {
  readonly base?: Identifier;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortItem[];
  readonly frame?: Frame;
}

export interface Frame extends Located {
  readonly unit: 'ROWS' | 'RANGE';
  readonly start: FrameBound;
  /** CURRENT ROW if left out. */
  readonly end: FrameBound;
}

export type FrameBound =
  | (Located & { readonly kind: 'UNBOUNDED PRECEDING' | 'CURRENT ROW' | 'UNBOUNDED FOLLOWING' })
  | (Located & { readonly kind: 'PRECEDING' | 'FOLLOWING'; readonly offset: Expression });
