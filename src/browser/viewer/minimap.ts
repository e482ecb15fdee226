import type { Graph } from '../../viewer/picture.ts';
import { replaceContent, svg } from './dom.ts';
import { type Layout, type Point, pathThrough, type Rect, type Size } from './layout.ts';

const MAX_SIDE = 168;
const MIN_SIDE = 48;

/** The whole graph in small, with the part in view outlined. It hides when that is all of it. */
export class Minimap {
  readonly element = svg('svg', { class: 'minimap', 'aria-hidden': 'true' });
  private readonly outline = svg('rect', { class: 'outline' });
  private size: Size = { width: 0, height: 0 };

  constructor(goTo: (point: Point) => void) {
    const follow = (event: PointerEvent): void => {
      if (event.buttons !== 1) return;
      this.element.setPointerCapture(event.pointerId);
      goTo(new DOMPoint(event.clientX, event.clientY).matrixTransform(this.element.getScreenCTM()?.inverse()));
    };
    this.element.addEventListener('pointerdown', follow);
    this.element.addEventListener('pointermove', follow);
  }

  show(graph: Graph, { width, height, boxes, routes }: Layout): void {
    this.size = { width, height };
    const side = (length: number): string => `${Math.max((length * MAX_SIDE) / Math.max(width, height), MIN_SIDE)}px`;
    Object.assign(this.element.style, { width: side(width), height: side(height) });
    this.element.setAttribute('viewBox', `0 0 ${width} ${height}`);
    const isHot = (i: number): boolean => graph[i].mark === 'changed' || graph[i].figures?.isHot === true;
    replaceContent(this.element, [
      svg('path', { d: routes.map(({ points }) => pathThrough(points)).join('') }),
      ...boxes.map((box, i) => svg('rect', { ...box, class: isHot(i) && 'hot' })),
      this.outline,
    ]);
  }

  outlineView(view: Rect): void {
    const { x, y, width, height } = view;
    for (const [name, value] of Object.entries(view)) this.outline.setAttribute(name, String(value));
    const showsAll = x <= 0 && y <= 0 && x + width >= this.size.width && y + height >= this.size.height;
    this.element.style.display = showsAll ? 'none' : '';
  }
}
