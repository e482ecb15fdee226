import type { Catalog } from '../../catalog/catalog.ts';
import type { ViewEntry } from '../../catalog/entries.ts';
import type { Options } from '../../options/option.ts';
import { RUNTIME_MODE } from '../../options/planner.ts';
import { ColumnFactory } from '../../rel/expr/expr.ts';
import type { FunctionTable } from '../../rel/functions/table.ts';
import type { Expression, Query } from '../syntax/index.ts';
import type { Bound, BoundQuery } from './bound.ts';
import { bindExpression } from './expressions/expressions.ts';
import { Parameters } from './parameters.ts';
import type { SharedQuery } from './queries/common-tables.ts';
import { bindQuery } from './queries/queries.ts';
import { Repeater } from './repeater.ts';
import type { Scope } from './scope.ts';

export interface BindContext {
  readonly catalog: Catalog;
  readonly options: Options;
  readonly functions: FunctionTable;
}

/** What the parts of one statement share. Queries and expressions contain each other, and meet here. */
export class Binder {
  readonly repeater: Repeater;

  constructor(
    readonly context: BindContext,
    readonly columns: ColumnFactory = new ColumnFactory(),
    readonly parameters: Parameters = new Parameters(),
    readonly views: Map<ViewEntry, SharedQuery> = new Map(),
    /** The views whose queries are being bound, outermost first. */
    readonly openViews: readonly ViewEntry[] = [],
  ) {
    this.repeater = new Repeater(columns);
  }

  get isBatch(): boolean {
    return this.context.options.get(RUNTIME_MODE) === 'batch';
  }

  /** A view's query sees the database that was current when the view was made. */
  inside(view: ViewEntry): Binder {
    const context = { ...this.context, catalog: this.context.catalog.using(view.definition.database) };
    return new Binder(context, this.columns, this.parameters, this.views, [...this.openViews, view]);
  }

  query(syntax: Query, scope: Scope): BoundQuery {
    return bindQuery(syntax, scope);
  }

  expression(syntax: Expression, scope: Scope): Bound {
    return bindExpression(syntax, scope);
  }
}
