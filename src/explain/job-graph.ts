import type { Distribution, PhysicalNode } from '../rel/physical/index.ts';
import { physicalBoxes, shownNode } from './physical.ts';
import { labelText } from './tree.ts';

interface Edge {
  readonly id: number;
  readonly ship_strategy: string;
}

interface Vertex {
  readonly id: number;
  readonly type: string;
  readonly pact: 'Data Source' | 'Operator' | 'Data Sink';
  readonly contents: string;
  readonly parallelism: number;
  readonly predecessors?: readonly (Edge & { readonly side: 'first' | 'second' })[];
}

const SHIP_STRATEGIES: Readonly<Record<Distribution['kind'], string>> = {
  any: 'REBALANCE',
  single: 'GLOBAL',
  broadcast: 'BROADCAST',
  hash: 'HASH',
  clustered: 'HASH',
};

/** The JSON of JSON_EXECUTION_PLAN: the operators that run as tasks. Exchanges and unions are only its edges. */
export function printJobGraph(roots: readonly PhysicalNode[], parallelism: number): string {
  const boxOf = physicalBoxes('execution');
  const vertices: Vertex[] = [];
  const outgoing = new Map<PhysicalNode, readonly Edge[]>();

  function edgesFrom(start: PhysicalNode): readonly Edge[] {
    const node = shownNode(start);
    let edges = outgoing.get(node);
    if (edges) return edges;
    const incoming = node.inputs.map(edgesFrom);
    if (node.kind === 'Union') edges = withoutRepeats(incoming.flat());
    else if (node.kind !== 'Exchange') edges = [{ id: addVertex(node, incoming), ship_strategy: 'FORWARD' }];
    else edges = incoming[0].map(({ id }) => ({ id, ship_strategy: SHIP_STRATEGIES[node.distribution.kind] }));
    outgoing.set(node, edges);
    return edges;
  }

  function addVertex(node: PhysicalNode, incoming: readonly (readonly Edge[])[]): number {
    const id = vertices.length + 1;
    const predecessors = incoming.flatMap((edges, input) =>
      edges.map((edge) => ({ ...edge, side: input === 0 && incoming.length > 1 ? 'first' : 'second' }) as const),
    );
    const isSingle = ({ id, ship_strategy }: Edge): boolean =>
      ship_strategy === 'GLOBAL' || (ship_strategy === 'FORWARD' && vertices[id - 1].parallelism === 1);
    const box = boxOf(node);
    vertices.push({
      id,
      type: `${titleOf(node) ?? box.name}[${id}]`,
      pact: node.kind === 'Sink' ? 'Data Sink' : incoming.length === 0 ? 'Data Source' : 'Operator',
      contents: `[${id}]:${labelText(box)}`,
      parallelism: incoming.length > 0 && predecessors.every(isSingle) ? 1 : parallelism,
      predecessors: incoming.length > 0 ? predecessors : undefined,
    });
    return id;
  }

  for (const root of roots) edgesFrom(root);
  return jsonText({ nodes: vertices }, '');
}

/** Unions of one shared input with itself, stacked, would otherwise double the edges at each level. */
const withoutRepeats = (edges: readonly Edge[]): Edge[] => [
  ...new Map(edges.map((edge) => [`${edge.id} ${edge.ship_strategy}`, edge])).values(),
];

function titleOf(node: PhysicalNode): string | undefined {
  if (node.kind === 'TableSourceScan') return `Source: ${node.table.path[2]}`;
  return node.kind === 'Sink' ? `Sink: ${node.target.table.path[2]}` : undefined;
}

/** JSON in Flink's layout: a space before each colon, and an array's objects side by side. */
function jsonText(value: unknown, indent: string): string {
  if (Array.isArray(value)) return `[ ${value.map((item) => jsonText(item, indent)).join(', ')} ]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{\n${fields.map(([key, field]) => `${inner}"${key}" : ${jsonText(field, inner)}`).join(',\n')}\n${indent}}`;
}
