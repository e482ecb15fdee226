// Where Flink puts a stream's projections. These rules change no state and no changes, only which Calc does what.

import { indexOfColumn } from '../../rel/expr/columns.ts';
import { type Expr, hasSubquery } from '../../rel/expr/expr.ts';
import {
  isPassThrough,
  type Project,
  passThrough,
  project,
  type Rel,
  rank,
  select,
  union,
} from '../../rel/logical/index.ts';
import { pairUp, substitute } from '../../rel/substitute.ts';
import { visitExpr } from '../../rel/transform.ts';
import { on } from '../../search/pattern.ts';
import { type Rule, rule } from '../../search/rule.ts';
import { partition, sameItems } from '../../support/lists.ts';

/** Project(Union(x, y)) → Union(Project(x), Project(y)): each row of the union is a row of one branch. */
export const pushProjectIntoUnion = rule(
  'PushProjectIntoUnion',
  on('Project', on('Union')),
  ({ items, columns }, input, context) => {
    if (items.some(({ expr }) => hasSubquery(expr))) return;
    const branches = input.branches.map((branch) => {
      const sources = pairUp(input.columns, branch.columns);
      const own = items.map(({ column, expr }) => ({
        column: context.columns.copy(column),
        expr: substitute(expr, sources),
      }));
      const projected = project(branch.input, own);
      return { input: projected, columns: projected.columns };
    });
    return union(columns, branches, input.notes);
  },
);

/** The projection with the columns that it passes on first, in their old order and under their old names. */
function withoutRenaming({ input, items }: Project): Rel | undefined {
  const [passed, computed] = partition(items, isPassThrough);
  const kept = input.columns.filter(({ id }) => passed.some(({ column }) => column.id === id));
  const plain = kept.map(passThrough).concat(computed);
  const isSame = sameItems(plain, items, (a, b) => a.column.id === b.column.id && a.column.name === b.column.name);
  return isSame ? undefined : project(input, plain);
}

/**
 * Rank(Project(b, a AS c, x)) → Project(b, a AS c, Rank(Project(a, b, x))), and likewise below an aggregate.
 * Operators find their columns by id, so neither the order nor the names matter to them.
 */
const liftRenaming = rule('LiftRenaming', on(['Rank', 'Aggregate'], on('Project')), (node, input) => {
  const below = node.kind === 'Rank' || input.items.every(isPassThrough) ? withoutRenaming(input) : undefined;
  return below && select(node.withInput(below), node.columns);
});

/** Project(n AS place, Rank(AS n, x)) → Project(place, Rank(AS place, x)): only a name changes. */
const nameRankColumn = rule(
  'NameRankColumn',
  on('Project', on('Rank')),
  (node, { input, partition, order, range, rankColumn, notes }) => {
    const named = node.columns.find(({ id, name }) => id === rankColumn?.id && name !== rankColumn.name);
    return named && node.withInput(rank(input, partition, order, range, named, notes));
  },
);

/** Project(b, a, Scan(a, b)) → Project(b, a, Scan(b, a)): a source that picks columns gives them in order of use. */
const orderScanColumns = rule('OrderScanColumns', on('Project', on(['Scan', 'Normalize'])), (node, input) => {
  const scan = input.kind === 'Normalize' && input.conjuncts.length === 0 ? input.input : input;
  if (scan.kind !== 'Scan' || scan.fields.length === scan.table.fields.length) return;
  const used = new Set<number>();
  const note = (expr: Expr): unknown => expr.kind === 'Column' && used.add(indexOfColumn(scan.columns, expr));
  for (const { expr } of node.items) visitExpr(expr, note);
  const places = [...new Set([...used, ...scan.columns.keys()])];
  if (places.includes(-1) || places.every((place, i) => place === i)) return;
  const reordered = scan.with({
    columns: places.map((i) => scan.columns[i]),
    fields: places.map((i) => scan.fields[i]),
  });
  return node.withInput(input === scan ? reordered : input.withInputs([reordered]));
});

export const PROJECTION_PLACEMENT: readonly Rule[] = [liftRenaming, nameRankColumn, orderScanColumns];
