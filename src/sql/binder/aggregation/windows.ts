import { ColumnSet } from '../../../rel/column-set.ts';
import { samePart } from '../../../rel/equality.ts';
import { type Column, type Expr, isDeterministic } from '../../../rel/expr/expr.ts';
import type { AggregateFunction, WindowFunction } from '../../../rel/functions/function.ts';
import { type Frame, type Rel, type WindowCall, window } from '../../../rel/logical/index.ts';
import type { SqlType } from '../../../rel/types/type.ts';
import { fail } from '../../../support/error.ts';
import { hashText, mix } from '../../../support/hash.ts';
import type { Span } from '../../../support/source.ts';
import { didYouMean } from '../../../support/suggest.ts';
import type { SortItem, WindowDefinition, WindowSpec } from '../../syntax/index.ts';
import { Projection } from '../projection.ts';
import { sortKeyOf, withoutRepeatedKeys } from '../queries/order.ts';
import type { Scope } from '../scope.ts';

/** A partitioning and an order, still as expressions. */
export interface Arrangement {
  readonly partition: readonly Expr[];
  readonly order: readonly ({ readonly expr: Expr } & Pick<SortItem, 'descending' | 'nulls'>)[];
}

interface WindowRequest {
  readonly fn: AggregateFunction | WindowFunction;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly frame: Frame;
}

/** The calls that one Window operator can compute. */
interface Group {
  readonly arrangement: Arrangement;
  readonly calls: WindowCall[];
  readonly span: Span;
}

/** The WINDOW clause and the OVER calls of one SELECT. */
export class Windows {
  private readonly named = new Map<string, WindowSpec>();
  private readonly groups: Group[] = [];
  private readonly byHash = new Map<number, { group: Group; request: WindowRequest; column: Column }>();
  private results = ColumnSet.EMPTY;

  constructor(
    definitions: readonly WindowDefinition[],
    private readonly scope: Scope,
  ) {
    for (const { name, window } of definitions) {
      if (this.named.has(name.name)) fail('ALREADY_EXISTS', `two windows are called '${name.name}'`, name.span);
      this.named.set(name.name, this.resolve(window));
    }
  }

  /** The window with whatever it inherits from a named one. */
  resolve(spec: WindowSpec): WindowSpec {
    if (!spec.base) return spec;
    const { name, span } = spec.base;
    const base =
      this.named.get(name) ??
      fail('NOT_FOUND', `there is no window '${name}'`, span, didYouMean(name, this.named.keys()));
    if (spec.partitionBy.length > 0)
      fail('INVALID', `a window based on '${name}' cannot have its own PARTITION BY`, spec.span);
    if (spec.orderBy.length === 0 && !spec.frame) return base;
    if (base.frame) fail('INVALID', `'${name}' has a frame, so nothing can be added to it`, spec.span);
    if (base.orderBy.length > 0 && spec.orderBy.length > 0)
      fail('INVALID', `'${name}' already has an ORDER BY`, spec.span);
    return { ...base, orderBy: base.orderBy.concat(spec.orderBy), frame: spec.frame, span: spec.span };
  }

  areReadBy(expr: Expr): boolean {
    return expr.columns.intersects(this.results);
  }

  /** The column for a call's result. Equal calls share one. */
  addCall(request: WindowRequest, arrangement: Arrangement, type: SqlType, span: Span): Column {
    const operands = [...request.args, ...arrangement.partition, ...arrangement.order.map(({ expr }) => expr)];
    // Nesting can get this far only through the alias of a select item.
    if (operands.some((expr) => this.areReadBy(expr)))
      fail('INVALID', 'a window function cannot use the result of another', span);
    const canShare = operands.every(isDeterministic);
    const found = canShare ? this.groups.find((each) => samePart(each.arrangement, arrangement)) : undefined;
    const group = found ?? { arrangement, calls: [], span };
    if (!found) this.groups.push(group);
    const hash = operands.reduce((total, expr) => mix(total, expr.hash), hashText(request.fn.name));
    const known = this.byHash.get(hash);
    if (known?.group === group && samePart(known.request, request)) return known.column;
    const column = this.scope.newColumn(`w${this.groups.indexOf(group)}$o${group.calls.length}`, type);
    group.calls.push({ column, ...request });
    this.byHash.set(hash, { group, request, column });
    this.results = this.results.with(column);
    return column;
  }

  /** A Window for each arrangement, over a Project of the operands that must be computed. */
  build(input: Rel): Rel {
    if (this.groups.length === 0) return input;
    const operands = new Projection(input, this.scope.binder.columns);
    let position = input.columns.length;
    const columnFor = (expr: Expr): Column =>
      operands.columnFor(expr, expr.kind === 'Column' ? expr.name : (operands.find(expr)?.name ?? `$${position++}`));
    const layers = this.groups.map(({ arrangement, calls, span }) => ({
      partition: [...new Set(arrangement.partition.map(columnFor))],
      order: withoutRepeatedKeys(arrangement.order.map((key) => sortKeyOf(columnFor(key.expr), key))),
      calls: calls.map((call) => ({
        ...call,
        args: call.args.map((arg) => (arg.kind === 'Literal' ? arg : columnFor(arg))),
      })),
      span,
    }));
    return layers.reduce<Rel>(
      (plan, { partition, order, calls, span }, i) =>
        window(plan, partition, order, calls, { span, followsOtherWindow: i > 0 }),
      operands.buildExtension(),
    );
  }
}
