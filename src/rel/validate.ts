import { ColumnSet } from './column-set.ts';
import type { Column, Expr } from './expr/expr.ts';
import { isPassThrough, type Rel } from './logical/index.ts';
import { expressionsOf, visitExpr, visitPlans } from './transform.ts';
import { type SqlType, sameType } from './types/type.ts';

const describe = (ids: ColumnSet): string =>
  ids
    .toArray()
    .map((id) => `#${id}`)
    .join(', ');

/** Throws if a plan breaks an invariant of the algebra. `outer` is what it may read from the queries around it. */
export function checkPlan(plan: Rel, outer: ColumnSet = ColumnSet.EMPTY): void {
  const unbound = plan.outerColumns.minus(outer);
  if (!unbound.isEmpty) throw new Error(`The plan reads ${describe(unbound)}, which no input provides`);
  const types = new Map<number, SqlType>();
  const checkType = (expr: Expr): void => {
    if (expr.kind !== 'Column') return;
    if (!sameType(types.get(expr.id) ?? expr.type, expr.type)) throw new Error(`Column ${expr.name} has two types`);
    types.set(expr.id, expr.type);
  };
  visitPlans([plan], (node) => {
    const fault = faultOf(node);
    if (fault) throw new Error(`${node.kind} ${fault}`);
    for (const expr of [...node.columns, ...expressionsOf(node)]) visitExpr(expr, checkType);
  });
}

function faultOf(node: Rel): string | undefined {
  const fills = (exprs: readonly (Expr | Column)[]): boolean =>
    exprs.length === node.columns.length && exprs.every(({ type }, i) => sameType(type, node.columns[i].type));
  const MISFIT = 'is given values that do not fit its columns';
  if (node.columnSet.size !== node.columns.length) return 'lists a column twice';
  switch (node.kind) {
    case 'Values':
      return node.rows.every(fills) ? undefined : MISFIT;
    case 'Expand':
      return node.projections.every(fills) ? undefined : MISFIT;
    case 'Reference':
      return fills(node.definition.columns) &&
        ColumnSet.of(node.definition.columns).isSubsetOf(node.definition.plan.columnSet)
        ? undefined
        : MISFIT;
    case 'Union':
    case 'SetOperation':
      return node.branches.every(
        ({ input, columns }) => fills(columns) && ColumnSet.of(columns).isSubsetOf(input.columnSet),
      )
        ? undefined
        : MISFIT;
    case 'Project':
      if (!fills(node.items.map(({ expr }) => expr))) return MISFIT;
      return node.items.every((item) => isPassThrough(item) === node.input.columnSet.has(item.column))
        ? undefined
        : 'redefines an input column, or passes through one that its input lacks';
    case 'Join':
      if (node.left.columnSet.intersects(node.right.columnSet)) return 'has a column in both inputs';
      return node.right.outerColumns.intersects(node.left.columnSet) ||
        node.left.outerColumns.intersects(node.right.columnSet)
        ? 'has an input that reads the other'
        : undefined;
    default:
      return undefined;
  }
}
