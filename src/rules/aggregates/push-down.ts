// An aggregate done early, in part. It pays only if it leaves far fewer rows, so cost decides.
import { ColumnSet } from '../../rel/column-set.ts';
import { distinctColumns } from '../../rel/expr/columns.ts';
import { type Column, isDeterministic } from '../../rel/expr/expr.ts';
import { asJoinKey } from '../../rel/join-keys.ts';
import {
  type Aggregate,
  aggregate,
  type Branch,
  columnsOfCall,
  type Join,
  mapCalls,
  type Rel,
  type Side,
  select,
  UNCHANGED,
  union,
} from '../../rel/logical/index.ts';
import { isUniqueOn } from '../../rel/properties/index.ts';
import { pairUp } from '../../rel/substitute.ts';
import { on } from '../../search/pattern.ts';
import { type RuleContext, rule } from '../../search/rule.ts';
import { beneathSelection } from './columns.ts';
import { inStages } from './stages.ts';

/**
 * Aggregate(SUM(a), Union(x, y)) BY k → Aggregate(SUM(s), Union(Aggregate(SUM(a) AS s, x) BY k, the same of y)) BY k.
 * Every call must be one that can be rolled up: an AVG of averages weighs the branches wrongly.
 */
export const pushAggregateBelowUnion = rule(
  'PushAggregateBelowUnion',
  on('Aggregate', on('Union')),
  (node, input, { columns }) => {
    const inBranch = (branch: Branch): ((column: Column) => Column) => {
      const sources = pairUp(input.columns, branch.columns);
      return (column) => sources.get(column.id) ?? column;
    };
    const isGrouped = (branch: Branch): boolean =>
      isUniqueOn(branch.input, ColumnSet.of(node.keys.map(inBranch(branch))));
    const stages = node.outerColumns.isEmpty && !input.branches.every(isGrouped) && inStages(node.calls, columns);
    if (!stages) return;
    const branches = input.branches.map((branch) => {
      const read = inBranch(branch);
      const keys = node.keys.map(read);
      const calls = mapCalls(stages.partial, { ...UNCHANGED, read, output: (column) => columns.copy(column) });
      return {
        input: aggregate(branch.input, distinctColumns(keys), calls),
        columns: keys.concat(calls.map(({ column }) => column)),
      };
    });
    const partials = union(node.keys.concat(stages.partial.map(({ column }) => column)), branches, input.notes);
    return node.with({ input: partials, calls: stages.final });
  },
);

/**
 * Aggregate(SUM(x.a), Join(x, y) ON x.j = y.j) BY y.k
 * → Aggregate(SUM(s), Join(Aggregate(SUM(a) AS s, x) BY j, y)) BY y.k.
 * Rows of x that agree on all that the join and the keys read have the same partners, so they can be summed first.
 * The lower aggregate needs a key: a global one would give the join a row when x has none.
 */
export const pushAggregateBelowJoin = rule('PushAggregateBelowJoin', on('Aggregate'), (node, context) => {
  const join = beneathSelection(node.input);
  if (join.kind !== 'Join' || join.type !== 'inner' || !isDeterministic({ flags: join.ownFlags })) return;
  const { estimator } = context;
  const isLeftLarger = estimator.rowCount(join.left) >= estimator.rowCount(join.right);
  const [larger, smaller]: Side[] = isLeftLarger ? ['left', 'right'] : ['right', 'left'];
  return aggregateEarly(node, join, larger, context) ?? aggregateEarly(node, join, smaller, context);
});

function aggregateEarly(node: Aggregate, join: Join, side: Side, { columns }: RuleContext): Rel | undefined {
  const input = join[side];
  if (!node.calls.every((call) => columnsOfCall(call).isSubsetOf(input.columnSet))) return undefined;
  const needed = node.keySet.union(join.references).intersect(input.columnSet);
  const stages = !needed.isEmpty && !isUniqueOn(input, needed) && inStages(node.calls, columns);
  if (!stages) return undefined;
  const early = aggregate(
    input,
    input.columns.filter((column) => needed.has(column)),
    stages.partial,
  );
  return node.with({ input: join.with({ [side]: early }), calls: stages.final });
}

/**
 * SemiJoin(x, y) ON x.a = y.b → Project(Join(x, Aggregate(y) BY b) ON x.a = y.b): a row then has at most one match.
 * Only for equalities: under `x.a < y.b` it would match several distinct values, and be repeated.
 */
export const semiJoinToDistinctJoin = rule('SemiJoinToDistinctJoin', on('Join'), (node) => {
  if (node.type !== 'semi' || node.conjuncts.length === 0) return;
  const keys = node.conjuncts.flatMap((conjunct) => asJoinKey(conjunct, node)?.right ?? []);
  if (keys.length < node.conjuncts.length) return;
  const right = isUniqueOn(node.right, ColumnSet.of(keys))
    ? node.right
    : aggregate(node.right, distinctColumns(keys), []);
  return select(node.with({ type: 'inner', right }), node.columns);
});
