import { Graph as DagreGraph, layout } from '@dagrejs/dagre';
import type { Graph } from '../../viewer/picture.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export type Rect = Point & Size;

/** An edge, from the bottom of a reader down to the top of its input. */
export interface Route {
  readonly reader: number;
  readonly input: number;
  readonly points: readonly Point[];
}

export interface Layout extends Size {
  readonly boxes: readonly Rect[];
  readonly routes: readonly Route[];
}

/** Roots at the top, as in EXPLAIN, and each operator's inputs in their order wherever sharing allows. */
export function layOut(graph: Graph, sizes: readonly Size[]): Layout {
  const dagre = new DagreGraph();
  dagre.setGraph({ nodesep: 24, edgesep: 24, ranksep: 32, ranker: 'tight-tree' });
  for (const [i, size] of sizes.entries()) dagre.setNode(`n${i}`, { ...size });
  for (const [i, { inputs }] of graph.entries()) for (const input of inputs) dagre.setEdge(`n${i}`, `n${input}`, {});
  // Dagre starts from the order of a depth-first walk. Its search for fewer crossings would swap the sides of joins.
  layout(dagre, { disableOptimalOrderHeuristic: true });

  const rowHeights = new Map<number, number>();
  const boxes = graph.map((_, i): Rect => {
    const { x, y, width, height } = dagre.node(`n${i}`);
    rowHeights.set(y, Math.max(height, rowHeights.get(y) ?? 0));
    return { x: x - width / 2, y: y - height / 2, width, height };
  });
  /** An edge bends only between rows. Within one it goes straight down, so that it stays clear of the cards. */
  const across = ({ x, y }: Point): Point[] => {
    const height = rowHeights.get(y);
    return height === undefined ? [] : [-1, 1].map((side) => ({ x, y: y + (side * height) / 2 }));
  };
  const routes = graph.flatMap(({ inputs }, reader) =>
    inputs.map((input, port): Route => {
      const [top, bottom] = [boxes[reader], boxes[input]];
      const start = { x: top.x + (top.width * (port + 1)) / (inputs.length + 1), y: top.y + top.height };
      const end = { x: bottom.x + bottom.width / 2, y: bottom.y };
      const lanes = (dagre.edge(`n${reader}`, `n${input}`).points as Point[]).slice(1, -1).flatMap(across);
      const [, leaving] = across({ x: start.x, y: dagre.node(`n${reader}`).y });
      const [arriving] = across(dagre.node(`n${input}`));
      return { reader, input, points: [start, leaving, ...lanes, arriving, end] };
    }),
  );
  const { width, height } = dagre.graph();
  return { width, height, boxes, routes };
}

/** A curve that is upright at each of its points. */
export function pathThrough(points: readonly Point[]): string {
  const curves = points.slice(1).map(({ x, y }, i) => {
    const middle = (points[i].y + y) / 2;
    return `C${points[i].x},${middle} ${x},${middle} ${x},${y}`;
  });
  return `M${points[0].x},${points[0].y}${curves.join('')}`;
}
