import { literal } from '../../rel/expr/expr.ts';
import {
  emitsRight,
  emptyRelation,
  isEmptyRelation,
  keepsUnmatched,
  otherSide,
  project,
  SIDES,
  union,
  values,
} from '../../rel/logical/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { isNeverTrue } from '../expressions/terms.ts';
import { padded } from '../joins/padding.ts';

/**
 * Filter(x, FALSE) → no rows, and so for NULL.
 * A row passes only where its condition is TRUE.
 */
export const removeFalseFilter = rule('RemoveFalseFilter', on('Filter'), (node) => {
  if (node.conjuncts.some(isNeverTrue)) return emptyRelation(node.columns);
});

/**
 * Project(no rows) → no rows, and so for every operator that makes its rows from those of one input.
 * Not for an aggregate without keys: `SELECT COUNT(*) FROM t WHERE FALSE` has a row.
 */
export const propagateEmptyInput = rule(
  'PropagateEmptyInput',
  on(['Filter', 'Project', 'Expand', 'Generate', 'Aggregate', 'GroupingSets', 'Window', 'Rank', 'Limit'], on('Values')),
  (node, input) => {
    if (!isEmptyRelation(input) || (node.kind === 'Aggregate' && node.isGlobal)) return;
    if (node.kind === 'GroupingSets' && node.sets.some((set) => set.length === 0)) return;
    return emptyRelation(node.columns);
  },
);

/**
 * x JOIN no rows → no rows, and x LEFT JOIN no rows → x beside NULLs.
 * Nothing matches, so only rows that the join keeps without a match are left.
 */
export const removeJoinWithEmptyInput = rule('RemoveJoinWithEmptyInput', on(['Join', 'DependentJoin']), (join) => {
  const empty = SIDES.find((side) => isEmptyRelation(join[side]));
  if (!empty) return;
  const other = otherSide(empty);
  if (!keepsUnmatched(join.type, other)) return emptyRelation(join.columns);
  return padded(join[other], emitsRight(join.type) ? join[empty].columns : []);
});

/**
 * Union(x, no rows, y) → Union(x, y), and Union(x, no rows) → x under the union's columns.
 * An empty branch adds nothing.
 */
export const removeEmptyBranches = rule('RemoveEmptyBranches', on('Union'), (node) => {
  if (!node.inputs.some(isEmptyRelation)) return;
  const branches = node.branches.filter(({ input }) => !isEmptyRelation(input));
  if (branches.length === 0) return emptyRelation(node.columns);
  if (branches.length > 1) return union(node.columns, branches, node.notes);
  const items = node.columns.map((column, i) => ({ column, expr: branches[0].columns[i] }));
  return project(branches[0].input, items);
});

/**
 * x INTERSECT no rows → no rows, and no rows EXCEPT x → no rows.
 * An intersection is part of every branch, and a difference part of the first.
 */
export const removeEmptySetOperation = rule('RemoveEmptySetOperation', on('SetOperation'), (node) => {
  if (node.operator === 'UNION') return;
  const bounds = node.operator.startsWith('INTERSECT') ? node.inputs : [node.inputs[0]];
  if (bounds.some(isEmptyRelation)) return emptyRelation(node.columns);
});

/**
 * A use of a view that has no rows → no rows.
 * It has the rows of the view.
 */
export const removeEmptyReference = rule('RemoveEmptyReference', on('Reference'), (node) => {
  if (isEmptyRelation(node.definition.plan)) return emptyRelation(node.columns);
});

/**
 * Aggregate(no rows, COUNT(*), MAX(a)) → VALUES (0, NULL), without keys.
 * Each function says what it gives for no rows. Not in a stream, where the aggregate waits for a first row.
 */
export const foldAggregateOfNothing = rule('FoldAggregateOfNothing', on('Aggregate', on('Values')), (agg, input) => {
  if (!agg.isGlobal || !isEmptyRelation(input)) return;
  return values(agg.columns, [agg.calls.map(({ fn, column: { type } }) => literal(fn.onEmpty(type), type))]);
});
