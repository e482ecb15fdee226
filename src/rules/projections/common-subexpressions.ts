import { type Column, type Expr, hasSubquery } from '../../rel/expr/expr.ts';
import { ExprMap } from '../../rel/expr/expr-map.ts';
import { type ProjectItem, passThrough, project } from '../../rel/logical/index.ts';
import { mapArgs, sizeOf } from '../../rel/transform.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { isHarmless } from '../filters/movable.ts';

/** Sharing takes an operator of its own, which a smaller saving, in nodes not evaluated, would not pay for. */
const MIN_SAVING = 10;

/** How often each call occurs. What is inside a repeated call counts once, since it will be computed once. */
function countCalls(exprs: readonly Expr[]): ExprMap<number> {
  const counts = new ExprMap<number>();
  const count = (expr: Expr): void => {
    if (expr.kind !== 'Call' || expr.columns.isEmpty) return;
    const seen = isHarmless(expr) ? (counts.get(expr) ?? 0) : 0;
    counts.set(expr, seen + 1);
    if (seen === 0) expr.args.forEach(count);
  };
  exprs.forEach(count);
  return counts;
}

/**
 * Project(x, f(e), g(e)) → Project(Project(x, c := e), f(c), g(c)), for a sizeable e.
 * Not if e can fail: `CASE WHEN b <> 0 THEN a / b END` does not divide for every row.
 */
export const shareSubexpressions = rule('ShareSubexpressions', on('Project'), (node, context) => {
  const calls = node.items.map(({ expr }) => expr).filter((expr) => expr.kind === 'Call');
  if (calls.length === 0 || hasSubquery({ flags: node.ownFlags })) return;
  const counts = countCalls(calls);
  const shared = new ExprMap<Column>();
  const share = (expr: Expr): Expr => {
    const repeats = (counts.get(expr) ?? 1) - 1;
    if (repeats === 0 || repeats * sizeOf(expr) < MIN_SAVING) return mapArgs(expr, share);
    const column = shared.get(expr) ?? context.columns.create(`$e${shared.entries.length}`, expr.type);
    shared.set(expr, column);
    return column;
  };
  const items = node.items.map(({ column, expr }) => ({ column, expr: share(expr) }));
  if (shared.entries.length === 0) return;
  const { references } = project(node.input, items);
  const kept = node.input.columns.filter((column) => references.has(column)).map(passThrough);
  const computed = shared.entries.map(([expr, column]): ProjectItem => ({ column, expr }));
  return project(project(node.input, kept.concat(computed)), items);
});
