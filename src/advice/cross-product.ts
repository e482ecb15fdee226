import { emitsRight } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { rowBounds } from '../rel/properties/index.ts';
import { eachNode } from './analyzer.ts';
import { scansBelow } from './facts/lineage.ts';
import { nameOf } from './facts/operators.ts';
import { knownRows, relationOf, roughly } from './facts/sizes.ts';

/** A single row, or rows that the query itself lists, are crossed on purpose. */
function isSmallByDesign(input: PhysicalNode): boolean {
  const relation = relationOf(input);
  return scansBelow(input).length === 0 || (relation !== undefined && rowBounds(relation).max <= 1);
}

const tablesOf = (input: PhysicalNode): string =>
  [...new Set(scansBelow(input).map(({ table }) => nameOf(table)))].join(', ');

export const crossProduct = eachNode('cross-product', (node, context) => {
  if (node.kind !== 'NestedLoopJoin' && node.kind !== 'StreamJoin') return undefined;
  if (node.keys.length > 0 || node.inputs.some(isSmallByDesign)) return undefined;
  const [left, right] = node.inputs.map((input) => knownRows(input, context));
  const pairs = left === undefined || right === undefined ? '' : `: about ${roughly(left * right)} pairs`;
  const lack = node.conjuncts.length === 0 ? 'no condition' : 'no equality between its inputs';
  const rewrite = emitsRight(node.joinType)
    ? 'write an OR of equalities as a UNION ALL of joins'
    : 'write NOT IN as NOT EXISTS';
  return {
    message: `This join has ${lack}, so every row from ${tablesOf(node.inputs[0])} meets every row from ${tablesOf(node.inputs[1])}${pairs}.`,
    fix: `add an equality between a column of each input${node.conjuncts.length > 0 ? `, or ${rewrite}` : ''}`,
  };
});
