import { sum } from '../support/lists.ts';
import { comparePoints, type Point } from './point.ts';

/**
 * One choice of rows. Columns that share a draw, the very object, hold the same rows in the same order.
 * Extreme rows come first, most extreme first: they have the largest values of some long-tailed column, and each
 * stands for itself alone. Uniform rows follow in random order, and stand for all the rest of the table.
 */
export interface Draw {
  readonly extreme: number;
  readonly uniform: number;
}

/** A column of a sample. A predicate is tried once for each of its points, not once for each row. */
export interface SampledColumn {
  readonly draw: Draw;
  /** Ascending and distinct. */
  readonly points: readonly Point[];
  /** For each row, 0 for NULL, or else 1 + its index in `points`. */
  readonly codes: Uint16Array;
}

export const MAX_SAMPLE_ROWS = 0xffff;

export const sizeOf = ({ extreme, uniform }: Draw): number => extreme + uniform;

/** How many of a table's `rows` each uniform row stands for. */
export const weightOf = ({ extreme, uniform }: Draw, rows: number): number =>
  Math.max(1, (rows - extreme) / Math.max(1, uniform));

export function sampledColumn(draw: Draw, rows: readonly (Point | null)[]): SampledColumn {
  const points = [...new Set(rows)].filter((point) => point !== null).sort(comparePoints);
  const codeOf = new Map<Point | null, number>(points.map((point, i) => [point, i + 1]));
  return { draw, points, codes: Uint16Array.from(rows, (point) => codeOf.get(point) ?? 0) };
}

/** The rows that `takes` names, from the front of each part's extreme and uniform rows, as a column of `draw`. */
export function combineSamples(draw: Draw, parts: readonly SampledColumn[], takes: readonly Draw[]): SampledColumn {
  const extreme: (Point | null)[] = [];
  const uniform: (Point | null)[] = [];
  parts.forEach(({ draw: own, points, codes }, i) => {
    const pointAt = (row: number): Point | null => (codes[row] === 0 ? null : points[codes[row] - 1]);
    for (let row = 0; row < takes[i].extreme; row++) extreme.push(pointAt(row));
    for (let row = 0; row < takes[i].uniform; row++) uniform.push(pointAt(own.extreme + row));
  });
  return sampledColumn(draw, extreme.concat(uniform));
}

/** How many rows to take from each draw, of a part with `rows[i]` rows, so that all are sampled at one rate. */
export function evenTakes(draws: readonly Draw[], rows: readonly number[], most: Draw): Draw[] {
  const rateOf = (draw: Draw, i: number): number => (draw.uniform === 0 ? 1 : 1 / weightOf(draw, rows[i]));
  const rate = draws.reduce((least, draw, i) => Math.min(least, rateOf(draw, i)), most.uniform / sum(rows, Number));
  const extremeShare = Math.min(1, most.extreme / sum(draws, (draw) => draw.extreme));
  // What rounding takes from one part is owed to the next, so that many small parts are not all rounded to nothing.
  let owed = 0.5;
  return draws.map((draw, i) => {
    const extreme = Math.floor(draw.extreme * extremeShare) || 0;
    owed += (rows[i] - extreme) * rate;
    const uniform = Math.min(draw.uniform, Math.floor(owed));
    owed = (owed - uniform) % 1;
    return { extreme, uniform };
  });
}
