import type { SqlType } from '../rel/types/type.ts';
import { compareValues, type Row, type Value } from '../rel/values/value.ts';
import { mix } from '../support/hash.ts';
import { groupBy } from '../support/lists.ts';
import type { Counted } from './common-values.ts';
import { type Detail, detailFor, FULL_SAMPLE, samplingRate } from './detail.ts';
import { coarsen, histogramOf } from './histogram.ts';
import { pointOf, scaleOf } from './point.ts';
import { HASH_RANGE, sketchOf } from './sketch.ts';
import type { TableStatistics } from './statistics.ts';
import {
  type AnalysisRequest,
  type ColumnSurvey,
  isRanged,
  longTailsOf,
  type SampledRow,
  type Survey,
  statisticsOf,
} from './survey.ts';
import { partitionName } from './update.ts';

/** The statistics of rows in memory. The same rows, in the same order, with the same seed give the same statistics. */
export function collectStatistics(rows: readonly Row[], request: AnalysisRequest): TableStatistics {
  const { fields, partitionKey, columns } = request;
  const keyOf = (row: number): Row => partitionKey.map((field) => rows[row][field]);
  const isPartitioned = partitionKey.length > 0;
  const groups = isPartitioned
    ? [...groupBy(rows.keys(), (row) => partitionName(keyOf(row))).values()]
    : [[...rows.keys()]];
  const detail = detailFor(groups.length);
  const surveys = groups.map(
    (members): Survey => ({
      values: keyOf(members[0]),
      rowCount: members.length,
      columns: columns.map((field) =>
        surveyColumn(
          members.map((row) => rows[row][field]),
          fields[field].type,
          detail,
          isPartitioned,
        ),
      ),
      extremeRows: [],
      uniformRows: [],
    }),
  );
  if (request.samples && columns.length > 0) drawSamples(rows, groups, surveys, request);
  return statisticsOf(surveys, request);
}

function surveyColumn(values: readonly Value[], type: SqlType, detail: Detail, needsSketch: boolean): ColumnSurvey {
  const present = values.filter((value) => value !== null);
  const nullCount = values.length - present.length;
  if (!scaleOf(type) || present.length === 0) return { nullCount };
  const counts = new Map<Value, number>();
  for (const value of present) counts.set(value, (counts.get(value) ?? 0) + 1);
  return {
    nullCount,
    ndv: counts.size,
    top: Array.from(counts, ([value, count]): Counted => [pointOf(value, type), count]),
    sketch: needsSketch
      ? sketchOf(
          'scoria',
          Array.from(counts.keys(), (value) => hashOf(String(value))),
          detail.hashes,
        )
      : undefined,
    ...(isRanged(type) && surveyRange(counts, type, detail)),
    ...(scaleOf(type) === 'text' && surveyLengths(counts, present.length)),
  };
}

function surveyRange(counts: ReadonlyMap<Value, number>, type: SqlType, detail: Detail): Partial<ColumnSurvey> {
  const ascending = [...counts].sort(([a], [b]) => compareValues(a, b));
  let upTo = 0;
  const exact = histogramOf(
    ascending.map(([value, count]) => {
      upTo += count;
      return [Number(pointOf(value, type)), count, upTo];
    }),
  );
  return {
    min: ascending[0][0],
    max: ascending[counts.size - 1][0],
    histogram: exact && coarsen(exact, detail.buckets),
  };
}

function surveyLengths(counts: ReadonlyMap<Value, number>, rows: number): Partial<ColumnSurvey> {
  let [total, maxLen] = [0, 0];
  for (const [value, count] of counts) {
    const { length } = [...String(value)];
    total += length * count;
    maxLen = Math.max(maxLen, length);
  }
  return { avgLen: total / rows, maxLen };
}

/** Spreads a hash evenly over 32 bits, which one round of mixing does not. */
const scramble = (hash: number): number => mix(mix(mix(hash, 1), 2), 3) >>> 0;

function hashOf(text: string): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return scramble(hash);
}

function drawSamples(
  rows: readonly Row[],
  groups: readonly (readonly number[])[],
  surveys: readonly Survey[],
  { fields, columns, seed = 0 }: AnalysisRequest,
): void {
  const sampledRow = (row: number): SampledRow =>
    columns.map((field) =>
      rows[row][field] === null || !scaleOf(fields[field].type) ? null : pointOf(rows[row][field], fields[field].type),
    );
  const tails = longTailsOf(surveys);
  const extremeRank = new Map<number, number>();
  for (const field of tails.places.map((place) => columns[place])) {
    const descending = [...rows.keys()].sort((a, b) => compareValues(rows[b][field], rows[a][field]));
    for (const [rank, row] of descending.slice(0, tails.rows).entries())
      extremeRank.set(row, Math.min(rank, extremeRank.get(row) ?? rank));
  }
  // The row count goes into the seed, or tables would be sampled at the same places.
  const salt = scramble(mix(seed, rows.length));
  const lotOf = (row: number): number => extremeRank.get(row) ?? scramble(salt + row);
  const limit = samplingRate(rows.length) * HASH_RANGE;
  groups.forEach((members, i) => {
    const { extremeRows, uniformRows } = surveys[i];
    for (const row of members.filter((each) => lotOf(each) < limit).sort((a, b) => lotOf(a) - lotOf(b))) {
      if (extremeRank.has(row)) extremeRows.push(sampledRow(row));
      else if (uniformRows.length < FULL_SAMPLE.uniform) uniformRows.push(sampledRow(row));
    }
  });
}
