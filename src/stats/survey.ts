import { Map as ImmutableMap } from 'immutable';
import type { Field, SqlType } from '../rel/types/type.ts';
import type { Row, Value } from '../rel/values/value.ts';
import { sum } from '../support/lists.ts';
import { type Counted, commonValuesOf, mergeCounts, mostCommon } from './common-values.ts';
import { type Detail, detailFor, EXTREME_ROWS, FULL_SAMPLE, MAX_AVERAGE_LENGTH } from './detail.ts';
import { fitToLimit } from './fit.ts';
import { type Histogram, mergeHistograms, rowsIn } from './histogram.ts';
import { countBelow, type Point, scaleOf } from './point.ts';
import { sampledColumn } from './sample.ts';
import type { DistinctSketch } from './sketch.ts';
import type { ColumnStatistics, Statistics, TableStatistics } from './statistics.ts';

/** What ANALYZE asks for. Keys and columns are indexes into `fields`. */
export interface AnalysisRequest {
  readonly fields: readonly Field[];
  readonly partitionKey: readonly number[];
  /** Empty when only rows are to be counted. */
  readonly columns: readonly number[];
  /** Whether to keep a sample of the rows. */
  readonly samples: boolean;
  readonly seed?: number;
}

/** What a collector finds in one column of one partition. */
export interface ColumnSurvey {
  nullCount: number;
  ndv?: number;
  min?: Value;
  max?: Value;
  avgLen?: number;
  maxLen?: number;
  /** The most frequent values. */
  top?: readonly Counted[];
  histogram?: Histogram;
  sketch?: DistinctSketch;
}

/** A sampled row: a point for each requested column. */
export type SampledRow = readonly (Point | null)[];

/** What a collector finds in one partition, or in a table that has none. */
export interface Survey {
  readonly values: Row;
  readonly rowCount: number;
  /** One for each requested column. */
  readonly columns: readonly ColumnSurvey[];
  readonly extremeRows: SampledRow[];
  readonly uniformRows: SampledRow[];
}

/** Whether a type has a minimum, a maximum and a histogram. */
export function isRanged(type: SqlType): boolean {
  const scale = scaleOf(type);
  return scale !== undefined && scale !== 'text' && scale !== 'truth';
}

/** Whether the values of a requested column are to be sampled. */
export const isSampled = (type: SqlType, place: number, surveys: readonly Survey[]): boolean =>
  scaleOf(type) !== undefined && surveys.every(({ columns }) => isShort(columns[place]));

const isShort = ({ avgLen = 0 }: ColumnSurvey): boolean => avgLen <= MAX_AVERAGE_LENGTH;

/**
 * The requested columns whose largest values are far above the rest, and how many rows each adds to the sample.
 * Such rows are few, so a uniform sample misses them, yet they tend to be the ones that joins multiply.
 */
export function longTailsOf(surveys: readonly Survey[]): { readonly places: number[]; readonly rows: number } {
  const isLongTailed = (place: number): boolean => {
    const histograms = surveys.flatMap(({ columns }) => columns[place].histogram ?? []);
    if (histograms.length === 0) return false;
    const merged = mergeHistograms(histograms);
    const [least, high, most] = [0, 0.99, 1].map(
      (rank) => merged.bounds[countBelow(merged.upTo, rank * rowsIn(merged))],
    );
    return most - high > 2 * (high - least);
  };
  const isSmall = sum(surveys, ({ rowCount }) => rowCount) <= FULL_SAMPLE.uniform;
  const places = isSmall ? [] : [...surveys[0].columns.keys()].filter(isLongTailed);
  return { places, rows: Math.min(EXTREME_ROWS, Math.floor(FULL_SAMPLE.extreme / places.length)) };
}

/** The statistics that surveys amount to. A table without a partition key has exactly one survey. */
export function statisticsOf(surveys: readonly Survey[], request: AnalysisRequest): TableStatistics {
  const detail = detailFor(surveys.length);
  const fields = request.columns.map((field) => request.fields[field]);
  const sampled = fields.map(({ type }, place) => request.samples && isSampled(type, place, surveys));
  const ofSurvey = ({ rowCount, columns, extremeRows, uniformRows }: Survey): Statistics => {
    const draw = { extreme: extremeRows.length, uniform: uniformRows.length };
    const rows = extremeRows.concat(uniformRows);
    const entries = fields.map(({ name, type }, place): [string, ColumnStatistics] => {
      const sample = sampled[place]
        ? sampledColumn(
            draw,
            rows.map((row) => row[place]),
          )
        : undefined;
      return [name, { ...ofColumn(columns[place], type, rowCount, detail), sample }];
    });
    return fitToLimit({ rowCount, columns: ImmutableMap(entries) }, request.fields);
  };
  if (request.partitionKey.length === 0) return ofSurvey(surveys[0]);
  return { partitions: surveys.map((survey) => ({ values: survey.values, ...ofSurvey(survey) })) };
}

/** Each type gets the figures that Flink collects for it. */
function ofColumn(survey: ColumnSurvey, type: SqlType, rowCount: number, detail: Detail): ColumnStatistics {
  const { nullCount, ndv = 0, min, max, avgLen, maxLen, top = [], histogram, sketch } = survey;
  const scale = scaleOf(type);
  if (!scale) return { rowCount, nullCount };
  if (scale === 'truth') {
    const [falseCount, trueCount] = [0, 1].map((truth) => top.find(([point]) => point === truth)?.[1] ?? 0);
    return { rowCount, nullCount, trueCount, falseCount };
  }
  // Huge numbers that differ in their last digits are one point.
  const distinctTop = mergeCounts([mostCommon(top, top.length)]);
  const common = isShort(survey)
    ? commonValuesOf(distinctTop, ndv, rowCount - nullCount, detail.commonValues)
    : undefined;
  return { rowCount, nullCount, ndv, min, max, avgLen, maxLen, common, histogram, sketch };
}
