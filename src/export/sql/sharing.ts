import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { memoize } from '../../support/cache.ts';

/** Whether SQL leaves the operator to the engine: it moves or sorts rows, or is the early phase of another. */
export function isImplicit(node: PhysicalNode): boolean {
  if ('phase' in node) return node.phase === 'local';
  if ('isGlobal' in node) return !node.isGlobal;
  return IMPLICIT.has(node.kind);
}

const IMPLICIT: ReadonlySet<string> = new Set(['Exchange', 'Sort', 'DropUpdateBefore', 'MiniBatchAssigner']);

/** The first operator, from this one down, that SQL has words for. */
export function essenceOf(node: PhysicalNode): PhysicalNode {
  if (node.kind === 'IncrementalGroupAggregate') return asPlainAggregate(node);
  return isImplicit(node) ? essenceOf(node.inputs[0]) : node;
}

const asPlainAggregate = memoize((node: PhysicalNodeOf<'IncrementalGroupAggregate'>): PhysicalNode => {
  const columns = [...node.keys, ...node.calls.map(({ column }) => column)];
  return { ...node, kind: 'GroupAggregate', phase: 'complete', columns };
});

/** The operators that several others read. A bare scan is cheaper to repeat than to keep. */
export function sharedNodes(root: PhysicalNode): Set<PhysicalNode> {
  const [seen, shared] = [new Set([root]), new Set<PhysicalNode>()];
  for (const node of seen) {
    for (const input of node.inputs.map(essenceOf)) {
      if (seen.has(input) && input.inputs.length > 0) shared.add(input);
      seen.add(input);
    }
  }
  return shared;
}
