import { type Column, type ColumnFactory, type Expr, Subquery, type SubqueryTest } from './expr/expr.ts';
import type { Rel } from './logical/node.ts';
import type { ProjectItem } from './logical/row-wise.ts';
import { mapArgs } from './transform.ts';

/** Replacements for columns, by id. */
export type Substitution<E extends Expr = Expr> = ReadonlyMap<number, E>;

/** Each item's column to its expression: what reads a projection's output in terms of its input. */
export function definitionsOf(items: readonly ProjectItem[]): Substitution {
  const definitions = new Map<number, Expr>();
  for (const { column, expr } of items) definitions.set(column.id, expr);
  return definitions;
}

export function pairUp<E extends Expr>(from: readonly Column[], to: readonly E[]): Substitution<E> {
  return new Map(from.map((column, i) => [column.id, to[i]]));
}

/** Replaces columns in an expression. Inside a subquery, only a column can replace a column. */
export function substitute(expr: Expr, replacements: Substitution): Expr {
  if (expr.columns.isEmpty) return expr;
  if (expr.kind === 'Column') {
    const replacement = replacements.get(expr.id) ?? expr;
    return replacement.kind === 'Column' && replacement.id === expr.id ? expr : replacement;
  }
  if (expr.kind !== 'Subquery') return mapArgs(expr, (arg) => substitute(arg, replacements));
  return renameInExpr(expr, (column) => {
    const replacement = substitute(column, replacements);
    if (replacement.kind !== 'Column') throw new Error('A computed value cannot replace a column inside a subquery');
    return replacement;
  });
}

type Renaming = (column: Column) => Column;

function renameInExpr(expr: Expr, rename: Renaming): Expr {
  if (expr.kind === 'Column') return rename(expr);
  if (expr.kind !== 'Subquery') return mapArgs(expr, (arg) => renameInExpr(arg, rename));
  const plan = renameColumns(expr.plan, rename);
  const test = renameInTest(expr.test, rename);
  return new Subquery(plan, test, expr.span);
}

function renameInTest(test: SubqueryTest, rename: Renaming): SubqueryTest {
  if (test.kind === 'scalar') return { kind: 'scalar', value: rename(test.value) };
  return test.kind === 'any' ? { kind: 'any', condition: renameInExpr(test.condition, rename) } : test;
}

/** Puts every mention of a column in a subtree, subqueries included, through `rename`. */
export function renameColumns(plan: Rel, rename: Renaming): Rel {
  const expr = (each: Expr): Expr => renameInExpr(each, rename);
  const map = { expr, condition: expr, read: rename, output: rename };
  const visit = (node: Rel): Rel => node.rebuild(node.inputs.map(visit), map);
  return visit(plan);
}

/**
 * A copy of a subtree with new ids for all but its outer columns, so that it can stand beside the original.
 * `chosen` fixes some of the new columns beforehand. `renamed` maps every old id to its new column.
 */
export function copyPlan(
  plan: Rel,
  factory: ColumnFactory,
  chosen: Substitution<Column> = new Map(),
): { readonly plan: Rel; readonly renamed: Substitution<Column> } {
  const renamed = new Map(chosen);
  const copy = renameColumns(plan, (column) => {
    if (!renamed.has(column.id) && !plan.outerColumns.has(column)) renamed.set(column.id, factory.copy(column));
    return renamed.get(column.id)?.named(column.name) ?? column;
  });
  return { plan: copy, renamed };
}
