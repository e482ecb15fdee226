// What Mermaid and DOT diagrams show, before either's syntax.
import type { Plan } from '../environment/plan.ts';
import { percent, rowsText, shortNumber, thicknessScale } from './figures.ts';
import { physicalGraph } from './physical-graph.ts';
import type { Figures } from './picture.ts';
import { cropped } from './summary.ts';

const MAX_LINE_LENGTH = 48;
const MAX_EDGE_WIDTH = 6;

export const TONES = {
  plain: { fill: '#f6f7f9', stroke: '#98a1b0' },
  hot: { fill: '#ffe6d5', stroke: '#d9480f' },
  warning: { fill: '#ffe3e6', stroke: '#c4233c' },
} as const;

interface DiagramNode {
  readonly id: string;
  /** None has a line break or another control character in it. */
  readonly lines: readonly string[];
  readonly tone: keyof typeof TONES;
}

/** From an operator down to one of its inputs. */
interface DiagramEdge {
  readonly reader: string;
  readonly input: string;
  readonly label: string;
  readonly width: number;
}

export function diagramOf(plans: readonly Plan[]): { nodes: DiagramNode[]; edges: DiagramEdge[] } {
  const nodes: DiagramNode[] = [];
  const edges: DiagramEdge[] = [];
  for (const { graph, advice } of plans.map(physicalGraph)) {
    const first = nodes.length;
    const thickness = thicknessScale(graph.map((node) => node.figures));
    for (const [i, { name, summary, inputs, figures }] of graph.entries()) {
      const own = advice.filter(({ node }) => node === i);
      const share = figures?.share ?? 0;
      const isHot = figures?.isHot;
      const notes = own.map(({ kind, code }) => `${kind.toLowerCase()}: ${code}`);
      const lines = [name, ...summary, ...(isHot ? [`${percent(share)} of the cost`] : []), ...notes];
      nodes.push({
        id: `n${first + i}`,
        lines: lines.map((line) => cropped(line, MAX_LINE_LENGTH).replace(/[\p{Cc}\u2028\u2029]/gu, ' ')),
        tone: own.some(({ kind }) => kind === 'WARNING') ? 'warning' : isHot ? 'hot' : 'plain',
      });
      for (const input of inputs) {
        const flow = graph[input].figures;
        const width = Number((1 + (MAX_EDGE_WIDTH - 1) * thickness(flow)).toFixed(1));
        edges.push({ reader: `n${first + i}`, input: `n${first + input}`, label: flow ? flowText(flow) : '', width });
      }
    }
  }
  return { nodes, edges };
}

function flowText({ rows, actualRows, changelog }: Figures): string {
  const count = actualRows === undefined ? rowsText(rows) : `${rowsText(actualRows)}, estimated ${shortNumber(rows)}`;
  return changelog?.length ? `${count} (${changelog.join(',')})` : count;
}
