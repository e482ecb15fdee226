// Two samples join in few rows, but those are rows of the real join: they show when filters favour or shun its rows.
import { indexOfPoint } from '../../stats/point.ts';
import { MAX_SAMPLE_ROWS, type SampledColumn } from '../../stats/sample.ts';
import type { SampleRows } from './sample-rows.ts';

export interface JoinedSamples {
  /** For each joined row, the sampled row on each side. */
  readonly left: SampleRows;
  readonly right: SampleRows;
  /** The different keys among them. Rows with one key tell less than independent ones would. */
  readonly keys: number;
}

const MAX_JOINED_ROWS = 1024;

/** Joins the uniform rows of two samples, of the left ones those that `isWanted`. */
export function joinSamples(a: SampledColumn, b: SampledColumn, isWanted: (row: number) => boolean): JoinedSamples {
  const rowsWithCode: (number[] | undefined)[] = new Array(b.points.length + 1);
  for (let row = b.draw.extreme; row < b.codes.length; row++) {
    rowsWithCode[b.codes[row]] ??= [];
    rowsWithCode[b.codes[row]]?.push(row);
  }
  const [left, right]: number[][] = [[], []];
  const keys = new Set<number>();
  for (let row = a.draw.extreme; row < a.codes.length && left.length < MAX_JOINED_ROWS; row++) {
    const code = a.codes[row] > 0 && isWanted(row) ? 1 + indexOfPoint(b.points, a.points[a.codes[row] - 1]) : 0;
    for (const other of (code > 0 && rowsWithCode[code]) || []) {
      // In a self-join every sampled row would meet itself, far more often than it does in the table.
      if (a.draw === b.draw && other === row) continue;
      left.push(row);
      right.push(other);
      keys.add(code);
    }
  }
  return { left: Uint16Array.from(left), right: Uint16Array.from(right), keys: keys.size };
}

const [PASSES_LEFT, PASSES_RIGHT] = [1, 2];
const marks = new Uint8Array(MAX_SAMPLE_ROWS);

/** The share of the joined rows that pass on both sides. On a side without a list, all pass. */
export function sharePassing({ left, right }: JoinedSamples, onLeft?: SampleRows, onRight?: SampleRows): number {
  const given = (onLeft ? 0 : PASSES_LEFT) | (onRight ? 0 : PASSES_RIGHT);
  mark(onLeft, PASSES_LEFT);
  mark(onRight, PASSES_RIGHT);
  let passed = 0;
  for (let i = 0; i < left.length; i++) {
    const passes = given | (marks[left[i]] & PASSES_LEFT) | (marks[right[i]] & PASSES_RIGHT);
    if (passes === (PASSES_LEFT | PASSES_RIGHT)) passed++;
  }
  marks.fill(0, 0, 1 + Math.max(onLeft?.at(-1) ?? 0, onRight?.at(-1) ?? 0));
  return passed / left.length;
}

function mark(rows: SampleRows | undefined, side: number): void {
  if (rows) for (let i = 0; i < rows.length; i++) marks[rows[i]] |= side;
}
