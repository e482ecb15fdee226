// The dependent joins that become plain ones without reading their left input twice.
import { and, caseWhen, predicate } from '../../rel/expr/build.ts';
import { hasSubquery, isDeterministic, TRUE } from '../../rel/expr/expr.ts';
import { IS_NOT_TRUE } from '../../rel/functions/core.ts';
import {
  type DependentJoin,
  emitsRight,
  extend,
  filter,
  isPassThrough,
  join,
  passThrough,
  project,
  select,
} from '../../rel/logical/index.ts';
import { definitionsOf, substitute } from '../../rel/substitute.ts';
import { BOOLEAN } from '../../rel/types/type.ts';
import { anyNode, on } from '../../search/pattern.ts';
import { required, rule } from '../../search/rule.ts';
import { restoringEmptyResults } from '../aggregates/empty-input.ts';
import { hasExactlyOneRow } from './correlation.ts';
import { isHarmlessOperator } from './equation.ts';
import { Puller } from './pull-up.ts';
import { ownsSubquery } from './to-joins.ts';

export const isDependent = ({ left, right }: DependentJoin): boolean => right.outerColumns.intersects(left.columnSet);

/** DependentJoin(x, y) → Join(x, y), when y reads nothing of x and so is the same for every row. */
export const removeDependency = required(
  rule('RemoveDependency', on('DependentJoin'), (node) =>
    isDependent(node) ? undefined : join(node.type, node.left, node.right, node.conjuncts, node.notes),
  ),
);

/**
 * DependentJoin(x, f(Filter(p(x), y))) → Join(x, f(y)) ON p(x), when p can pass the operators f.
 * It passes an aggregate, a window or a limit only if it is an equality, whose inner side then joins the keys:
 * the SUM of the rows with `s.k < t.k` is no sum of one group. It passes nothing that can fail.
 */
export const pullUpCorrelation = rule('PullUpCorrelation', on('DependentJoin'), (node, { columns }) => {
  const pulled = new Puller(node.left.columnSet, columns).pull(node.right);
  if (!pulled) return;
  const conjuncts = pulled.conjuncts.concat(node.conjuncts);
  return select(join(node.type, node.left, pulled.plan, conjuncts, node.notes), node.columns);
});

/** DependentJoin(x, Filter(p, y)) → DependentJoin(x, y) ON p. Both try p on each row of y, for each row of x. */
export const mergeFilterIntoDependentJoin = rule(
  'MergeFilterIntoDependentJoin',
  on('DependentJoin', anyNode, on('Filter')),
  (node, _, right) =>
    ownsSubquery(right) || !isDependent(node)
      ? undefined
      : node.with({ right: right.input, conjuncts: right.conjuncts.concat(node.conjuncts) }),
);

/**
 * DependentJoin(x, Project(e, y)) → Project(e, DependentJoin(x, y)). A left join needs a marker of the matched rows:
 * `(SELECT t.a + 1 FROM s WHERE s.id = t.b)` is NULL for a row without a match, and not t.a + 1.
 */
export const pullProjectAboveDependentJoin = rule(
  'PullProjectAboveDependentJoin',
  on('DependentJoin', anyNode, on('Project')),
  (node, left, right, { columns }) => {
    if (!isDependent(node)) return;
    const kept = left.columns.map(passThrough);
    if (node.type === 'inner') {
      return filter(
        project(node.with({ right: right.input, conjuncts: [] }), kept.concat(right.items)),
        node.conjuncts,
      );
    }
    const own = { flags: right.ownFlags | node.ownFlags };
    if (!isDeterministic(own) || hasSubquery(own)) return;
    const definitions = definitionsOf(right.items);
    const conjuncts = node.conjuncts.map((conjunct) => substitute(conjunct, definitions));
    if (!emitsRight(node.type)) return node.with({ right: right.input, conjuncts });
    if (isHarmlessOperator(right) && !right.references.intersects(left.columnSet)) return;

    const matched = columns.create('$matched', BOOLEAN);
    const items = right.items.map((item) =>
      isPassThrough(item) ? item : { ...item, expr: caseWhen(matched, item.expr) },
    );
    const marked = extend(right.input, [{ column: matched, expr: TRUE }]);
    return project(node.with({ right: marked, conjuncts }), kept.concat(items));
  },
);

/** DependentJoin(x, Generate(g, y)) → Generate(g, DependentJoin(x, y)), for an inner join: g meets the same rows. */
export const pullGenerateAboveDependentJoin = rule(
  'PullGenerateAboveDependentJoin',
  on('DependentJoin', anyNode, on('Generate')),
  (node, _, right) =>
    node.type === 'inner' && isDependent(node)
      ? filter(right.withInput(node.with({ right: right.input, conjuncts: [] })), node.conjuncts)
      : undefined,
);

/**
 * DependentJoin(x, y) ON p → Filter(p, DependentJoin(x, y)) with an inner join, when y always has exactly one row:
 * a semi join then keeps the rows where p is TRUE, an anti join the others, and a left join without a p all.
 */
export const simplifyJoinToOneRow = rule('SimplifyJoinToOneRow', on('DependentJoin'), (node) => {
  const { type, conjuncts } = node;
  if (type === 'inner' || (type === 'left' && conjuncts.length > 0) || !hasExactlyOneRow(node.right)) return;
  const wanted = type === 'anti' ? [predicate(IS_NOT_TRUE, and(conjuncts))] : conjuncts;
  return select(filter(node.with({ type: 'inner', conjuncts: [] }), wanted), node.columns);
});

/**
 * DependentJoin(x, Aggregate(Filter(y.k = x.k, y))) → LeftJoin(x, Aggregate(y) BY k) ON y.k = x.k.
 * A row of x without a group gets each call's result over no rows: `(SELECT COUNT(*) ...)` is then 0, and not NULL.
 */
export const groupCorrelatedAggregate = rule(
  'GroupCorrelatedAggregate',
  on('DependentJoin', anyNode, on('Aggregate')),
  (node, left, right, { columns }) => {
    if (node.type !== 'inner' || !right.isGlobal) return;
    const { calls, items } = restoringEmptyResults(right.calls, columns);
    const pulled = new Puller(left.columnSet, columns).throughGroups(right.with({ calls }));
    if (!pulled) return;
    const joined = join('left', left, pulled.plan, pulled.conjuncts, node.notes);
    return filter(select(extend(joined, items), node.columns), node.conjuncts);
  },
);
