import type { Column } from '../../rel/expr/expr.ts';
import { isPassThrough, type Limit, limit, type Rel, select, union } from '../../rel/logical/index.ts';
import { mapOrder, type Order } from '../../rel/order.ts';
import { rowBounds } from '../../rel/properties/index.ts';
import { definitionsOf, pairUp } from '../../rel/substitute.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { mapShared } from '../../support/lists.ts';
import { beneathSelection } from '../aggregates/columns.ts';

/**
 * Limit(Project(x)) → Project(Limit(x)), when the order is on columns of x: a projection keeps every row.
 * One that only drops columns stays, since it makes the rows to be sorted narrower.
 */
export const pushLimitBelowProject = rule('PushLimitBelowProject', on('Limit', on('Project')), (node, project) => {
  if (project.items.every(isPassThrough)) return;
  const definitions = definitionsOf(project.items);
  const sourceOf = (column: Column): Column => {
    const source = definitions.get(column.id);
    return source?.kind === 'Column' ? source : column;
  };
  const order = mapOrder(node.order, sourceOf);
  return isOrderOf(project.input, order) ? project.withInput(node.with({ input: project.input, order })) : undefined;
});

const isOrderOf = (input: Rel, order: Order): boolean => order.every(({ column }) => input.columnSet.has(column));

/** The first rows of `input`: as many as `node` skips and fetches together. */
function trim(input: Rel, order: Order, { offset, fetch, notes }: Limit): Rel {
  return rowBounds(input).max > offset + fetch ? limit(input, order, 0, offset + fetch, notes) : input;
}

/**
 * Limit(n, Union(x, y)) → Limit(n, Union(Limit(n, x), Limit(n, y))): the first rows of the whole are among the first of
 * their branch. With an OFFSET the branches keep the skipped rows too, since no one knows which branch has them.
 */
export const pushLimitIntoUnion = rule('PushLimitIntoUnion', on('Limit', on('Union')), (node, input) => {
  const branches = mapShared(input.branches, (branch) => {
    const sources = pairUp(input.columns, branch.columns);
    const trimmed = trim(
      branch.input,
      mapOrder(node.order, (column) => sources.get(column.id) ?? column),
      node,
    );
    return trimmed === branch.input ? branch : { ...branch, input: trimmed };
  });
  return branches === input.branches ? undefined : node.with({ input: union(input.columns, branches, input.notes) });
});

/**
 * Limit(n, LeftJoin(x, y)) → Limit(n, LeftJoin(Limit(n, x), y)), when the order is on x, whose rows all stay.
 * Not for an inner join, where the first n rows of x may all lack a match.
 */
export const pushLimitIntoOuterJoin = rule('PushLimitIntoOuterJoin', on('Limit'), (node) => {
  const join = beneathSelection(node.input);
  if (join.kind !== 'Join' || (join.type !== 'left' && join.type !== 'right')) return;
  const kept = join[join.type];
  const trimmed = isOrderOf(kept, node.order) ? trim(kept, node.order, node) : kept;
  return trimmed === kept ? undefined : node.with({ input: select(join.with({ [join.type]: trimmed }), node.columns) });
});
