import { hasSubquery } from '../rel/expr/expr.ts';
import { EVALUATION } from '../rel/expr/metered.ts';
import { type Root, result } from '../rel/logical/index.ts';
import type { Field, SqlType, Typed } from '../rel/types/type.ts';
import { fail } from '../support/error.ts';
import { type BindContext, Binder } from './binder/binder.ts';
import { exprOf, fieldOf, outputOf } from './binder/bound.ts';
import { checkDepth } from './binder/depth.ts';
import { bindInsert } from './binder/insert.ts';
import { FromTable, Namespace } from './binder/namespace.ts';
import { Scope } from './binder/scope.ts';
import { bindOutput } from './binder/typing.ts';
import type { Expression, Plannable, Query } from './syntax/index.ts';

export type { BindContext } from './binder/binder.ts';
export { resolveType } from './binder/expressions/data-types.ts';

export interface BoundStatement {
  /** A Result for a query; a Sink for each INSERT. */
  readonly roots: readonly Root[];
  /** A query's columns, with the nullability that Flink declares. An INSERT has none. */
  readonly columns: readonly Field[];
  /** The type inferred for each `?`. */
  readonly parameters: readonly SqlType[];
}

/** Resolves the names and types in a statement, and lowers it to the algebra. */
export const bindStatement = (statement: Plannable, context: BindContext): BoundStatement =>
  EVALUATION.during(() => lower(statement, context));

function lower(statement: Plannable, context: BindContext): BoundStatement {
  const binder = new Binder(context);
  const scope = new Scope(binder);
  if (statement.kind === 'Query') {
    const { plan, outputs, order } = scope.query(statement.query);
    const root = result(plan, outputs.map(exprOf), order, { span: statement.span });
    checkDepth([root], statement.span);
    return { roots: [root], columns: outputs.map(fieldOf), parameters: binder.parameters.types };
  }
  const inserts = statement.kind === 'Insert' ? [statement] : statement.inserts;
  const roots = inserts.map((insert) => bindInsert(insert, scope));
  checkDepth(roots, statement.span);
  return { roots, columns: [], parameters: binder.parameters.types };
}

/** A query's columns. It is not going to be planned, so it may be of any depth. */
export const columnsOfQuery = (query: Query, context: BindContext): Field[] =>
  new Scope(new Binder(context)).query(query).outputs.map(fieldOf);

/** A function that gives the type of a computed column or a watermark, over the fields of its table. */
export function bindOver(fields: readonly Field[], context: BindContext): (syntax: Expression) => Typed {
  const binder = new Binder(context);
  const columns = fields.map(({ name, type, nullable }) => outputOf(binder.columns.create(name, type), nullable));
  const scope = new Scope(binder, undefined, Namespace.of(new FromTable(columns))).in('the definition of a table');
  return (syntax) => {
    const { expr, nullable } = bindOutput(syntax, scope);
    if (hasSubquery(expr) || binder.parameters.types.length > 0) {
      fail('INVALID', 'the definition of a table cannot hold a subquery or a parameter', syntax.span);
    }
    return { type: expr.type, nullable };
  };
}
