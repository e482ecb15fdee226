import { isStackOverflow } from '../../support/error.ts';
import { counted } from '../../support/text.ts';
import { thicknessScale } from '../../viewer/figures.ts';
import type { Graph, PictureAdvice } from '../../viewer/picture.ts';
import { Camera } from './camera.ts';
import { card, cardSize } from './card.ts';
import { html, iconButton, replaceContent, svg } from './dom.ts';
import { type Layout, layOut, pathThrough, type Route } from './layout.ts';
import { Minimap } from './minimap.ts';

/** Laying out more would stop the page for many seconds. */
const MAX_OPERATORS = 1000;
const MAX_EDGE_WIDTH = 12;
const ZOOM_STEP = 1.3;

/** A graph to pan, zoom and walk. It is one stop for Tab; the arrow keys move inside it. */
export class GraphView {
  readonly element: HTMLElement;
  selected?: number;
  private readonly content = html('div', { class: 'content' });
  private readonly frame = html('div', { class: 'frame' }, this.content);
  private readonly minimap = new Minimap((point) => this.camera.centre(point));
  private readonly camera: Camera = new Camera(this.frame, this.content, (view) => this.minimap.outlineView(view));
  private graph: Graph = [];
  private layout?: Layout;
  private cards: HTMLButtonElement[] = [];
  private edges: { route: Route; path: SVGElement }[] = [];

  constructor(
    label: string,
    private readonly onSelect: () => void,
  ) {
    const controls = html(
      'div',
      { class: 'zoom' },
      iconButton('minus', 'Zoom out (-)', () => this.camera.zoom(1 / ZOOM_STEP)),
      iconButton('plus', 'Zoom in (+)', () => this.camera.zoom(ZOOM_STEP)),
      iconButton('fit', 'Show all (0)', () => this.camera.fit()),
    );
    const onkeydown = (event: KeyboardEvent): void => this.press(event);
    this.element = html(
      'div',
      { class: 'graph', role: 'group', 'aria-label': label, onkeydown },
      this.frame,
      controls,
      this.minimap.element,
    );
    this.frame.addEventListener('click', (event) => {
      if (event.target === this.frame && !this.camera.wasDragged) this.select(undefined);
    });
    new ResizeObserver(() => this.camera.isSteered || this.frameAll()).observe(this.frame);
  }

  /** If only the figures have changed, the view and the selection stay. */
  show(graph: Graph, advice: readonly PictureAdvice[] = []): void {
    const shapeOf = (nodes: Graph): string =>
      nodes.map(({ name, summary, inputs }) => `${name}/${summary.length}(${inputs})`).join();
    const isSameShape = shapeOf(graph) === shapeOf(this.graph);
    this.graph = graph;
    if (!isSameShape) this.layout = tryLayout(graph);
    if (this.layout) this.draw(this.layout, advice);
    else this.refuse();
    if (!isSameShape) this.frameAll();
    this.select(isSameShape ? this.selected : undefined);
  }

  select(index: number | undefined): void {
    // Tab's stop stays where the focus is, even when the selection is cleared.
    const stop = index ?? Math.max(this.cards.indexOf(document.activeElement as HTMLButtonElement), 0);
    this.selected = index;
    for (const [i, each] of this.cards.entries()) {
      each.ariaCurrent = i === index ? 'true' : null;
      each.tabIndex = i === stop ? 0 : -1;
    }
    for (const { route, path } of this.edges)
      path.classList.toggle('near', route.reader === index || route.input === index);
    this.onSelect();
  }

  /** Selects an operator and brings it into view. */
  goTo(index: number): void {
    this.select(index);
    if (this.layout) this.camera.reveal(this.layout.boxes[index]);
  }

  focus(index: number): void {
    this.goTo(index);
    this.cards[index]?.focus({ preventScroll: true });
  }

  /** Fades all the other operators. Undefined fades none. */
  spotlight(indexes: readonly number[] | undefined): void {
    for (const [i, each] of this.cards.entries()) each.classList.toggle('faded', indexes?.includes(i) === false);
  }

  private frameAll(): void {
    if (this.layout) this.camera.start(this.layout, this.layout.boxes[0]);
  }

  private draw(layout: Layout, advice: readonly PictureAdvice[]): void {
    const thickness = thicknessScale(this.graph.map((node) => node.figures));
    this.edges = layout.routes.map((route) => {
      const { figures } = this.graph[route.input];
      const updates = figures?.changelog?.some((kind) => kind !== 'I');
      const width = 1.5 + (MAX_EDGE_WIDTH - 1.5) * thickness(figures);
      return {
        route,
        path: svg('path', {
          d: pathThrough(route.points),
          class: updates ? 'edge updating' : 'edge',
          'stroke-width': width,
        }),
      };
    });
    this.cards = this.graph.map((node, i) => {
      const element = card(
        node,
        advice.filter((each) => each.node === i),
      );
      const { x, y, width, height } = layout.boxes[i];
      Object.assign(element.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
      element.addEventListener('click', () => this.focus(i));
      element.addEventListener('focus', () => element.matches(':focus-visible') && this.goTo(i));
      return element;
    });
    const lines = svg('svg', { width: layout.width, height: layout.height, 'aria-hidden': 'true' });
    replaceContent(this.content, [
      replaceContent(
        lines,
        this.edges.map(({ path }) => path),
      ),
      ...this.cards,
    ]);
    replaceContent(this.frame, [this.content]);
    this.minimap.show(this.graph, layout);
  }

  private refuse(): void {
    this.cards = [];
    this.edges = [];
    this.minimap.element.style.display = 'none';
    const message = `A plan of ${counted(this.graph.length, 'operator')} is too large to draw. The Text tab has all of it.`;
    replaceContent(this.frame, [html('p', { class: 'notice' }, message)]);
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || !this.layout) return;
    const { key } = event;
    if (key === '+' || key === '=') this.camera.zoom(ZOOM_STEP);
    else if (key === '-') this.camera.zoom(1 / ZOOM_STEP);
    else if (key === '0') this.camera.fit();
    else if (key === 'Escape') this.select(undefined);
    else if (key === 'Home') this.focus(0);
    else if (key.startsWith('Arrow'))
      this.focus(this.selected === undefined ? 0 : neighbour(this.layout, this.selected, key));
    else return;
    event.preventDefault();
  }
}

function tryLayout(graph: Graph): Layout | undefined {
  if (graph.length > MAX_OPERATORS) return undefined;
  try {
    return layOut(graph, graph.map(cardSize));
  } catch (error) {
    // Dagre recurses along the longest path.
    if (isStackOverflow(error)) return undefined;
    throw error;
  }
}

/** Up and down follow the edges. Left and right go to the nearest operator in the same row. */
function neighbour({ boxes, routes }: Layout, from: number, key: string): number {
  if (key === 'ArrowUp') return routes.find(({ input }) => input === from)?.reader ?? from;
  if (key === 'ArrowDown') return routes.find(({ reader }) => reader === from)?.input ?? from;
  const middleOf = (i: number): number => boxes[i].y + boxes[i].height / 2;
  const row = [...boxes.keys()].filter((i) => middleOf(i) === middleOf(from)).sort((a, b) => boxes[a].x - boxes[b].x);
  return row[row.indexOf(from) + (key === 'ArrowLeft' ? -1 : 1)] ?? from;
}
