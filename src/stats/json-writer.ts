import type { Field, SqlType } from '../rel/types/type.ts';
import { formatValue } from '../rel/values/text.ts';
import type { Value } from '../rel/values/value.ts';
import { getOrAdd } from '../support/cache.ts';
import { packAscending, packCounts } from './packing.ts';
import { type Point, scaleOf } from './point.ts';
import type { Draw } from './sample.ts';
import type { ColumnStatistics, Statistics } from './statistics.ts';

export type JsonObject = Readonly<Record<string, unknown>>;

/** The JSON form of a table's or a partition's own figures. Columns come in the table's order. */
export function writeStatistics({ rowCount, columns }: Statistics, fields: readonly Field[]): JsonObject {
  const draws = new Map<Draw, number>();
  const entries = fields.flatMap(({ name, type }) => {
    const column = columns?.get(name);
    return column ? [[name, writeColumn(column, type, draws)] as const] : [];
  });
  return defined({
    rowCount,
    columns: entries.length > 0 ? Object.fromEntries(entries) : undefined,
    draws: draws.size > 0 ? [...draws.keys()] : undefined,
  });
}

function writeColumn(column: ColumnStatistics, type: SqlType, draws: Map<Draw, number>): JsonObject {
  const { min, max, common, histogram, sketch, sample, ...counts } = column;
  return defined({
    ...counts,
    min: min === undefined ? undefined : writeValue(min, type),
    max: max === undefined ? undefined : writeValue(max, type),
    common: common && { points: writePoints(common.points), counts: packCounts(common.counts) },
    histogram: histogram && {
      bounds: packAscending(histogram.bounds),
      at: packCounts(histogram.at),
      upTo: packAscending(histogram.upTo),
    },
    sketch: sketch && { ...sketch, hashes: packAscending([...sketch.hashes]) },
    sample: sample && {
      draw: getOrAdd(draws, sample.draw, () => draws.size),
      points: writePoints(sample.points),
      codes: packCounts([...sample.codes]),
    },
  });
}

const writePoints = (points: readonly Point[]): unknown =>
  points.every((point) => typeof point === 'number') ? packAscending(points) : points;

/** As a JSON value where that is exact, and otherwise in SQL's spelling. */
export function writeValue(value: Value, type: SqlType): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  const isPlain = typeof value === 'number' && Number.isFinite(value) && scaleOf(type) === 'number';
  return isPlain ? value : formatValue(value, type);
}

const defined = (object: JsonObject): JsonObject =>
  Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));
