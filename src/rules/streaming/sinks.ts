import { modeOf } from '../../changelog/modes.ts';
import { REUSE_SINKS } from '../../options/streaming.ts';
import { type PhysicalNode, placeAbove } from '../../rel/physical/index.ts';
import type { PhysicalPass } from '../../search/program.ts';
import { groupBy, sum } from '../../support/lists.ts';

/** Equal for INSERTs that write the same changes to the same table in the same way. */
function writerOf(root: PhysicalNode): unknown {
  if (root.kind !== 'Sink') return root;
  const { table, listedFields, staticPartition } = root.target;
  return JSON.stringify([
    table.path,
    [...table.options],
    listedFields,
    staticPartition,
    root.upsertMaterialize,
    modeOf(root.inputs[0]),
  ]);
}

/** The INSERTs of a statement set that can have one writer get one, over the union of their rows. */
export const shareSinks: PhysicalPass = (roots, { options }) => {
  if (roots.length < 2 || !options.get(REUSE_SINKS)) return roots;
  return [...groupBy(roots, writerOf).values()].map((sinks) => {
    if (sinks.length === 1) return sinks[0];
    const inputs = sinks.map((sink) => sink.inputs[0]);
    const union = placeAbove(inputs[0], { kind: 'Union', inputColumns: sinks.map(({ columns }) => columns) });
    const rowCount = sum(inputs, (input) => input.rowCount);
    return { ...sinks[0], rowCount, inputs: [{ ...union, inputs, rowCount }] };
  });
};
