import { BAD_ESTIMATE, errorText, estimateError, percent, rowsText, shortNumber } from '../../viewer/figures.ts';
import type { Figures, GraphNode, PictureAdvice } from '../../viewer/picture.ts';
import { html } from './dom.ts';
import type { Size } from './layout.ts';

const LINE_HEIGHT = 16;

/** An exchange passes its input's rows on unchanged, so one line says all. That saves a third of a plan's height. */
const isSlim = ({ name }: GraphNode): boolean => name === 'Exchange';

export function cardSize(node: GraphNode): Size {
  const height = isSlim(node) ? 30 : 36 + node.summary.length * LINE_HEIGHT + (node.figures ? 20 : 0);
  return { width: 236, height };
}

export const CHANGES: Readonly<Record<string, string>> = {
  I: 'inserts',
  UB: 'retractions of updated rows',
  UA: 'updated rows',
  D: 'deletes',
};

export function changelogChips(changelog: readonly string[]): HTMLElement {
  return html(
    'span',
    { class: 'changelog' },
    ...changelog.map((kind) => html('abbr', { class: `change-${kind}`, title: CHANGES[kind] }, kind)),
  );
}

export function adviceBadge({ kind }: PictureAdvice): HTMLElement {
  const name = kind.toLowerCase();
  return html('span', { class: `badge ${name}`, role: 'img', 'aria-label': name }, kind === 'WARNING' ? '!' : 'i');
}

/** An operator in a graph. */
export function card(node: GraphNode, advice: readonly PictureAdvice[]): HTMLButtonElement {
  const { name, summary, figures, mark } = node;
  const worst = advice.find(({ kind }) => kind === 'WARNING') ?? advice.at(0);
  const classes = ['card', mark, figures?.isHot && 'hot', isSlim(node) && 'slim'].filter(Boolean).join(' ');
  const title = html('span', { class: 'name' }, name);
  const share = figures && figures.share >= 0.01 && html('span', { class: 'share' }, percent(figures.share));
  const lines = summary.map((line) => html('span', { class: 'line' }, line));
  const parts = isSlim(node)
    ? [html('span', { class: 'heading' }, title, lines[0], share)]
    : [html('span', { class: 'heading' }, title, share), ...lines, figures && footer(figures)];
  const attributes = { type: 'button', class: classes, tabindex: -1, title: [name, ...summary].join('\n') };
  return html(
    'button',
    { ...attributes, style: `--share: ${figures?.share ?? 0}` },
    ...parts,
    worst && adviceBadge(worst),
  );
}

function footer(figures: Figures): HTMLElement {
  const { rows, actualRows, changelog } = figures;
  const isOff = estimateError(figures) >= BAD_ESTIMATE;
  return html(
    'span',
    { class: 'footer' },
    html('span', { class: 'rows' }, rowsText(actualRows ?? rows)),
    actualRows !== undefined &&
      html(
        'span',
        { class: isOff ? 'estimate off' : 'estimate', title: isOff && errorText(figures) },
        `estimated ${shortNumber(rows)}`,
      ),
    changelog && changelogChips(changelog),
  );
}
