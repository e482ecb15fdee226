// The panel beside a plan: what deserves a look, or all about one operator.
import { BAD_ESTIMATE, errorText, estimateError, percent, shortNumber } from '../../viewer/figures.ts';
import type { Figures, GraphNode, PictureAdvice, PlanGraph } from '../../viewer/picture.ts';
import { adviceBadge, CHANGES, changelogChips } from './card.ts';
import { type Child, html } from './dom.ts';

const LISTED = 5;

type Fact = readonly [name: string, value: Child];

const section = (heading: string, ...items: Child[]): Child =>
  items.some(Boolean) && html('section', {}, html('h3', {}, heading), ...items);

function facts(style: string, list: readonly Fact[]): Child {
  const known = list.filter(([, value]) => value);
  return (
    known.length > 0 &&
    html('dl', { class: style }, ...known.flatMap(([name, value]) => [html('dt', {}, name), html('dd', {}, value)]))
  );
}

export const termList = ({ terms }: GraphNode): Child => facts('terms', terms);

export function overview({ graph, advice }: PlanGraph, goTo: (node: number) => void): Child[] {
  const measured = graph.flatMap(({ figures, ...node }, index) => (figures ? [{ ...node, figures, index }] : []));
  const top = (
    by: (figures: Figures) => number,
    least: number,
    show: (figures: Figures) => string,
    bar = false,
  ): Child[] =>
    measured
      .filter(({ figures }) => by(figures) >= least)
      .sort((a, b) => by(b.figures) - by(a.figures))
      .slice(0, LISTED)
      .map(({ name, summary, figures, index }) =>
        html(
          'button',
          { type: 'button', class: 'entry', onclick: () => goTo(index) },
          html('span', { class: 'name' }, name),
          html('span', { class: 'figure' }, show(figures)),
          html('span', { class: 'line' }, summary[0]),
          bar && html('span', { class: figures.isHot ? 'bar hot' : 'bar', style: `--share: ${figures.share}` }),
        ),
      );
  const notes = advice.map((each) => {
    const { node } = each;
    const link =
      node !== undefined &&
      html('button', { type: 'button', class: 'link', onclick: () => goTo(node) }, `Go to ${graph[node].name}`);
    return note(each, link, true);
  });
  return [
    section('Advice', ...notes),
    section('Worst estimates', ...top(estimateError, 2, errorText)),
    section(
      'Where the cost is',
      ...top(
        ({ share }) => share,
        0.005,
        ({ share }) => percent(share),
        true,
      ),
    ),
    legend(measured.some(({ figures }) => figures.changelog)),
  ];
}

export function details({ graph, advice }: PlanGraph, index: number): Child[] {
  const node = graph[index];
  const { figures } = node;
  return [
    html('h2', {}, node.name),
    ...advice.filter((each) => each.node === index).map((each) => note(each, undefined, false)),
    figures && facts('figures', figureFacts(figures)),
    section('Arguments', termList(node)),
    figures &&
      section(
        'Cost, with all below it',
        facts(
          'figures',
          Object.entries(figures.cost).map(([part, amount]) => [part, shortNumber(amount)]),
        ),
      ),
  ];
}

function figureFacts(figures: Figures): Fact[] {
  const { rows, actualRows, share, changelog } = figures;
  const error = estimateError(figures);
  const count = (value: number): string =>
    Number.isFinite(value) && value < 1e15 ? Math.round(value).toLocaleString('en') : shortNumber(value);
  return [
    ['Estimated rows', count(rows)],
    ['Actual rows', actualRows !== undefined && count(actualRows)],
    ['Estimate', error >= 2 && html('span', { class: error >= BAD_ESTIMATE && 'off' }, errorText(figures))],
    ['Share of the cost', percent(share)],
    ['Emits', changelog && (changelog.length > 0 ? changelogChips(changelog) : 'nothing')],
  ];
}

function note(advice: PictureAdvice, link: Child, isBrief: boolean): HTMLElement {
  return html(
    'article',
    { class: `note ${advice.kind.toLowerCase()}${isBrief ? ' brief' : ''}` },
    html('h4', {}, adviceBadge(advice), advice.code),
    html('p', {}, advice.message.trim()),
    !isBrief && html('p', {}, html('strong', {}, 'Fix: '), advice.fix),
    link,
  );
}

function legend(isStreaming: boolean): Child {
  const row = (sign: Child, meaning: string): HTMLElement[] => [html('dt', {}, sign), html('dd', {}, meaning)];
  const keys = (...names: string[]): Child => html('span', {}, ...names.map((name) => html('kbd', {}, name)));
  return section(
    'Key',
    html(
      'dl',
      { class: 'legend' },
      ...row(html('span', { class: 'swatch' }), 'rows flow up; wider is more'),
      ...(isStreaming ? row(html('span', { class: 'swatch updating' }), 'rows that may change later') : []),
      ...(isStreaming
        ? Object.entries(CHANGES).flatMap(([kind, meaning]) => row(changelogChips([kind]), meaning))
        : []),
      ...row(keys('↑', '↓'), 'walk the plan, also ← →'),
      ...row(keys('+', '−'), 'zoom; 0 shows all'),
    ),
  );
}
