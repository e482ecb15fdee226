import type { Column, Expr } from '../../../rel/expr/expr.ts';
import { ExprMap } from '../../../rel/expr/expr-map.ts';
import type { AggregateFunction } from '../../../rel/functions/function.ts';
import { type AggregateCall, aggregate, GroupingSets, type Notes, type Rel } from '../../../rel/logical/index.ts';
import { mapArgs, sizeOf } from '../../../rel/transform.ts';
import { INT, type SqlType } from '../../../rel/types/type.ts';
import { fail, unsupported } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import { UniqueNames } from '../../../support/unique-names.ts';
import { GroupWindow } from '../../streaming/group-windows.ts';
import type { Expression, Select } from '../../syntax/index.ts';
import type { Bound, Named } from '../bound.ts';
import { Projection } from '../projection.ts';
import type { Scope } from '../scope.ts';
import { requireOrderable } from '../typing.ts';
import { groupingSetsOf } from './grouping-sets.ts';

interface Key {
  /** Over the input. */
  readonly value: Bound;
  /** Holds the value, below the aggregate. */
  readonly source: Column;
}

export interface AggregateRequest {
  readonly fn: AggregateFunction;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly filter: Expr | undefined;
  readonly type: SqlType;
}

/**
 * The keys and aggregate calls of one SELECT. Expressions are bound bottom-up: a column that is no key is a stray,
 * until an expression around it turns out to be a key. Strays are errors only if the query has groups at all.
 */
export class Grouping {
  readonly sets: readonly (readonly number[])[];
  /** Tells the grouping sets apart, if there are several. */
  readonly setIndex: Column | undefined;
  readonly window: GroupWindow | undefined;
  /** Where the query first asks for a row's grouping set, which is an error unless it turns out to have groups. */
  groupIdUse: Span | undefined;
  private readonly windowTime: Column | undefined;
  private readonly below: Projection;
  private readonly keys: Key[] = [];
  /** For each key, its value above the aggregate. */
  private readonly results: readonly Bound<Column>[];
  private readonly resultByExpr = new ExprMap<Bound<Column>>();
  private readonly calls: AggregateCall[] = [];
  private readonly resultByCall = new Map<string, Column>();
  private readonly strays: { readonly name: string; readonly span: Span }[] = [];

  constructor(
    private readonly select: Select,
    readonly input: Rel,
    private readonly rows: Scope,
  ) {
    this.below = new Projection(input, rows.binder.columns);
    const indexes = new ExprMap<number>();
    const scope = rows.in('GROUP BY');
    const [window, otherKeys] = GroupWindow.takeFrom(select, input, rows);
    this.sets = groupingSetsOf(otherKeys, (key) => this.addKey(key, scope, indexes));
    if (window && this.sets.length > 1)
      unsupported('a group window with grouping sets', window.call.span, 'use the window table function');
    this.window = window;
    this.windowTime = window && this.below.columnFor(window.time);
    this.setIndex = this.sets.length > 1 ? rows.newColumn('$e', INT) : undefined;
    this.results = this.keys.map((key, i) => this.resultOf(key, i));
    this.indexResults();
  }

  /** Whether the query has groups, as far as it has been bound. */
  get isActive(): boolean {
    return this.select.groupBy !== undefined || this.select.having !== undefined || this.calls.length > 0;
  }

  get isGlobal(): boolean {
    return this.keys.length === 0 && !this.window;
  }

  /** A column of FROM, read where expressions stand for groups. */
  read(column: Named, span: Span): Bound {
    const key = this.keyFor(column.expr);
    if (!key) this.strays.push({ name: column.name, span });
    return key ?? column;
  }

  get strayCount(): number {
    return this.strays.length;
  }

  /** Swaps an expression for the key that it is, if any. The strays found since `straysBefore` are then none. */
  match(bound: Bound, straysBefore: number): Bound {
    const key = this.keyFor(bound.expr);
    if (key) this.strays.length = straysBefore;
    return key ?? bound;
  }

  /** Which key a matched expression is; -1 if none. */
  indexOfKey(expr: Expr): number {
    return expr.kind === 'Column' ? this.results.findIndex((result) => result.expr.id === expr.id) : -1;
  }

  /** The column for a call's result. Equal calls share one. */
  addCall({ fn, args: values, distinct, filter: condition, type }: AggregateRequest): Column {
    const args = values.map((value) => this.below.columnFor(value));
    const filter = condition && this.below.columnFor(condition);
    const signature = `${fn.name} ${distinct} ${filter?.id} ${args.map(({ id }) => id)}`;
    const known = this.resultByCall.get(signature);
    if (known) return known;
    const column = this.rows.newColumn(`$f${this.keys.length + this.calls.length}`, type);
    this.calls.push({ column, fn, args, distinct, filter });
    this.resultByCall.set(signature, column);
    return column;
  }

  /** The aggregate. As in Flink, a key or call that is a whole select item takes that item's name. */
  build(items: readonly Named[], notes: Notes): Rel {
    this.checkStrays();
    const aliases = new Map<number, string>();
    for (const { expr, name } of items.toReversed()) if (expr.kind === 'Column') aliases.set(expr.id, name);
    const names = new UniqueNames();
    const rename = (column: Column): Column => column.named(names.take(aliases.get(column.id) ?? column.name));
    const keys = this.results.map(({ expr }) => rename(expr));
    const calls = this.calls.map((call) => ({ ...call, column: rename(call.column) }));
    for (const [i, { name }] of keys.entries()) this.below.rename(i, name);
    const input = this.below.size === 0 ? this.input : this.below.buildIfNeeded();
    if (this.window && this.windowTime) return this.window.build(input, this.windowTime, keys, calls, notes);
    if (!this.setIndex) return aggregate(input, keys, calls, notes);
    const setKeys = keys.map((column, i) => ({ column, source: this.keys[i].source }));
    return new GroupingSets(input, setKeys, this.sets, this.setIndex, calls, notes);
  }

  private addKey(syntax: Expression, scope: Scope, indexes: ExprMap<number>): number {
    const value = scope.bind(syntax);
    const known = indexes.get(value.expr);
    if (known !== undefined) return known;
    requireOrderable(value.expr, 'GROUP BY', syntax.span);
    indexes.set(value.expr, this.keys.length);
    return this.keys.push({ value, source: this.below.columnFor(value.expr) }) - 1;
  }

  private resultOf({ value, source }: Key, index: number): Bound<Column> {
    if (!this.setIndex) return { expr: source, nullable: value.nullable };
    const nullable = value.nullable || this.sets.some((set) => !set.includes(index));
    return { expr: this.rows.binder.columns.copy(source), nullable };
  }

  /** By the time `a + b` is matched, `a` has been swapped if it is a key too. So each key is known in both forms. */
  private indexResults(): void {
    const swap = (expr: Expr): Expr => {
      const swapped = mapArgs(expr, swap);
      return this.keyFor(swapped)?.expr ?? swapped;
    };
    const entries = this.keys.map(({ value: { expr } }, i) => ({ expr, size: sizeOf(expr), result: this.results[i] }));
    for (const { expr, result } of entries.sort((a, b) => a.size - b.size)) {
      this.resultByExpr.set(mapArgs(expr, swap), result);
      this.resultByExpr.set(expr, result);
    }
  }

  /** Literals stay as they are: `GROUP BY 1` must not capture the 1 in `ROUND(x, 1)`. */
  private keyFor(expr: Expr): Bound<Column> | undefined {
    return this.isGlobal || expr.kind === 'Literal' ? undefined : this.resultByExpr.get(expr);
  }

  private checkStrays(): void {
    if (this.strays.length === 0) return;
    const [{ name, span }] = this.strays;
    const hasOrdinal = this.keys.some(({ value }) => value.expr.kind === 'Literal');
    const hint = hasOrdinal
      ? 'a number in GROUP BY is a constant, not a position: repeat the expression'
      : 'add it to GROUP BY, or pass it to an aggregate function such as MAX';
    fail('INVALID', `column '${name}' is neither grouped nor aggregated`, span, hint);
  }
}
