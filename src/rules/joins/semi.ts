import { RUNTIME_MODE } from '../../options/planner.ts';
import { isDeterministic } from '../../rel/expr/expr.ts';
import { type Join, padsWithNulls, type Rel, SIDES, select } from '../../rel/logical/index.ts';
import { matchesAtMostOne } from '../../rel/properties/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { isHarmless } from '../filters/movable.ts';

const isSemiOrAnti = ({ type }: Join): boolean => type === 'semi' || type === 'anti';

/** `node` with `test` applied to the input of a join that has all the columns it reads. */
function testBelowJoin(test: Join, node: Rel, passesOuter: boolean): Rel | undefined {
  const read = test.references.intersect(test.left.columnSet);
  if (node.kind === 'Project') {
    const input = read.isSubsetOf(node.input.columnSet) ? testBelowJoin(test, node.input, passesOuter) : undefined;
    return input && node.withInput(input);
  }
  if (node.kind !== 'Join' || isSemiOrAnti(node) || read.isEmpty || (node.type !== 'inner' && !passesOuter)) return;
  const side = SIDES.find((each) => read.isSubsetOf(node[each].columnSet) && !padsWithNulls(node.type, each));
  return side && node.with({ [side]: test.with({ left: node[side] }) });
}

/**
 * (x JOIN y) SEMI JOIN z ON p(x, z) → (x SEMI JOIN z ON p) JOIN y, and so for an anti join.
 * It is a filter on x, and goes where one would: not into a side that is padded.
 * In a stream, as in Flink, only below an inner join.
 */
export const pushSemiJoinBelowJoin = rule(
  'PushSemiJoinBelowJoin',
  on('Join', on(['Join', 'Project'])),
  (node, left, { options }) => {
    if (isSemiOrAnti(node) && node.conjuncts.every(isHarmless))
      return testBelowJoin(node, left, options.get(RUNTIME_MODE) === 'batch');
  },
);

function withDuplicates(node: Rel): Rel {
  if (node.kind === 'Aggregate' && node.calls.length === 0 && !node.isGlobal) return select(node.input, node.keys);
  const isRowWise = node.kind === 'Project' || node.kind === 'Filter';
  return isRowWise && isDeterministic({ flags: node.ownFlags }) ? node.withInput(withDuplicates(node.input)) : node;
}

/**
 * x SEMI JOIN Distinct(y) → x SEMI JOIN y, and so for an anti join.
 * It only asks whether there is a match, not how many.
 */
export const removeDistinctBelowSemiJoin = rule('RemoveDistinctBelowSemiJoin', on('Join'), (node) => {
  if (!isSemiOrAnti(node) || !node.conjuncts.every(isDeterministic)) return;
  const right = withDuplicates(node.right);
  if (right !== node.right) return node.with({ right });
});

/**
 * x SEMI JOIN y ON x.a = y.key → the columns of x from x JOIN y ON x.a = y.key.
 * With at most one match, no row of x is repeated. An inner join has more orders to choose from.
 */
export const semiJoinToInnerJoin = rule('SemiJoinToInnerJoin', on('Join'), (node) => {
  if (node.type !== 'semi' || !node.conjuncts.every(isHarmless) || !matchesAtMostOne(node, 'right')) return;
  return select(node.with({ type: 'inner' }), node.columns);
});
