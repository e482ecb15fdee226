import type { Call, Column, Expr, Literal } from '../../rel/expr/expr.ts';
import type { OrderedAggregate } from '../../rel/functions/aggregate/ordered-aggregates.ts';
import type { AggregateFunction, WindowFunction } from '../../rel/functions/function.ts';
import type { Frame } from '../../rel/logical/index.ts';
import type { Direction } from '../../rel/order.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import type { SqlType } from '../../rel/types/type.ts';
import type { Block, Sql } from './block.ts';
import type { Writer } from './writer.ts';

/** A call of an aggregate or a window function. */
export interface GroupCall {
  readonly column: Column;
  readonly fn: AggregateFunction | OrderedAggregate | WindowFunction;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
}

/** What SQL writes after a group call's arguments. */
export interface GroupClauses {
  readonly filter?: Sql;
  readonly over?: string;
}

/** All that differs between the SQL of two engines. */
export interface Dialect {
  /** For errors: 'DuckDB'. */
  readonly engine: string;
  /** The words after AS that make a WITH query run once. */
  readonly materialized: string;
  /** A FROM clause that has this many joins becomes a WITH query before it gets another. */
  readonly maxJoins?: number;
  /** Whether ROW_NUMBER and its like are refused without an ORDER BY. */
  readonly ranksNeedOrder?: boolean;
  quoteName(name: string): string;
  literal(literal: Literal): Sql;
  call(call: Call, write: (arg: Expr) => Sql): Sql;
  /** `body`, in which `name` stands for `value`. It nests little deeper than the deeper of the two. */
  let?(name: string, value: Sql, body: Sql): Sql;
  groupCall(call: GroupCall, args: readonly Sql[], clauses: GroupClauses): Sql;
  /** An item of ORDER BY. */
  sortKey(sql: Sql, type: SqlType, direction: Direction): string;
  /** A frame that has a distance as the engine measures it rightly, and what becomes of the first key of its order. */
  measuredFrame?(frame: Frame, keyType?: SqlType): [Frame, measure: (key: Sql) => Sql];
  /** The distance in a window's frame. */
  distance(literal: Literal): string;
  limit(offset: number, fetch: number): string;
  /** Each row `count` times, and the number of the copy, from 0. */
  copies(input: PhysicalNode, count: number, writer: Writer): [Block, Sql];
  /** Scans, joins and whatever else has no common form. Undefined leaves the node to the common one. */
  operator(node: PhysicalNode, writer: Writer): Block | undefined;
}
