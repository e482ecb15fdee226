import { counted } from '../../support/text.ts';
import { rowsOf, rowsText } from '../../viewer/figures.ts';
import type { Picture } from '../../viewer/picture.ts';
import { cropped } from '../../viewer/summary.ts';
import { Tabs } from './chrome.ts';
import { html, replaceContent } from './dom.ts';
import { PlanPane } from './plan-pane.ts';
import { RewritesPane } from './rewrites-pane.ts';

/** Shows one of a script's plans at a time. The page of `--html` is little else, and the playground has one too. */
export class Viewer {
  private pictures: readonly Picture[] = [];
  private readonly plan = new PlanPane();
  private readonly rewrites = new RewritesPane();
  private readonly tabs = new Tabs('Views', ['Plan', 'Rewrites', 'Text'], () => this.draw());
  private readonly menu = html('select', { 'aria-label': 'Statement', onchange: () => this.draw() });
  private readonly facts = html('span', { class: 'facts' });
  private readonly tools = html('div', { class: 'tools' });
  private readonly body = html('div', { class: 'body', role: 'tabpanel' });
  readonly element = html(
    'section',
    { class: 'viewer', 'aria-label': 'Plan viewer' },
    html('div', { class: 'toolbar' }, this.tabs.element, this.menu, this.facts, this.tools),
    this.body,
  );

  constructor() {
    document.addEventListener('keydown', (event) => {
      const isTyping = (event.target as Element).closest('input, select, [contenteditable]');
      if (event.key !== '/' || event.ctrlKey || event.metaKey || isTyping) return;
      event.preventDefault();
      this.tabs.choose('Plan');
      this.plan.search.select();
    });
  }

  show(pictures: readonly Picture[], chosen: number): void {
    this.pictures = pictures;
    const options = pictures.map(({ sql }, i) =>
      html('option', {}, `${i + 1}. ${cropped(sql.replace(/\s+/g, ' '), 80)}`),
    );
    replaceContent(this.menu, options).hidden = pictures.length < 2;
    this.menu.selectedIndex = chosen;
    this.draw();
  }

  choose(index: number): void {
    if (index !== this.menu.selectedIndex) this.show(this.pictures, index);
  }

  private draw(): void {
    const picture = this.pictures[this.menu.selectedIndex];
    this.body.ariaLabel = this.tabs.current;
    replaceContent(this.facts, picture ? factsOf(picture).map((fact) => html('span', {}, fact)) : []);
    if (!picture) this.mount(html('p', { class: 'notice' }, 'Write a query or an INSERT to see its plan.'));
    else if (this.tabs.current === 'Text') this.mount(textPane(picture));
    else {
      const pane = this.tabs.current === 'Plan' ? this.plan : this.rewrites;
      this.mount(pane.element, pane.tools);
      pane.show(picture);
    }
  }

  private mount(pane: HTMLElement, tools?: HTMLElement): void {
    if (pane.parentNode === this.body) return;
    replaceContent(this.body, [pane]);
    replaceContent(this.tools, [tools]);
  }
}

function factsOf({ mode, graph }: Picture): string[] {
  const read = new Set(graph.flatMap((node) => node.inputs));
  const rows = graph.reduce((total, { figures }, i) => total + (figures && !read.has(i) ? rowsOf(figures) : 0), 0);
  return [mode, counted(graph.length, 'operator'), rowsText(rows)];
}

function textPane({ sql, text }: Picture): HTMLElement {
  const parts = `== Statement ==\n${sql}\n${text}`.split(/^== (.*) ==\n/m).slice(1);
  return html(
    'div',
    { class: 'pane text', tabindex: 0 },
    ...parts.map((part, i) => html(i % 2 === 0 ? 'h3' : 'pre', {}, part.trimEnd())),
  );
}
