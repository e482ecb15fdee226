import { COUNT, SUM } from '../../rel/functions/aggregate/aggregates.ts';
import { type Aggregate, type AggregateCall, columnsOfCall, type Rel, union } from '../../rel/logical/index.ts';
import { sameType } from '../../rel/types/type.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { mapShared } from '../../support/lists.ts';
import { beneathSelection } from './columns.ts';

/**
 * Aggregate(SUM(s), Aggregate(SUM(a) AS s, x) BY k, l) BY k → Aggregate(SUM(a), x) BY k. Each upper call either
 * rolls a lower one up, or reads only keys and ignores duplicates: COUNT(l) counts the lower groups, and not the rows.
 */
export const mergeAggregates = rule('MergeAggregates', on('Aggregate'), (node) => {
  const lower = beneathSelection(node.input);
  if (lower.kind !== 'Aggregate' || lower.isGlobal || !node.keySet.isSubsetOf(lower.keySet)) return;
  const lowerKeys = lower.keySet;
  const lowerCalls = new Map(lower.calls.map((call) => [call.column.id, call]));
  const calls: AggregateCall[] = [];
  for (const call of node.calls) {
    const part = call.args.length === 1 ? lowerCalls.get(call.args[0].id) : undefined;
    if (part && rollsUp(call, part, node)) calls.push({ ...part, column: call.column });
    else if (ignoresDuplicates(call) && columnsOfCall(call).isSubsetOf(lowerKeys)) calls.push(call);
    else return;
  }
  return node.with({ input: lower.input, calls });
});

const ignoresDuplicates = ({ fn, distinct }: AggregateCall): boolean => distinct || fn.ignoresDuplicates;

function rollsUp(call: AggregateCall, part: AggregateCall, { isGlobal }: Aggregate): boolean {
  if (call.distinct || call.filter || part.distinct || !sameType(call.column.type, part.column.type)) return false;
  // Over no rows, a SUM of counts is NULL and a COUNT is 0.
  return call.fn === part.fn.rollup?.() || (call.fn === SUM && part.fn === COUNT && !isGlobal);
}

/** Distinct(Union(Distinct(x), y)) → Distinct(Union(x, y)): the upper one removes the duplicates of x anyway. */
export const removeDistinctBelowUnion = rule(
  'RemoveDistinctBelowUnion',
  on('Aggregate', on('Union')),
  (node, input) => {
    if (!node.calls.every(ignoresDuplicates)) return;
    const branches = mapShared(input.branches, (branch) => {
      const lower = beneathSelection(branch.input);
      return isDistinct(lower) ? { ...branch, input: lower.inputs[0] } : branch;
    });
    return branches === input.branches ? undefined : node.with({ input: union(input.columns, branches, input.notes) });
  },
);

const isDistinct = (node: Rel): boolean => node.kind === 'Aggregate' && !node.isGlobal && node.calls.length === 0;
