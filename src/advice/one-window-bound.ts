import type { Column } from '../rel/expr/expr.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { eachNode } from './analyzer.ts';
import { rawInputOf } from './facts/lineage.ts';
import { nounFor } from './facts/operators.ts';
import { windowRoleOf } from './facts/time.ts';

/** How an operator that has a windowed form divides its rows, and the clause that says so. */
function divisionOf(node: PhysicalNode): readonly [keys: readonly Column[], clause: string] | undefined {
  if (node.kind === 'GroupAggregate' && node.phase !== 'local' && node.notes.splitStage !== 'FINAL')
    return [node.keys, 'GROUP BY'];
  if (node.kind === 'StreamRank') return [node.partition, 'PARTITION BY'];
  if (node.kind !== 'StreamJoin') return undefined;
  const windowed = node.keys.filter(({ right }) => windowRoleOf({ node: node.inputs[1], column: right }));
  return [windowed.map(({ left }) => left), 'equalities of the join'];
}

export const oneWindowBound = eachNode('one-window-bound', (node) => {
  const [keys = [], clause] = divisionOf(node) ?? [];
  const roles = keys.flatMap((column) => windowRoleOf({ node: rawInputOf(node), column }) ?? []);
  const missing = (['start', 'end'] as const).filter((role) => !roles.includes(role)).map((role) => `window_${role}`);
  if (roles.length === 0 || missing.length === 0) return undefined;
  return {
    message: `This ${nounFor(node)} goes by a window without ${missing.join(' and ')}, so it does not know when the window ends: it emits on every row and never drops the window's state.`,
    fix: `add ${missing.join(' and ')} to the ${clause}`,
  };
});
