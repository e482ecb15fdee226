import type { Field } from '../rel/types/type.ts';
import { getOrAdd } from '../support/cache.ts';
import { sum } from '../support/lists.ts';
import { countedOf, mostCommon } from './common-values.ts';
import { FULL_DETAIL } from './detail.ts';
import { coarsen } from './histogram.ts';
import { writeStatistics } from './json-writer.ts';
import type { Point } from './point.ts';
import { combineSamples, type Draw, type SampledColumn } from './sample.ts';
import { sketchOf } from './sketch.ts';
import type { ColumnStatistics, Statistics } from './statistics.ts';

/** The most that a table or partition takes as compact JSON, unless Flink's figures alone take more. */
export const MAX_STORED_BYTES = 256_000;

/** Room for what is stored around the figures, such as a partition's values. */
const BUDGET = MAX_STORED_BYTES - 2000;

/** The characters that one column's sample, or its common values, may have, tried in turn. */
const TEXT_ALLOWANCES = [Infinity, 64_000, 32_000, 16_000];

/** Below this share of their size, details are worth nothing. */
const LEAST_SHARE = 1 / 256;

/** Gives up detail until the statistics fit: first that of long text, which costs most, then of all columns alike. */
export function fitToLimit(statistics: Statistics, fields: readonly Field[]): Statistics {
  const { columns } = statistics;
  if (!columns || columns.reduce((bytes, column, name) => bytes + mostBytes(column, name), 0) <= BUDGET)
    return statistics;
  const bytesOf = (candidate: Statistics): number => utf8Length(JSON.stringify(writeStatistics(candidate, fields)));
  let [trimmed, bytes] = [columns, Infinity];
  for (const allowance of TEXT_ALLOWANCES) {
    trimmed = columns.map((column) => withLessText(column, allowance));
    bytes = bytesOf({ ...statistics, columns: trimmed });
    if (bytes <= BUDGET) return { ...statistics, columns: trimmed };
  }
  for (let share = shrinkage(bytes); share >= LEAST_SHARE; share *= shrinkage(bytes)) {
    const draws = new Map<Draw, Draw>();
    const candidate = { ...statistics, columns: trimmed.map((column) => thinned(column, share, draws)) };
    bytes = bytesOf(candidate);
    if (bytes <= BUDGET) return candidate;
  }
  return { ...statistics, columns: columns.map(({ common, histogram, sketch, sample, ...figures }) => figures) };
}

/** Sizes fall less than in proportion, so it aims a little low. */
const shrinkage = (bytes: number): number => (0.95 * BUDGET) / bytes;

const utf8Length = (text: string): number => new TextEncoder().encode(text).length;

const textLength = (points: readonly Point[] = []): number =>
  sum(points, (point) => (typeof point === 'string' ? point.length + 3 : 0));

/** A generous bound, which spares writing out each of many small partitions just to measure it. */
function mostBytes({ common, histogram, sketch, sample }: ColumnStatistics, name: string): number {
  const numbers = 2 * (common?.points.length ?? 0) + 3 * (histogram?.bounds.length ?? 0) + (sample?.points.length ?? 0);
  const text = name.length + textLength(common?.points) + textLength(sample?.points);
  return 600 + 25 * numbers + 6 * text + 7 * (sketch?.hashes.length ?? 0) + 4 * (sample?.codes.length ?? 0);
}

/** The column gets a smaller draw of its own, so that the others keep all their rows. */
function withLessText(column: ColumnStatistics, allowance: number): ColumnStatistics {
  const { common, sample } = column;
  const [commonShare, sampleShare] = [common, sample].map((part) => allowance / textLength(part?.points));
  return {
    ...column,
    common:
      common && commonShare < 1
        ? mostCommon(countedOf(common), Math.floor(common.points.length * commonShare))
        : common,
    sample: sample && sampleShare < 1 ? fewerRows(sample, smallerDraw(sample.draw, sampleShare)) : sample,
  };
}

const smallerDraw = ({ extreme, uniform }: Draw, share: number): Draw => ({
  extreme: Math.floor(extreme * share),
  uniform: Math.ceil(uniform * share),
});

const fewerRows = (sample: SampledColumn, draw: Draw): SampledColumn => combineSamples(draw, [sample], [draw]);

/** Short lists cost little and tell much, so they shrink last. */
function thinned(column: ColumnStatistics, share: number, draws: Map<Draw, Draw>): ColumnStatistics {
  const { common, histogram, sketch, sample } = column;

  const part = (full: number): number => Math.ceil(full * share);
  return {
    ...column,
    common: common && mostCommon(countedOf(common), part(FULL_DETAIL.commonValues)),
    histogram: histogram && coarsen(histogram, part(FULL_DETAIL.buckets)),
    sketch: sketch && sketchOf(sketch.hashing, sketch.hashes, part(FULL_DETAIL.hashes), sketch.limit),
    sample:
      sample &&
      fewerRows(
        sample,
        getOrAdd(draws, sample.draw, () => smallerDraw(sample.draw, share)),
      ),
  };
}
