import { memoize } from '../../support/cache.ts';
import { mapShared } from '../../support/lists.ts';
import type { Column } from '../expr/expr.ts';
import type { Notes, Rel } from '../logical/node.ts';
import type { ChangelogMode } from '../table.ts';

/** Every physical operator, by kind. Each operator's file adds its own entry, and so can an engine. */
// biome-ignore lint/suspicious/noEmptyInterface: filled by declaration merging
export interface PhysicalOperators {}

/** An algorithm with its arguments, not yet given inputs. Plain data. */
export type PhysicalOperator = PhysicalOperators[keyof PhysicalOperators];

/** The five parts of a cost. `cpu` is in units of one comparison or so; io, network and memory are in bytes. */
export interface Cost {
  readonly rows: number;
  readonly cpu: number;
  readonly io: number;
  readonly network: number;
  readonly memory: number;
}

export interface Placement {
  /** An input that several nodes share is computed once. */
  readonly inputs: readonly PhysicalNode[];
  /** The output. Operators find their input columns by id, never by position. */
  readonly columns: readonly Column[];
  /** Estimated. */
  readonly rowCount: number;
  /** Of this node and all below it. */
  readonly cost: Cost;
  readonly notes: Notes;
  /** The relation whose rows it gives. A step on the way to one, such as a local aggregate, has none. */
  readonly logical?: Rel;
  /** What it emits, once changelog inference has run. Empty for a sink. */
  readonly changelogMode?: ChangelogMode;
}

/** An operator in a plan. */
export type PhysicalNode<O extends PhysicalOperator = PhysicalOperator> = O & Placement;

export type PhysicalNodeOf<K extends keyof PhysicalOperators> = PhysicalNode<PhysicalOperators[K]>;

export const ZERO_COST: Cost = { rows: 0, cpu: 0, io: 0, network: 0, memory: 0 };

export const addCosts = (a: Cost, b: Cost): Cost => ({
  rows: a.rows + b.rows,
  cpu: a.cpu + b.cpu,
  io: a.io + b.io,
  network: a.network + b.network,
  memory: a.memory + b.memory,
});

/** Every node of some plans, once each, parents first. */
export function nodesOf(roots: readonly PhysicalNode[]): PhysicalNode[] {
  const seen = new Set<PhysicalNode>();
  const pending = roots.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (seen.has(node)) continue;
    seen.add(node);
    for (let i = node.inputs.length - 1; i >= 0; i--) pending.push(node.inputs[i]);
  }
  return [...seen];
}

/** Rebuilds plans from the leaves up. `change` gets each node once, on its new inputs. */
export function mapNodes(roots: readonly PhysicalNode[], change: (node: PhysicalNode) => PhysicalNode): PhysicalNode[] {
  const visit = memoize((node: PhysicalNode): PhysicalNode => {
    const inputs = mapShared(node.inputs, (input) => visit(input));
    return change(inputs === node.inputs ? node : { ...node, inputs });
  });
  return roots.map((root) => visit(root));
}

/** An operator placed on top of `input`, with its columns, size and changes. */
export function placeAbove<O extends PhysicalOperator>(input: PhysicalNode, operator: O): PhysicalNode<O> {
  const { columns, rowCount, cost, notes, changelogMode } = input;
  return { ...operator, inputs: [input], columns, rowCount, cost, notes: { span: notes.span }, changelogMode };
}
