import { clamp } from '../../support/numbers.ts';
import type { Point, Rect, Size } from './layout.ts';

const MARGIN = 32;
const MAX_SCALE = 2;
/** Below this a card's small print cannot be read, so the card shows less in larger letters. */
const READABLE_SCALE = 0.7;
/** Below this not even those can be read. */
const SMALLEST_START = 0.42;
const CLOSE_SCALE = 0.85;
const DRAG_THRESHOLD = 4;

/** Pans and zooms the content of a frame, by mouse, wheel and touch. */
export class Camera {
  /** Whether the user has chosen the view. Until then it follows the frame's size. */
  isSteered = false;
  /** Whether the latest press moved the view, and so was no click. */
  wasDragged = false;
  private x = 0;
  private y = 0;
  private scale = 1;
  private size: Size = { width: 1, height: 1 };
  private readonly pointers = new Map<number, Point>();

  constructor(
    private readonly frame: HTMLElement,
    private readonly content: HTMLElement,
    private readonly onMove: (visible: Rect) => void,
  ) {
    frame.addEventListener('wheel', (event) => this.wheel(event), { passive: false });
    frame.addEventListener('pointerdown', (event) => {
      this.wasDragged = false;
      if (event.button === 0) this.pointers.set(event.pointerId, this.pointOf(event));
    });
    frame.addEventListener('pointermove', (event) => this.drag(event));
    for (const type of ['pointerup', 'pointercancel', 'pointerleave'] as const) {
      frame.addEventListener(type, (event) => this.pointers.delete(event.pointerId));
    }
  }

  /** Shows all of the content if it can then be read, and otherwise the part below `top`. */
  start(size: Size, top: Rect): void {
    this.size = size;
    if (this.fittingScale() >= SMALLEST_START) this.fit();
    else this.place(this.frame.clientWidth / 2 - (top.x + top.width / 2) * CLOSE_SCALE, MARGIN, CLOSE_SCALE);
    this.isSteered = false;
  }

  fit(): void {
    const scale = this.fittingScale();
    this.place(
      (this.frame.clientWidth - this.size.width * scale) / 2,
      (this.frame.clientHeight - this.size.height * scale) / 2,
      scale,
    );
  }

  zoom(factor: number, { x, y }: Point = { x: this.frame.clientWidth / 2, y: this.frame.clientHeight / 2 }): void {
    const scale = clamp(this.scale * factor, Math.min(this.fittingScale(), 0.2), MAX_SCALE);
    this.place(x - ((x - this.x) * scale) / this.scale, y - ((y - this.y) * scale) / this.scale, scale);
  }

  centre({ x, y }: Point, scale: number = this.scale): void {
    this.place(this.frame.clientWidth / 2 - x * scale, this.frame.clientHeight / 2 - y * scale, scale);
  }

  /** Moves only if the box is out of sight or too small to read. */
  reveal({ x, y, width, height }: Rect): void {
    const [left, top] = [this.x + x * this.scale, this.y + y * this.scale];
    const isInSight =
      left >= 0 &&
      top >= 0 &&
      left + width * this.scale <= this.frame.clientWidth &&
      top + height * this.scale <= this.frame.clientHeight;
    if (!isInSight || this.scale < SMALLEST_START)
      this.centre({ x: x + width / 2, y: y + height / 2 }, Math.max(this.scale, CLOSE_SCALE));
  }

  private fittingScale(): number {
    const room = (length: number): number => Math.max(length - 2 * MARGIN, 1);
    return Math.min(
      room(this.frame.clientWidth) / this.size.width,
      room(this.frame.clientHeight) / this.size.height,
      1,
    );
  }

  /** Some of the content always stays in the frame. */
  private place(x: number, y: number, scale: number): void {
    const { clientWidth, clientHeight } = this.frame;
    this.x = Math.round(clamp(x, MARGIN - this.size.width * scale, clientWidth - MARGIN));
    this.y = Math.round(clamp(y, MARGIN - this.size.height * scale, clientHeight - MARGIN));
    this.scale = scale;
    this.isSteered = true;
    this.content.style.transform = `translate(${this.x}px, ${this.y}px) scale(${scale})`;
    this.content.classList.toggle('far', scale < READABLE_SCALE);
    this.onMove({ x: -this.x / scale, y: -this.y / scale, width: clientWidth / scale, height: clientHeight / scale });
  }

  private pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = this.frame.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** A pinch on a touchpad arrives as the wheel with Ctrl held. */
  private wheel(event: WheelEvent): void {
    event.preventDefault();
    if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(-clamp(event.deltaY, -25, 25) / 100), this.pointOf(event));
    else this.place(this.x - event.deltaX, this.y - event.deltaY, this.scale);
  }

  private drag(event: PointerEvent): void {
    const [from, to] = [this.pointers.get(event.pointerId), this.pointOf(event)];
    const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);
    // A hand that shakes a little still clicks.
    if (!from || (!this.wasDragged && distance(from, to) < DRAG_THRESHOLD)) return;
    this.wasDragged = true;
    this.frame.setPointerCapture(event.pointerId);
    const other = [...this.pointers.values()].find((point) => point !== from);
    if (other) this.zoom(distance(to, other) / (distance(from, other) || 1), other);
    else this.place(this.x + to.x - from.x, this.y + to.y - from.y, this.scale);
    this.pointers.set(event.pointerId, to);
  }
}
