import { ColumnSet } from '../../rel/column-set.ts';
import { filter, type Rel, type SetNode } from '../../rel/logical/index.ts';
import { pairUp, substitute } from '../../rel/substitute.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { partition } from '../../support/lists.ts';
import { Inliner } from '../projections/inliner.ts';
import { pushBelow, type Split, splitHarmlessOn, splitOn } from './below.ts';
import { isHarmless, splitInOrder } from './movable.ts';

/**
 * Filter(Project(x)) → Project(Filter(x)), with the projection's expressions in place of its columns.
 * Not for a non-deterministic one: in `SELECT r FROM (SELECT RAND() AS r FROM t) WHERE r < 0.5`, r is drawn once.
 */
export const pushFilterBelowProject = rule('PushFilterBelowProject', on('Filter', on('Project')), (node, project) => {
  const inliner = new Inliner(project);
  const split = splitInOrder(node.conjuncts, (conjunct) => inliner.canCopyInto(conjunct));
  return pushBelow(project, split, (conjunct) => inliner.inline(conjunct));
});

/**
 * Filter(Aggregate(x)) → Aggregate(Filter(x)), for conjuncts on grouping columns: they keep or drop whole groups.
 * Not for a global aggregate: `SELECT COUNT(*) FROM t HAVING ? = 1` may have no row, but the count always has one.
 */
export const pushFilterBelowAggregate = rule('PushFilterBelowAggregate', on('Filter', on('Aggregate')), (node, agg) => {
  if (!agg.isGlobal) return pushBelow(agg, splitOn(node, agg.keySet));
});

/**
 * Filter(GroupingSets(x)) → GroupingSets(Filter(x)), for conjuncts on keys that every set has.
 * Not for the others: in `GROUP BY ROLLUP (a) HAVING a IS NULL`, the total needs the rows where a is not NULL.
 */
export const pushFilterBelowGroupingSets = rule(
  'PushFilterBelowGroupingSets',
  on('Filter', on('GroupingSets')),
  (node, grouping) => {
    const common = grouping.keys.filter((_, key) => grouping.sets.every((set) => set.includes(key)));
    if (common.length === 0) return;
    const sources = new Map(common.map(({ column, source }) => [column.id, source]));
    const split = splitOn(node, ColumnSet.of(common.map(({ column }) => column)));
    return pushBelow(grouping, split, (conjunct) => substitute(conjunct, sources));
  },
);

/**
 * Filter(Expand(x)) → Expand(Filter(x)), for conjuncts on columns that every projection passes through.
 * All the copies of a row then pass or fail together.
 */
export const pushFilterBelowExpand = rule('PushFilterBelowExpand', on('Filter', on('Expand')), (node, expand) =>
  pushBelow(expand, splitOn(node, expand.input.columnSet)),
);

/**
 * Filter(Generate(x)) → Generate(Filter(x)), for conjuncts on the input's columns.
 * All that a row yields passes or fails together.
 */
export const pushFilterBelowGenerate = rule('PushFilterBelowGenerate', on('Filter', on('Generate')), (node, generate) =>
  pushBelow(generate, (generate.isOuter ? splitOn : splitHarmlessOn)(node, generate.input.columnSet)),
);

/**
 * Filter(Window(x)) → Window(Filter(x)), for conjuncts on partitioning columns: they keep or drop whole partitions.
 * Not for the others: a filter on b below `COUNT(*) OVER (PARTITION BY a)` would change the counts.
 */
export const pushFilterBelowWindow = rule('PushFilterBelowWindow', on('Filter', on('Window')), (node, window) =>
  pushBelow(window, splitOn(node, ColumnSet.of(window.partition))),
);

/**
 * Filter(Rank(x)) → Rank(Filter(x)), for conjuncts on partitioning columns: they keep or drop whole partitions.
 * Not for the others: a row that the filter drops would give up its rank to the next.
 */
export const pushFilterBelowRank = rule('PushFilterBelowRank', on('Filter', on('Rank')), (node, rank) =>
  pushBelow(rank, splitHarmlessOn(node, ColumnSet.of(rank.partition))),
);

function pushIntoBranches(set: Rel & SetNode, [below, above]: Split): Rel | undefined {
  if (below.length === 0) return;
  const pushed = set.mapInputs((input, i) => {
    const sources = pairUp(set.columns, set.branches[i].columns);
    const conjuncts = below.map((conjunct) => substitute(conjunct, sources));
    return filter(input, conjuncts);
  });
  return filter(pushed, above);
}

/**
 * Filter(Union(x, y)) → Union(Filter(x), Filter(y)).
 * Each row of the union is a row of one branch.
 */
export const pushFilterIntoUnion = rule('PushFilterIntoUnion', on('Filter', on('Union')), (node, union) =>
  pushIntoBranches(union, splitOn(node, union.columnSet)),
);

/**
 * Filter(x EXCEPT y) → Filter(x) EXCEPT Filter(y), and so for INTERSECT and UNION.
 * These compare whole rows, and equal rows pass or fail together.
 */
export const pushFilterIntoSetOperation = rule(
  'PushFilterIntoSetOperation',
  on('Filter', on('SetOperation')),
  (node, set) => pushIntoBranches(set, partition(node.conjuncts, isHarmless)),
);
