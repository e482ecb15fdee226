import { labelText } from '../../explain/tree.ts';
import type { PlanGraph } from '../../viewer/picture.ts';
import { html, replaceContent } from './dom.ts';
import { GraphView } from './graph-view.ts';
import { details, overview } from './inspector.ts';

/** The physical plan, with a search box and the inspector. */
export class PlanPane {
  private plan: PlanGraph = { graph: [], advice: [] };
  private readonly view = new GraphView('Physical plan', () => this.inspect());
  private readonly inspector = html('aside', { class: 'inspector', 'aria-label': 'Details', tabindex: 0 });
  private readonly found = html('output');
  readonly search = html('input', {
    type: 'search',
    placeholder: 'Find an operator  /',
    'aria-label': 'Find an operator',
    oninput: () => this.find(0),
    onkeydown: (event: KeyboardEvent) => event.key === 'Enter' && this.find(event.shiftKey ? -1 : 1),
  });
  readonly tools = html('div', { class: 'find' }, this.found, this.search);
  readonly element = html('div', { class: 'pane plan' }, this.view.element, this.inspector);

  show(plan: PlanGraph): void {
    this.plan = plan;
    this.view.show(plan.graph, plan.advice);
    this.find();
  }

  private inspect(): void {
    const { selected } = this.view;
    const leave = (): void => {
      this.view.select(undefined);
      this.inspector.focus();
    };
    const back = html('button', { type: 'button', class: 'link', onclick: leave }, '← Whole plan');
    replaceContent(
      this.inspector,
      selected === undefined
        ? overview(this.plan, (node) => this.view.focus(node))
        : [back, ...details(this.plan, selected)],
    );
    this.inspector.scrollTop = 0;
  }

  /** Marks the operators that match, and goes `step` matches on from the selected one. */
  private find(step?: number): void {
    const wanted = this.search.value.trim().toLowerCase();
    const matches = wanted
      ? this.plan.graph.flatMap((node, i) => (labelText(node).toLowerCase().includes(wanted) ? i : []))
      : undefined;
    this.view.spotlight(matches);
    this.found.value = matches ? `${matches.length} found` : '';
    if (!matches?.length || step === undefined) return;
    const position =
      step === 0 ? 0 : (matches.indexOf(this.view.selected ?? -1) + step + matches.length) % matches.length;
    this.view.goTo(matches[position]);
    this.found.value = `${position + 1} of ${matches.length}`;
  }
}
