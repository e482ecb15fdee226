import { ColumnSet } from '../rel/column-set.ts';
import { asJoinKey, joinKeysOf } from '../rel/join-keys.ts';
import type { JoinNode, Rel, Side } from '../rel/logical/index.ts';
import { isUniqueOn } from '../rel/properties/index.ts';
import { sum } from '../support/lists.ts';
import { GUESS, guessAll } from './guesses.ts';

/**
 * The rows that Flink prints for a stream of which nothing is known. They count changes rather than results,
 * so an aggregate has as many as its input. `inputs` has the rows of its inputs, or of its definition.
 */
export function streamRows(node: Rel, inputs: readonly number[]): number {
  const [input = GUESS.rows] = inputs;
  switch (node.kind) {
    case 'Values':
      return node.rows.length;
    case 'Filter':
      return input * guessAll(node.conjuncts);
    case 'Join':
      return joinRows(node, input, inputs[1]);
    case 'Union':
      return sum(inputs, Number);
    case 'Expand':
      return input * node.projections.length;
    case 'Limit':
      return Math.min(node.fetch, input - node.offset);
    case 'Rank':
      if (node.partition.length === 0) return Math.min(input, node.range.end - node.range.start + 1);
      return isUniqueOn(node.input, ColumnSet.of(node.partition)) ? input : input * GUESS.ranked;
    default:
      return input;
  }
}

function joinRows(node: JoinNode, left: number, right: number): number {
  const keys = joinKeysOf(node);
  const residual = guessAll(node.conjuncts.filter((conjunct) => !asJoinKey(conjunct, node)));
  if (node.type === 'semi') return left * residual;
  if (node.type === 'anti') return left * (residual === 1 && keys.length > 0 ? GUESS.unmatched : 1 - residual);
  const inner = keys.length === 0 ? left * right * residual : equiJoinRows(node, left, right, residual);
  const [keptLeft, keptRight] = [Math.max(left, inner), Math.max(right, inner)];
  return { inner, left: keptLeft, right: keptRight, full: keptLeft + keptRight - inner }[node.type];
}

function equiJoinRows(node: JoinNode, left: number, right: number, residual: number): number {
  const isUnique = (side: Side): boolean =>
    isUniqueOn(node[side], ColumnSet.of(joinKeysOf(node).map((key) => key[side])));
  const most = Math.min(isUnique('left') ? right : Infinity, isUnique('right') ? left : Infinity);
  return most < Infinity ? most * residual : (left + right) * guessAll(node.conjuncts);
}
