import { notDistinct } from '../../rel/expr/build.ts';
import {
  type ColumnFactory,
  canFail,
  type Expr,
  hasSubquery,
  isDeterministic,
  type Subquery,
  TRUE,
} from '../../rel/expr/expr.ts';
import {
  type DependentJoin,
  dependentJoin,
  extend,
  filter,
  type Join,
  join,
  otherSide,
  type ProjectItem,
  type Rel,
  SIDES,
  type Side,
  select,
  union,
} from '../../rel/logical/index.ts';
import { hasAtMostOneRow } from '../../rel/properties/index.ts';
import { copyPlan, pairUp } from '../../rel/substitute.ts';
import { mapArgs } from '../../rel/transform.ts';
import { BOOLEAN } from '../../rel/types/type.ts';
import { on } from '../../search/pattern.ts';
import { required, rule } from '../../search/rule.ts';
import { unsupported } from '../../support/error.ts';
import { padded } from '../joins/padding.ts';
import { share } from '../reuse/share.ts';
import { maySkip } from './attach.ts';
import { ownsSubquery } from './to-joins.ts';

/**
 * Join(x, y) ON f(q) → Join(Project(q AS v, x), y) ON f(v), for a subquery that reads at most one input.
 * Not for a correlated one that can fail: it would be evaluated for rows that the other conjuncts reject.
 */
export const computeSubqueryBelowJoin = rule(
  'ComputeSubqueryBelowJoin',
  on(['Join', 'DependentJoin']),
  (node, { columns }) => {
    if (!ownsSubquery(node) || node.type === 'inner') return;
    const computed: Record<Side, ProjectItem[]> = { left: [], right: [] };
    const extract = (expr: Expr, isSkippable: boolean): Expr => {
      if (expr.kind !== 'Subquery')
        return hasSubquery(expr) ? mapArgs(expr, (arg, i) => extract(arg, isSkippable || maySkip(expr, i))) : expr;
      const side = SIDES.find((each) => !expr.columns.intersects(node[otherSide(each)].columnSet));
      const isSafe = isDeterministic(expr) && (!mayFail(expr) || (expr.columns.isEmpty && !isSkippable));
      if (!side || !isSafe) return expr;
      const column = columns.create('$subquery', expr.type);
      computed[side].push({ column, expr });
      return column;
    };
    const conjuncts = node.conjuncts.map((conjunct) => extract(conjunct, false));
    if (computed.left.length + computed.right.length === 0) return;
    const [left, right] = [extend(node.left, computed.left), extend(node.right, computed.right)];
    return select(node.with({ left, right, conjuncts }), node.columns);
  },
);

const mayFail = (subquery: Subquery): boolean =>
  subquery.test.kind === 'scalar' ? canFail(subquery.plan) || !hasAtMostOneRow(subquery.plan) : canFail(subquery);

/**
 * InnerJoin(x, y) ON p(q) → Filter(p(q), Join(x, y)); LeftJoin(x, y) ON p(q) → DependentJoin(x, Filter(p(q), y)).
 * Either way p meets every pair of rows, and now stands in a filter. A full join is a left join and the unmatched rest.
 */
export const moveSubqueryOutOfJoin = required(
  rule('MoveSubqueryOutOfJoin', on(['Join', 'DependentJoin']), (node, { columns }) => {
    if (!ownsSubquery(node)) return;
    const { type, left, right, conjuncts, notes } = node;
    if (type === 'inner') return filter(node.with({ conjuncts: [] }), conjuncts);
    if (type === 'full') return splitFullJoin(node, columns);
    if (type === 'right') return dependentJoin('left', right, filter(left, conjuncts), [], notes);
    return dependentJoin(type, left, filter(right, conjuncts), [], notes);
  }),
);

/** The rest is found from the left join's rows: tried a second time, a subquery with a LIMIT might pick other rows. */
function splitFullJoin(node: Join | DependentJoin, factory: ColumnFactory): Rel {
  if (!isDeterministic({ flags: node.ownFlags })) {
    unsupported('A FULL JOIN whose condition has both a subquery and a non-deterministic call', node.notes.span);
  }
  const right = share(node.right, factory);
  const marker = factory.create('$matched', BOOLEAN);
  const partners = extend(filter(right.original, node.conjuncts), [{ column: marker, expr: TRUE }]);
  const joined = share(dependentJoin('left', node.left, partners, [], node.notes), factory);
  const [pairs, all] = [joined.another(), right.another()];
  const read = node.right.columns.filter((column) => node.references.has(column));
  const isAlike = read.map((column) => notDistinct(all.own(column), pairs.own(column)));
  const unmatched = join('anti', all.plan, filter(pairs.plan, [pairs.own(marker)]), isAlike, { span: node.notes.span });
  const nulls = node.left.columns.map((column) => factory.copy(column));
  const columns = node.columns.map((column) => factory.copy(column));
  return union(node.columns, [
    { input: copyPlan(joined.original, factory, pairUp(node.columns, columns)).plan, columns },
    { input: padded(unmatched, nulls), columns: nulls.concat(node.right.columns.map(all.own)) },
  ]);
}
