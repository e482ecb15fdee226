// How every kind of picture reads and writes an operator's figures.

import { qError } from '../support/numbers.ts';
import type { Figures } from './picture.ts';

/** An estimate this many times too high or too low is pointed out. */
export const BAD_ESTIMATE = 10;

const UNITS = ['', 'K', 'M', 'G', 'T'];

/** To three digits: 950, 1.23K, 45M, 6.1e+20. */
export function shortNumber(value: number): string {
  // JSON turns an infinite estimate into null.
  if (!Number.isFinite(value)) return '∞';
  const rounded = Number(Math.round(value).toPrecision(3));
  const unit = Math.floor(Math.log10(Math.max(rounded, 1)) / 3);
  if (unit >= UNITS.length) return rounded.toExponential(1);
  return `${Number((rounded / 1000 ** unit).toPrecision(3))}${UNITS[unit]}`;
}

export function rowsText(rows: number): string {
  const count = shortNumber(rows);
  return `${count} ${count === '1' ? 'row' : 'rows'}`;
}

export const percent = (share: number): string => (share > 0 && share < 0.005 ? '<1%' : `${Math.round(share * 100)}%`);

/** What was counted, or else what was expected. */
export const rowsOf = ({ rows, actualRows }: Figures): number => actualRows ?? rows;

/** The q-error: how many times too high or too low the estimate was. 1 where the truth is not known. */
export function estimateError({ rows, actualRows = rows }: Pick<Figures, 'rows' | 'actualRows'>): number {
  return qError(rows, actualRows);
}

export function errorText(figures: Figures): string {
  return `${shortNumber(estimateError(figures))}× too ${figures.rows > rowsOf(figures) ? 'high' : 'low'}`;
}

/** From 0 to 1 for each count of rows. The scale is logarithmic, since one plan spans many powers of ten. */
export function thicknessScale(all: readonly (Figures | undefined)[]): (figures: Figures | undefined) => number {
  const size = (figures: Figures | undefined): number => (figures ? Math.log1p(Math.min(rowsOf(figures), 1e30)) : 0);
  const largest = all.reduce((most, figures) => Math.max(most, size(figures)), Math.log1p(1000));
  return (figures) => (size(figures) / largest) ** 2;
}
