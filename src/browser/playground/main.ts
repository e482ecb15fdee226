// The playground: editors on the left, the viewer on the right.

import { counted } from '../../support/text.ts';
import { masthead } from '../viewer/chrome.ts';
import { html, replaceContent } from '../viewer/dom.ts';
import { Viewer } from '../viewer/viewer.ts';
import { Editor } from './editor.ts';
import { EXAMPLES, FIRST_EXAMPLE } from './examples.ts';
import { Planner } from './planner.ts';
import type { Draft, Problem, Report } from './protocol.ts';
import { loadDraft, saveDraft } from './storage.ts';

const first = loadDraft() ?? FIRST_EXAMPLE;
const viewer = new Viewer();
const planner = new Planner(show);
const editors = {
  sql: new Editor('sql', 'SQL', first.sql, { onEdit: submit, onCursor: followCursor }),
  statistics: new Editor('statistics', 'Statistics', first.statistics, { onEdit: submit }),
};
const mode = html(
  'select',
  { 'aria-label': 'Mode', onchange: submit },
  html('option', {}, 'batch'),
  html('option', {}, 'streaming'),
);
const examples = html(
  'select',
  { 'aria-label': 'Examples', onchange: openExample },
  html('option', { value: '', hidden: '' }, 'Examples'),
  ...[...EXAMPLES.keys()].map((name) => html('option', {}, name)),
);
const status = html('output');
const problemList = html('div', { class: 'problems' });
let plans: Report['plans'] = [];

function submit(): void {
  const draft: Draft = {
    sql: editors.sql.text,
    statistics: editors.statistics.text,
    mode: mode.value as Draft['mode'],
  };
  saveDraft(draft);
  examples.value = [...EXAMPLES].find(([, { sql }]) => sql === draft.sql)?.[0] ?? '';
  document.body.ariaBusy = 'true';
  planner.submit(draft);
}

function openExample(): void {
  const example = EXAMPLES.get(examples.value) ?? FIRST_EXAMPLE;
  mode.value = example.mode;
  editors.sql.text = example.sql;
  editors.statistics.text = example.statistics;
}

/** The last statement that starts before the cursor, or else the first. */
const planAt = (cursor: number): number =>
  Math.max(
    plans.findLastIndex(({ from }) => from <= cursor),
    0,
  );

function followCursor(cursor: number): void {
  if (plans.length > 0) viewer.choose(planAt(cursor));
}

function show({ plans: planned, problems }: Report): void {
  document.body.ariaBusy = 'false';
  for (const editor of Object.values(editors)) editor.underline(problems);
  const [errors, warnings, advice] = ['error', 'warning', 'advice'].map((wanted) =>
    problems.filter(({ severity }) => severity === wanted),
  );
  const counts = [
    counted(errors.length, 'error'),
    counted(warnings.length, 'warning'),
    counted(advice.length, 'suggestion'),
  ];
  status.value = counts.filter((count) => !count.startsWith('0')).join(', ') || 'none';
  replaceContent(problemList, [...errors, ...warnings, ...advice].map(problemEntry));

  // Half-typed SQL is wrong most of the time. The last good plan stays, faded, so that the picture does not flicker.
  const isStale = planned.length === 0 && plans.length > 0 && errors.some(({ document }) => document === 'sql');
  viewer.element.classList.toggle('stale', isStale);
  if (isStale) return;
  plans = planned;
  viewer.show(
    plans.map(({ picture }) => picture),
    planAt(editors.sql.cursor),
  );
}

function problemEntry(problem: Problem): HTMLElement {
  const { document, severity, code, message, hint, from } = problem;
  const editor = editors[document];
  return html(
    'button',
    {
      type: 'button',
      class: 'problem',
      title: [message, hint].join('\n').trim(),
      onclick: () => editor.select(problem),
    },
    html(
      'span',
      { class: `badge ${severity}`, role: 'img', 'aria-label': severity },
      { error: '×', warning: '!', advice: 'i' }[severity],
    ),
    html('span', { class: 'message' }, message),
    hint && html('span', { class: 'hint' }, hint),
    html(
      'span',
      { class: 'place' },
      `${code} · ${document === 'sql' ? 'SQL' : 'statistics'}, line ${editor.lineAt(from)}`,
    ),
  );
}

const panel = (heading: string, tool: HTMLElement, content: HTMLElement): HTMLElement =>
  html('section', {}, html('div', { class: 'toolbar' }, html('h2', {}, heading), tool), content);

mode.value = first.mode;
document.body.append(
  masthead('Playground', examples),
  html(
    'main',
    { class: 'playground' },
    html(
      'div',
      { class: 'inputs' },
      panel('SQL', mode, editors.sql.element),
      panel('Statistics', html('span', { class: 'aside' }, 'JSON, by table'), editors.statistics.element),
      panel('Problems', status, problemList),
    ),
    viewer.element,
  ),
);
submit();
