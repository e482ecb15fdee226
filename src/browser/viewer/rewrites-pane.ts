import { clamp } from '../../support/numbers.ts';
import { counted } from '../../support/text.ts';
import type { Graph, Picture, Rewrite } from '../../viewer/picture.ts';
import { type Child, html, iconButton, replaceContent } from './dom.ts';
import { GraphView } from './graph-view.ts';
import { termList } from './inspector.ts';

/** One side of a rewrite. Below the graph stand the arguments of the selected operator, or else of the first changed. */
class Side {
  private graph: Graph = [];
  private readonly view: GraphView;
  private readonly caption = html('div', { class: 'caption', tabindex: 0 });
  readonly element: HTMLElement;

  constructor(name: 'Before' | 'After') {
    this.view = new GraphView(name, () => {
      const node =
        this.graph[
          this.view.selected ??
            Math.max(
              this.graph.findIndex(({ mark }) => mark === 'changed'),
              0,
            )
        ];
      replaceContent(this.caption, [html('strong', {}, node.name), termList(node)]);
    });
    this.element = html(
      'section',
      { class: `side ${name.toLowerCase()}` },
      html('h3', {}, name),
      this.view.element,
      this.caption,
    );
  }

  show(graph: Graph): void {
    this.graph = graph;
    this.view.show(graph);
  }
}

/** The rules that fired, in order, and what each made of the part of the plan that it matched. */
export class RewritesPane {
  private steps: readonly Rewrite[] = [];
  private buttons: HTMLButtonElement[] = [];
  private current = 0;
  private readonly before = new Side('Before');
  private readonly after = new Side('After');
  private readonly position = html('output');
  private readonly list = html('nav', {
    class: 'steps',
    'aria-label': 'Rewrites',
    onkeydown: (event: KeyboardEvent) => this.press(event),
  });
  readonly tools = html(
    'div',
    { class: 'stepper' },
    this.position,
    iconButton('previous', 'Previous rewrite', () => this.goTo(this.current - 1)),
    iconButton('next', 'Next rewrite', () => this.goTo(this.current + 1)),
  );
  readonly element = html('div', { class: 'pane rewrites' }, this.list, this.before.element, this.after.element);

  show({ written, rewritten, rewrites, omittedRewrites }: Picture): void {
    this.steps = [{ phase: '', rule: 'All rewrites together', before: written, after: rewritten }, ...rewrites];
    this.buttons = this.steps.map(({ rule }, i) =>
      html(
        'button',
        { type: 'button', title: rule, onclick: () => this.goTo(i) },
        html('span', { class: 'number' }, i > 0 ? String(i) : 'Σ'),
        html('span', {}, rule),
      ),
    );
    const items = this.steps.flatMap(({ phase }, i): Child[] => [
      i > 0 && phase !== this.steps[i - 1].phase && html('h3', {}, phase),
      this.buttons[i],
    ]);
    replaceContent(this.list, [
      ...items,
      omittedRewrites > 0 && html('p', {}, `${omittedRewrites} more are not shown.`),
    ]);
    this.goTo(this.current);
  }

  private goTo(step: number): void {
    const count = this.steps.length - 1;
    this.current = clamp(step, 0, count);
    for (const [i, button] of this.buttons.entries()) {
      button.ariaCurrent = i === this.current ? 'step' : null;
      button.tabIndex = i === this.current ? 0 : -1;
    }
    this.buttons[this.current].scrollIntoView({ block: 'nearest' });
    this.position.value = this.current > 0 ? `${this.current} of ${count}` : counted(count, 'rewrite');
    this.before.show(this.steps[this.current].before);
    this.after.show(this.steps[this.current].after);
  }

  private press(event: KeyboardEvent): void {
    const step = { ArrowUp: this.current - 1, ArrowDown: this.current + 1, Home: 0, End: this.steps.length }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    this.goTo(step);
    this.buttons[this.current].focus();
  }
}
