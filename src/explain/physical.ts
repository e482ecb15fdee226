import type { PhysicalNode } from '../rel/physical/index.ts';
import { formatDouble } from '../rel/values/numbers.ts';
import type { ExplainDetail } from '../sql/syntax/index.ts';
import { partition } from '../support/lists.ts';
import { ColumnNames } from './column-names.ts';
import { labelFromFields } from './common-terms.ts';
import { PHYSICAL_TERMS } from './physical-terms.ts';
import { PhysicalPrinter, type PhysicalTerms } from './printers.ts';
import { STREAMING_TERMS } from './streaming-terms.ts';
import { type Box, box, drawTrees, type Label, type Term } from './tree.ts';

export interface PhysicalStyle {
  /** Terms to put before, and after, an operator's own. */
  readonly leading?: (node: PhysicalNode) => readonly Term[];
  readonly trailing?: (node: PhysicalNode, print: PhysicalPrinter) => readonly Term[];
  /** How many rows each operator gave when the plan was run, where that is known. */
  readonly actualRows?: (node: PhysicalNode) => number | undefined;
}

type Entry = (node: PhysicalNode, print: PhysicalPrinter) => Label;

const ALL_PHYSICAL_TERMS: PhysicalTerms = { ...PHYSICAL_TERMS, ...STREAMING_TERMS.physical };

/** The first operator at or below `node` that does any work. */
export function shownNode(node: PhysicalNode): PhysicalNode {
  return node.kind === 'Result' || node.kind === 'Reference' ? shownNode(node.inputs[0]) : node;
}

/** Gives each physical operator its box, for text or for a picture. */
export function physicalBoxes(
  section: 'physical' | 'execution',
  details: readonly ExplainDetail[] = [],
  style: PhysicalStyle = {},
): (node: PhysicalNode) => Box {
  const names = new ColumnNames();
  const boxes = new Map<PhysicalNode, Box>();

  function labelOf(node: PhysicalNode): Label {
    const { input, output } = names.of(node);
    const print = new PhysicalPrinter(section, input, output);
    const own =
      (ALL_PHYSICAL_TERMS[node.kind] as Entry | undefined)?.(node, print) ?? labelFromFields(node.kind, node, print);
    const mode = details.includes('CHANGELOG_MODE') ? node.changelogMode : undefined;
    const modeTerms: Term[] = mode ? [['changelogMode', mode.join(',') || 'NONE']] : [];
    const [hints, ownTerms] = partition(own.terms, ([key]) => key === 'stateTtlHints');
    const terms = [style.leading?.(node) ?? [], ownTerms, modeTerms, hints, style.trailing?.(node, print) ?? []];
    return { name: own.name, terms: terms.flat() };
  }

  return function boxOf(start: PhysicalNode): Box {
    const node = shownNode(start);
    let known = boxes.get(node);
    if (!known) {
      const inputs = node.inputs.map(boxOf);
      known = box(labelOf(node), inputs, figuresOf(node, details.includes('ESTIMATED_COST'), style.actualRows?.(node)));
      boxes.set(node, known);
    }
    return known;
  };
}

function figuresOf({ rowCount, cost }: PhysicalNode, withCost: boolean, actualRows: number | undefined): string {
  if (!withCost && actualRows === undefined) return '';
  const parts = (['rows', 'cpu', 'io', 'network', 'memory'] as const).map(
    (part) => `${formatDouble(cost[part])} ${part}`,
  );
  const actual = actualRows === undefined ? '' : `, actual rows = ${actualRows}`;
  return `: rowcount = ${formatDouble(rowCount)}${actual}${withCost ? `, cumulative cost = {${parts.join(', ')}}` : ''}`;
}

const listOf = (plans: PhysicalNode | readonly PhysicalNode[]): readonly PhysicalNode[] =>
  'kind' in plans ? [plans] : plans;

/** Plans in the notation of EXPLAIN's Optimized Physical Plan. */
export function printPhysical(
  plans: PhysicalNode | readonly PhysicalNode[],
  details: readonly ExplainDetail[] = [],
  style: PhysicalStyle = {},
): string {
  return drawTrees(listOf(plans).map(physicalBoxes('physical', details, style)));
}

/** Plans in the notation of EXPLAIN's Optimized Execution Plan, where what is computed once is shown once. */
export function printExecution(plans: PhysicalNode | readonly PhysicalNode[]): string {
  return drawTrees(listOf(plans).map(physicalBoxes('execution')), 0);
}
