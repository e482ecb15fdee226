import { conjunctsOf } from '../../rel/expr/build.ts';
import { type Expr, FALSE, isCallOf } from '../../rel/expr/expr.ts';
import { AND, IS_NULL } from '../../rel/functions/core.ts';
import { type DependentJoin, type Filter, filter, type Join, type Rel } from '../../rel/logical/index.ts';
import { nullRejected } from '../../rel/properties/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { mergeRanges, verdictInCondition } from '../expressions/ranges.ts';
import { isLiteralOf, isNeverTrue, withoutRepeats } from '../expressions/terms.ts';

const conditional = on(['Filter', 'Join', 'DependentJoin']);

const withConjuncts = (node: Filter | Join | DependentJoin, conjuncts: readonly Expr[]): Rel =>
  node.kind === 'Filter' ? filter(node.input, conjuncts) : node.with({ conjuncts });

const isAlwaysTrue = (expr: Expr): boolean => isLiteralOf(expr, true);

/**
 * Filter(Filter(x, p), q) → Filter(x, p, q).
 * The inner conjuncts come first, so each is still tried only on the rows that reached it.
 */
export const mergeFilters = rule('MergeFilters', on('Filter', on('Filter')), (outer, inner) =>
  filter(inner.input, inner.conjuncts.concat(outer.conjuncts)),
);

/**
 * [p AND q, TRUE, p] → [p, q], in a filter or a join.
 * A row passes when all are TRUE, however they are nested. `RAND() < 0.5` twice is two tests, and stays so.
 */
export const flattenConjuncts = rule('FlattenConjuncts', conditional, (node) => {
  const { conjuncts } = node;
  const isUntidy = conjuncts.some((conjunct) => isCallOf(conjunct, AND) || isAlwaysTrue(conjunct));
  const flat = isUntidy ? conjuncts.flatMap(conjunctsOf).filter((conjunct) => !isAlwaysTrue(conjunct)) : conjuncts;
  const distinct = withoutRepeats(flat);
  if (distinct !== conjuncts) return withConjuncts(node, distinct);
});

/**
 * [p, NULL] → [FALSE], and [a > 1, a IS NULL] → [FALSE], in a filter or a join.
 * No row makes all of them TRUE.
 */
export const detectContradiction = rule('DetectContradiction', conditional, (node) => {
  const { conjuncts } = node;
  if (conjuncts.length < 2) return;
  const mustBeNull = conjuncts.filter((conjunct) => isCallOf(conjunct, IS_NULL) && conjunct.args[0].kind === 'Column');
  const rejected = mustBeNull.length > 0 ? nullRejected(conjuncts) : undefined;
  if (conjuncts.some(isNeverTrue) || mustBeNull.some(({ columns }) => rejected?.intersects(columns))) {
    return withConjuncts(node, [FALSE]);
  }
});

/**
 * [a > 1, a > 5, a <> 3] → [a > 5], and [a = 1, a = 2] → [FALSE], in a filter or a join.
 * The values that pass them all are the intersection of the values that pass each.
 */
export const mergeRangeConjuncts = rule('MergeRangeConjuncts', conditional, (node) => {
  const merged = mergeRanges(node.conjuncts, 'AND', verdictInCondition);
  if (merged) return withConjuncts(node, merged);
});
