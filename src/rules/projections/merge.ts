import { isPassThrough, type Project, project } from '../../rel/logical/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { Inliner } from './inliner.ts';

/**
 * Project(Project(x)) → Project(x), with the inner expressions in place of their columns.
 * Not if that repeats a large one, or a non-deterministic one: `SELECT r - r FROM (SELECT RAND() AS r)` is 0.
 */
export const mergeProjects = rule('MergeProjects', on('Project', on('Project')), (outer, inner) => {
  const inliner = new Inliner(inner);
  if (!inliner.canMoveInto(outer.items.map(({ expr }) => expr))) return;
  const items = outer.items.map(({ column, expr }) => ({ column, expr: inliner.inline(expr) }));
  return project(inner.input, items);
});

export const isIdentity = ({ items, input }: Project): boolean =>
  items.length === input.columns.length &&
  items.every((item, i) => isPassThrough(item) && item.column.id === input.columns[i].id);

/**
 * Project(x) → x, when it passes all of x's columns through in their order.
 * At most it renames them, and only the root's names are seen.
 */
export const removeIdentityProject = rule('RemoveIdentityProject', on('Project'), (node) => {
  if (isIdentity(node)) return node.input;
});
