import type { Call, Expr } from '../expr/expr.ts';
import type { SqlType, Typed } from '../types/type.ts';
import type { Row, Value } from '../values/value.ts';

/** An argument as a signature sees it. `value` is there when the argument is a literal. */
export interface Operand extends Typed {
  readonly value?: Value;
}

/** What a signature makes of a call that fits it. */
export interface Resolution {
  readonly type: SqlType;
  /** The nullability that Flink declares. Result types report it; rules trust `nulls` instead. */
  readonly nullable: boolean;
  /** The type each argument must be converted to first, where it must. */
  readonly coercions?: readonly (SqlType | undefined)[];
}

/** Counts the work of evaluation while planning, in steps of a few nanoseconds. It throws when too few are left. */
export interface Meter {
  spend(steps: number): void;
  /** Pays for a call before it is made. */
  charge(call: Call, args: Row): void;
}

/** What a function may know of the run, beyond its arguments. */
export interface Runtime {
  /** When the query began, in milliseconds since 1970. */
  readonly now: number;
  readonly timeZone: string;
  random(): number;
  readonly meter?: Meter;
}

export type NullBehaviour =
  /** NULL exactly when an argument is. */
  | 'strict'
  /** NULL when an argument is, and perhaps at other times. */
  | 'propagating'
  | 'never'
  /** Anything else: the function says whether a call can be NULL, given which of its arguments can. */
  | ((nullableArguments: readonly boolean[]) => boolean);

/** A 'per-query' function, such as CURRENT_DATE, is fixed for a batch query and changes from row to row in a stream. */
type Determinism = 'deterministic' | 'per-query' | 'per-row';

export type Evaluator<R> = (row: R) => Value;

/** How a call is written, where it is not `NAME(a, b)`. */
type Syntax =
  /** `a + b`, `a AND b AND c`. */
  | 'infix'
  | 'prefix'
  | 'postfix'
  /** `CURRENT_DATE`. */
  | 'niladic'
  /** `CAST(a AS type)`. */
  | 'cast'
  /** `a.b`: the second argument is the field's index. */
  | 'field'
  /** Not written at all: it shows as its argument. */
  | 'implicit';

export interface Expansion {
  readonly fn: ScalarFunction;
  readonly args: readonly Expr[];
}

export interface ScalarFunction {
  /** As Flink's plans print it: '=', 'IS NOT NULL', 'LPAD'. */
  readonly name: string;
  readonly syntax?: Syntax;
  /** The forms it takes, one a line, for error messages and the manual: 'LPAD(string, integer, string)'. */
  readonly signature: string;
  readonly nulls: NullBehaviour;
  /** Whether a 'propagating' function is strict in this call, as `+` is unless a decimal can overflow. */
  isStrict?(call: Call): boolean;
  readonly determinism: Determinism;
  /** Undefined when the arguments do not fit. */
  resolve(operands: readonly Operand[]): Resolution | undefined;
  /** The call that this one is short for, if any. `resolveCall` gives that instead. */
  expand?(args: readonly Expr[]): Expansion | undefined;
  /** Whether this call itself, its arguments aside, can raise an error for some row. */
  canFail(call: Call): boolean;
  /** Whether the errors of its arguments stop here. */
  readonly catchesErrors?: boolean;
  /** Whether the call is never tried while planning, since only an engine can compute it. */
  isOpaque?(call: Call): boolean;
  /** The most steps that a call takes, if that can be far more than reading its arguments. `meter` pays for finding out. */
  work?(args: Row, call: Call, meter: Meter): number;
  /** Arguments come unevaluated, so that CASE and COALESCE can skip them. */
  compile<R>(call: Call, args: readonly Evaluator<R>[], runtime: Runtime): Evaluator<R>;
  /** Whether different values of the one argument always give different results, so that keys survive the call. */
  isInjective?(call: Call): boolean;
}

export interface AggregateFunction {
  readonly name: string;
  readonly signature: string;
  resolve(operands: readonly Operand[]): Resolution | undefined;
  /** The result over no rows. */
  onEmpty(type: SqlType): Value;
  /** When the result can be NULL: 'on-empty' means only when no row with non-null arguments was seen. */
  readonly nullResult: 'never' | 'on-empty' | 'any-time';
  /** Rows whose first argument is NULL make no difference. */
  readonly ignoresNulls: boolean;
  readonly ignoresDuplicates: boolean;
  /** The result depends on the order in which rows arrive. */
  readonly orderSensitive: boolean;
  /** Whether it can raise an error, as SINGLE_VALUE does on a second row. */
  readonly canFail: boolean;
  /** The names of its accumulators, if partial results can be merged, so that it can run in two phases. */
  readonly accumulators?: readonly string[];
  /** The aggregate that makes this one's result for a whole from its results for the parts: a sum, for COUNT. */
  readonly rollup?: () => AggregateFunction;
  /** Its result for a group of exactly one row, as an expression of the given type. */
  ofOneRow?(args: readonly Expr[], type: SqlType): Expr;
  /** Its result as an expression over simpler aggregates, which `aggregate` calls, if it has such a form for `type`. */
  reduce?(
    arg: Expr,
    type: SqlType,
    aggregate: (fn: AggregateFunction, arg: Expr, type: SqlType) => Expr,
    isWindow: boolean,
  ): Expr | undefined;
  /** `rows` holds the arguments of each row of the group. */
  evaluate(rows: readonly Row[], argumentTypes: readonly SqlType[], type: SqlType): Value;
}

/** A sorted partition, as a window function sees it. */
export interface WindowPartition {
  /** The call's arguments for each row. */
  readonly rows: readonly Row[];
  /** For each row, the rows that tie with it in the order: [first, last + 1]. */
  readonly peers: readonly (readonly [number, number])[];
}

/** A function that needs OVER and takes no frame: ranks, LAG, LEAD. Aggregates serve in windows as they are. */
export interface WindowFunction {
  readonly name: string;
  readonly signature: string;
  readonly nullResult: 'never' | 'any-time';
  resolve(operands: readonly Operand[]): Resolution | undefined;
  /** A result for each row. */
  evaluatePartition(partition: WindowPartition): readonly Value[];
}

export type SqlFunction = ScalarFunction | AggregateFunction | WindowFunction;

export const isScalarFunction = (fn: SqlFunction): fn is ScalarFunction => 'compile' in fn;
export const isAggregateFunction = (fn: SqlFunction): fn is AggregateFunction => 'onEmpty' in fn;
export const isWindowFunction = (fn: SqlFunction): fn is WindowFunction => 'evaluatePartition' in fn;

/** The most that is known of when this very call is NULL. */
export const nullsOf = (call: Call): NullBehaviour => (call.fn.isStrict?.(call) ? 'strict' : call.fn.nulls);
