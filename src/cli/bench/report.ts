import { drawGrid } from '../../environment/grid.ts';
import { groupBy, sum } from '../../support/lists.ts';
import { quote } from '../../support/text.ts';
import type { Measurement } from './measure.ts';

export const FORMAT = 'scoria-bench/1';

export const HEADINGS = {
  planMs: 'plan ms',
  cost: 'cost',
  estimatedRows: 'estimated rows',
  rows: 'rows',
  qError: 'q-error',
  worstQError: 'worst q-error',
  runMs: 'run ms',
} as const;

export type Figure = keyof typeof HEADINGS;

const FIGURES = Object.keys(HEADINGS) as Figure[];

/** Three significant digits, or all those before the point. */
export function rounded(value: number | undefined): string {
  if (value === undefined) return '';
  if (value >= 1e7) return value.toExponential(2);
  return value >= 100 || Number.isInteger(value) ? value.toFixed(0) : value.toPrecision(3);
}

export const toJson = (results: readonly Measurement[]): string =>
  `${JSON.stringify({ format: FORMAT, results }, undefined, 2)}\n`;

export function toCsv(results: readonly Measurement[]): string {
  const keys = ['query', 'configuration', ...FIGURES, 'error'] as const;
  const cell = (value: string | number | undefined = ''): string => {
    if (typeof value === 'number') return String(value);
    // A spreadsheet would take it for a formula.
    const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
    return /[",\r\n]/.test(text) ? quote(text, '"') : text;
  };
  return [keys, ...results.map((result) => keys.map((key) => cell(result[key])))]
    .map((row) => `${row.join(',')}\n`)
    .join('');
}

export function toTable(results: readonly Measurement[]): string {
  const figures = FIGURES.filter((figure) => results.some((result) => result[figure] !== undefined));
  const grid = (labels: string[], shown: Figure[], last: string, rows: string[][]): string =>
    drawGrid(
      [...labels, ...shown.map((figure) => HEADINGS[figure]), last].map((name, i) => ({
        name,
        alignRight: i >= labels.length && i < labels.length + shown.length,
      })),
      rows,
    );
  const byQuery = groupBy(results, ({ query }) => query);
  const differs = (result: Measurement): boolean => result.plan !== byQuery.get(result.query)?.[0].plan;
  const rows = results.map((result) => [
    result.query,
    result.configuration,
    ...figures.map((figure) => rounded(result[figure])),
    result.error ?? (differs(result) ? 'another plan' : ''),
  ]);

  // Means are over the same queries for each configuration, or they could not be compared.
  const sound = [...byQuery.values()].filter((all) => all.every(({ error }) => error === undefined));
  const averaged = figures.filter((figure) => figure !== 'rows' && figure !== 'estimatedRows');
  const means = [...groupBy(sound.flat(), ({ configuration }) => configuration)].map(([name, all], i) => [
    name,
    ...averaged.map((figure) => rounded(geometricMean(all.flatMap((result) => result[figure] || [])))),
    i === 0 ? '' : String(all.filter(differs).length),
  ]);
  const title = `Geometric means of ${sound.length} of ${byQuery.size} queries`;
  return `${grid(['query', 'configuration'], figures, 'note', rows)}\n\n${title}\n${grid(['configuration'], averaged, 'other plans', means)}\n`;
}

const geometricMean = (values: readonly number[]): number | undefined =>
  values.length === 0 ? undefined : Math.exp(sum(values, Math.log) / values.length);
