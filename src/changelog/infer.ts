import type { Options } from '../options/option.ts';
import { type PhysicalNode, placeAbove } from '../rel/physical/index.ts';
import { memoize } from '../support/cache.ts';
import { fail } from '../support/error.ts';
import { inferChanges } from './changes.ts';
import { demandsOf, isNeedlessForUpserts } from './demands.ts';
import { hasUpdates, inStyle, modeOf, type UpdateStyle } from './modes.ts';

/**
 * Gives each node its changelog mode, and settles what depends on it. The first pass finds which changes there are.
 * The second goes from the roots down, and drops UPDATE_BEFORE wherever every operator above can do without it.
 */
export function inferChangelog(roots: readonly PhysicalNode[], options: Options): PhysicalNode[] {
  const settled = {
    upsert: memoize((node: PhysicalNode) => settle(node, 'upsert')),
    retract: memoize((node: PhysicalNode) => settle(node, 'retract')),
  };

  /** The subplan, sending its updates in that style. Undefined if it cannot. */
  function settle(node: PhysicalNode, style: UpdateStyle): PhysicalNode | undefined {
    if (node.kind === 'TableSourceScan') return settleSource(node, style);
    for (const demand of demandsOf(node, style, options)) {
      // With no update to send, either style is the other, and retractions are the one that is always to be had.
      const inputs = node.inputs.map((input, i) =>
        settled[hasUpdates(modeOf(input)) ? demand.inputs[i] : 'retract'](input),
      );
      if (!inputs.every((input) => input !== undefined)) continue;
      if (style === 'upsert' && isNeedlessForUpserts(node, options)) return inputs[0].inputs[0];
      const changelogMode = node.kind === 'Result' ? inputs[0].changelogMode : inStyle(modeOf(node), style);
      return { ...demand.node, inputs, changelogMode };
    }
    return undefined;
  }

  return inferChanges(roots, options).map(
    (root) =>
      settled.retract(root) ??
      fail('INVALID', 'The query needs the old row of each update, and a source does not send it', root.notes.span),
  );
}

function settleSource(scan: PhysicalNode, style: UpdateStyle): PhysicalNode | undefined {
  const changelogMode = inStyle(modeOf(scan), style);
  if (changelogMode.length === modeOf(scan).length) return scan;
  return style === 'upsert' ? { ...placeAbove(scan, { kind: 'DropUpdateBefore' }), changelogMode } : undefined;
}
