import { hashText, mix } from '../../support/hash.ts';
import type { Span } from '../../support/source.ts';
import { ColumnSet } from '../column-set.ts';
import type { ScalarFunction } from '../functions/function.ts';
import type { Rel } from '../logical/node.ts';
import { BOOLEAN, type SqlType } from '../types/type.ts';
import type { Value } from '../values/value.ts';

export type Expr = Column | Literal | Call | Subquery | Parameter;

/** Facts about a whole expression tree, gathered as it is built so that asking is free. */
export const Flag = {
  PER_ROW: 1,
  PER_QUERY: 2,
  CAN_FAIL: 4,
  SUBQUERY: 8,
  PARAMETER: 16,
  REFERENCE: 32,
  OPAQUE: 64,
} as const;

interface Expression {
  readonly type: SqlType;
  readonly args: readonly Expr[];
  /** The columns it reads. */
  readonly columns: ColumnSet;
  readonly flags: number;
  readonly hash: number;
}

const NO_ARGS: readonly Expr[] = [];

/** A column, and a reference to it. Its id alone identifies it in a query; its name is only for people. */
export class Column implements Expression {
  readonly kind = 'Column';
  readonly args = NO_ARGS;
  readonly flags = 0;
  readonly columns: ColumnSet;
  readonly hash: number;

  constructor(
    readonly id: number,
    readonly name: string,
    readonly type: SqlType,
  ) {
    this.columns = ColumnSet.single(id);
    this.hash = mix(1, id);
  }

  named(name: string): Column {
    return name === this.name ? this : new Column(this.id, name, this.type);
  }
}

export class Literal implements Expression {
  readonly kind = 'Literal';
  readonly args = NO_ARGS;
  readonly flags = 0;
  readonly columns = ColumnSet.EMPTY;
  readonly hash: number;

  constructor(
    readonly value: Value,
    readonly type: SqlType,
    /** The literal as it was written, when it has been converted implicitly since. Only printers look at it. */
    readonly written?: Literal,
  ) {
    this.hash = mix(2, hashValue(value));
  }
}

export class Call implements Expression {
  readonly kind = 'Call';
  readonly columns: ColumnSet;
  readonly flags: number;
  readonly hash: number;

  constructor(
    readonly fn: ScalarFunction,
    readonly args: readonly Expr[],
    readonly type: SqlType,
    readonly span?: Span,
  ) {
    let columns = ColumnSet.EMPTY;
    let flags = fn.determinism === 'deterministic' ? 0 : fn.determinism === 'per-row' ? Flag.PER_ROW : Flag.PER_QUERY;
    let hash = hashText(fn.name);
    for (const arg of args) {
      columns = columns.union(arg.columns);
      flags |= arg.flags;
      hash = mix(hash, arg.hash);
    }
    this.columns = columns;
    this.hash = hash;
    if (fn.isOpaque?.(this)) flags |= Flag.OPAQUE;
    if (fn.catchesErrors) flags &= ~Flag.CAN_FAIL;
    this.flags = fn.canFail(this) ? flags | Flag.CAN_FAIL : flags;
  }
}

export type SubqueryTest =
  /** The value in the plan's only row, NULL without a row, and an error with more than one. */
  | { readonly kind: 'scalar'; readonly value: Column }
  | { readonly kind: 'exists' }
  /** `condition`, over outer columns and the plan's, ORed over the plan's rows. IN is this with `=`; ALL, its negation. */
  | { readonly kind: 'any'; readonly condition: Expr };

/** A query inside an expression. It is correlated when its plan reads columns of the queries around it. */
export class Subquery implements Expression {
  readonly kind = 'Subquery';
  readonly args = NO_ARGS;
  readonly type: SqlType;
  readonly columns: ColumnSet;
  readonly flags: number;
  readonly hash: number;

  constructor(
    readonly plan: Rel,
    readonly test: SubqueryTest,
    readonly span?: Span,
  ) {
    const condition = test.kind === 'any' ? test.condition : undefined;
    this.type = test.kind === 'scalar' ? test.value.type : BOOLEAN;
    this.columns = plan.outerColumns.union(condition?.columns.minus(plan.columnSet) ?? ColumnSet.EMPTY);
    this.flags = Flag.SUBQUERY | plan.flags | (condition?.flags ?? 0) | (test.kind === 'scalar' ? Flag.CAN_FAIL : 0);
    this.hash = mix(plan.hash, condition?.hash ?? 3);
  }
}

/** A `?`, counted from 0. */
export class Parameter implements Expression {
  readonly kind = 'Parameter';
  readonly args = NO_ARGS;
  readonly flags = Flag.PARAMETER;
  readonly columns = ColumnSet.EMPTY;
  readonly hash: number;

  constructor(
    readonly index: number,
    readonly type: SqlType,
  ) {
    this.hash = mix(4, index);
  }
}

export const literal = (value: Value, type: SqlType): Literal => new Literal(value, type);

export const call = (fn: ScalarFunction, args: readonly Expr[], type: SqlType, span?: Span): Call =>
  new Call(fn, args, type, span);

export const TRUE: Literal = literal(true, BOOLEAN);
export const FALSE: Literal = literal(false, BOOLEAN);
export const nullOf = (type: SqlType): Literal => literal(null, type);

/** A call of a known function. The brand keeps other calls in play where `isCallOf` is false. */
type CallOf = Call & { readonly known: true };

export const isCallOf = (expr: Expr, fn: ScalarFunction): expr is CallOf => expr.kind === 'Call' && expr.fn === fn;

interface Flagged {
  readonly flags: number;
}

/** Whether evaluating it twice for a row gives the same value. Only then may a rule move, copy or merge it. */
export const isDeterministic = ({ flags }: Flagged): boolean => (flags & Flag.PER_ROW) === 0;

/** Whether it may raise an error. If so, a rule must not evaluate it for rows that would not have reached it. */
export const canFail = ({ flags }: Flagged): boolean => (flags & Flag.CAN_FAIL) !== 0;

export const hasSubquery = ({ flags }: Flagged): boolean => (flags & Flag.SUBQUERY) !== 0;

/** Whether its value can be computed while planning. */
export const isConstant = (expr: Expr): boolean => expr.columns.isEmpty && (expr.flags & ~Flag.CAN_FAIL) === 0;

function hashValue(value: Value): number {
  if (typeof value === 'string') return hashText(value);
  if (typeof value === 'bigint') return Number(BigInt.asIntN(32, value ^ (value >> 32n)));
  if (typeof value === 'object') return value?.length ?? -1;
  return mix(Number(value) | 0, (Number(value) * 1e6) | 0);
}

/** Hands out column ids that are new to a query. */
export class ColumnFactory {
  constructor(private nextId: number = 0) {}

  create(name: string, type: SqlType): Column {
    return new Column(this.nextId++, name, type);
  }

  /** A new column with the name and type of `column`. */
  copy(column: Column): Column {
    return this.create(column.name, column.type);
  }
}
