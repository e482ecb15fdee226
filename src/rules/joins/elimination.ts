import { indexOfColumn } from '../../rel/expr/columns.ts';
import { type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { EQUALS } from '../../rel/functions/core.ts';
import {
  emitsRight,
  emptyRelation,
  extend,
  filter,
  otherSide,
  type ProjectItem,
  padsWithNulls,
  type Rel,
  type Scan,
  SIDES,
} from '../../rel/logical/index.ts';
import { matchesAtMostOne, rowBounds } from '../../rel/properties/index.ts';
import { definitionsOf, substitute } from '../../rel/substitute.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { isMovable } from '../filters/movable.ts';

/**
 * Project(x LEFT JOIN y ON x.a = y.key) → Project(x), when nothing reads y.
 * Each row of x comes out once, matched or not. Without the key it might come out twice.
 */
export const removeUnusedOuterJoin = rule('RemoveUnusedOuterJoin', on('Project', on('Join')), (node, join) => {
  if (join.type !== 'left' && join.type !== 'right') return;
  const unused = otherSide(join.type);
  if (node.references.intersects(join[unused].columnSet) || !matchesAtMostOne(join, unused)) return;
  return node.withInput(join[join.type]);
});

/**
 * Project(x CROSS JOIN y) → Project(x), when y has exactly one row and nothing reads it.
 * Each row of x comes out once.
 */
export const removeUnusedSingleRow = rule('RemoveUnusedSingleRow', on('Project', on('Join')), (node, join) => {
  if (join.type !== 'inner' || join.conjuncts.length > 0) return;
  const isSingleRow = (input: Rel): boolean => rowBounds(input).min === 1 && rowBounds(input).max === 1;
  const unused = SIDES.find((side) => !node.references.intersects(join[side].columnSet) && isSingleRow(join[side]));
  return unused && node.withInput(join[otherSide(unused)]);
});

/**
 * x LEFT JOIN y ON TRUE → x CROSS JOIN y, and x SEMI JOIN y ON TRUE → x, when y is sure to have a row.
 * Every row of x then has a match, so an anti join has no rows.
 */
export const simplifyJoinThatAlwaysMatches = rule('SimplifyJoinThatAlwaysMatches', on('Join'), (join) => {
  if (join.conjuncts.length > 0 || join.type === 'inner') return;
  if (!emitsRight(join.type)) {
    if (rowBounds(join.right).min === 0) return;
    return join.type === 'semi' ? join.left : emptyRelation(join.columns);
  }
  const neverPadded = SIDES.find((side) => padsWithNulls(join.type, side) && rowBounds(join[side]).min > 0);
  return neverPadded && join.with({ type: join.type === 'full' ? neverPadded : 'inner' });
});

/** The columns and values of a relation that is one row of literals. */
function literalRowOf(node: Rel): readonly ProjectItem[] | undefined {
  const source = node.kind === 'Project' ? node.input : node;
  if (source.kind !== 'Values' || source.rows.length !== 1) return;
  const row = source.columns.map((column, i) => ({ column, expr: source.rows[0][i] }));
  if (node.kind !== 'Project') return row;
  if (!node.items.every(({ expr }) => expr.kind === 'Literal' || expr.kind === 'Column')) return;
  const literals = definitionsOf(row);
  return node.items.map(({ column, expr }) => ({ column, expr: substitute(expr, literals) }));
}

/**
 * x JOIN (VALUES (1, 2)) ON p → Filter(x beside 1 and 2, p).
 * There is one pair for each row of x.
 */
export const inlineSingleRow = rule('InlineSingleRow', on('Join'), (join) => {
  if (join.type !== 'inner') return;
  for (const side of SIDES) {
    const row = literalRowOf(join[side]);
    if (row) return filter(extend(join[otherSide(side)], row), join.conjuncts);
  }
});

/** A plain scan of a table with a key, and the conjuncts that filter it. */
function filteredScanOf(node: Rel): { readonly scan: Scan; readonly conjuncts: readonly Expr[] } | undefined {
  const conjuncts = node.kind === 'Filter' ? node.conjuncts : [];
  const scan = node.kind === 'Filter' ? node.input : node;
  if (scan.kind !== 'Scan' || scan.table.primaryKey.length === 0 || scan.notes.hints?.length) return;
  if (Object.values(scan.pushed).every((part) => part === undefined) && conjuncts.every(isMovable))
    return { scan, conjuncts };
}

/**
 * t AS x JOIN t AS y ON x.key = y.key → t, with each of its columns twice.
 * A row matches itself and no other, since a primary key is unique and never NULL.
 */
export const removeSelfJoin = rule('RemoveSelfJoin', on('Join'), (join) => {
  const x = join.type === 'inner' ? filteredScanOf(join.left) : undefined;
  const y = x && filteredScanOf(join.right);
  if (!x || !y || x.scan.table !== y.scan.table) return;
  const fieldOf = ({ columns, fields }: Scan, expr: Expr): number | undefined =>
    expr.kind === 'Column' ? fields[indexOfColumn(columns, expr)] : undefined;
  const equates = (conjunct: Expr, field: number): boolean =>
    isCallOf(conjunct, EQUALS) && [x, y].every(({ scan }) => conjunct.args.some((arg) => fieldOf(scan, arg) === field));
  if (!x.scan.table.primaryKey.every((field) => join.conjuncts.some((conjunct) => equates(conjunct, field)))) return;
  const columnsOfX = new Map(x.scan.fields.map((field, i) => [field, x.scan.columns[i]]));
  const twins = y.scan.columns.flatMap((column, i) => {
    const expr = columnsOfX.get(y.scan.fields[i]);
    return expr ? [{ column, expr }] : [];
  });
  if (twins.length === y.scan.columns.length)
    return filter(extend(join.left, twins), y.conjuncts.concat(join.conjuncts));
});
