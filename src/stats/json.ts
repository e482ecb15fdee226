import { Map as ImmutableMap } from 'immutable';
import type { Table } from '../rel/table.ts';
import { formatType } from '../rel/types/format.ts';
import type { Field, SqlType } from '../rel/types/type.ts';
import { fromPublicValue } from '../rel/values/convert.ts';
import { compareValues, type Value } from '../rel/values/value.ts';
import { ScoriaError } from '../support/error.ts';
import type { CommonValues } from './common-values.ts';
import { fitToLimit } from './fit.ts';
import type { Histogram } from './histogram.ts';
import { JsonNode } from './json-node.ts';
import { type JsonObject, writeStatistics, writeValue } from './json-writer.ts';
import { type Point, scaleOf } from './point.ts';
import { type Draw, MAX_SAMPLE_ROWS, type SampledColumn, sizeOf } from './sample.ts';
import { type DistinctSketch, HASH_RANGE } from './sketch.ts';
import type { ColumnStatistics, PartitionStatistics, Statistics, TableStatistics } from './statistics.ts';
import { partitionName } from './update.ts';

type Schema = Pick<Table, 'fields' | 'partitionKey'>;

/** Statistics as a value for `JSON.stringify`. */
export function statisticsToJson(statistics: TableStatistics, { fields, partitionKey }: Schema): JsonObject {
  const key = partitionKey.map((field) => fields[field]);
  const partitions = statistics.partitions?.map((partition) => ({
    values: Object.fromEntries(key.map(({ name, type }, i) => [name, writeValue(partition.values[i], type)])),
    ...writeStatistics(partition, fields),
  }));
  return { ...writeStatistics(statistics, fields), ...(partitions && { partitions }) };
}

/** Checks every part, and says where a fault is. All parts are optional: `{ "rowCount": 10 }` will do. */
export function statisticsFromJson(json: unknown, { fields, partitionKey }: Schema): TableStatistics {
  const { partitions, ...own } = new JsonNode(json, 'statistics').members([...OWN_KEYS, 'partitions']);
  const byName = new Map(fields.map((field) => [field.name, field]));
  const read = (members: OwnMembers): Statistics => fitToLimit(readStatistics(members, byName), fields);
  const key = partitionKey.map((field) => fields[field]);
  return { ...read(own), partitions: partitions.optional((node) => readPartitions(node, key, read)) };
}

const OWN_KEYS = ['rowCount', 'columns', 'draws'] as const;
type OwnMembers = Record<(typeof OWN_KEYS)[number], JsonNode>;

function readPartitions(
  list: JsonNode,
  key: readonly Field[],
  read: (members: OwnMembers) => Statistics,
): PartitionStatistics[] {
  if (key.length === 0) list.refuse('is given, but the table is not partitioned');
  const seen = new Set<string>();
  return list.items().map((node) => {
    const { values: given, ...own } = node.members([...OWN_KEYS, 'values']);
    const members = given.members(key.map(({ name }) => name));
    const values = key.map(({ name, type }) => readValue(members[name], type));
    if (seen.has(partitionName(values))) node.refuse('repeats an earlier partition');
    seen.add(partitionName(values));
    return { values, ...read(own) };
  });
}

const count = (node: JsonNode): number => node.count();

function readStatistics({ rowCount, columns, draws }: OwnMembers, fields: ReadonlyMap<string, Field>): Statistics {
  const drawn = draws.optional((node) => node.items().map(readDraw)) ?? [];
  const entries = columns
    .optional((node) => node.entries(fields))
    ?.flatMap(([name, node]): [string, ColumnStatistics][] => {
      const field = fields.get(name);
      return field ? [[name, readColumn(node, field.type, drawn)]] : [];
    });
  return { rowCount: rowCount.optional(count), columns: entries && ImmutableMap(entries) };
}

const COUNT_KEYS = ['rowCount', 'ndv', 'nullCount', 'avgLen', 'maxLen', 'trueCount', 'falseCount'] as const;

function readColumn(node: JsonNode, type: SqlType, draws: readonly Draw[]): ColumnStatistics {
  const members = node.members([...COUNT_KEYS, 'min', 'max', 'common', 'histogram', 'sketch', 'sample']);
  const [min, max] = [members.min, members.max].map((end) => end.optional(() => readValue(end, type)));
  if (min !== undefined && max !== undefined) members.min.require(compareValues(min, max) <= 0, 'at most the maximum');
  return {
    ...Object.fromEntries(COUNT_KEYS.map((key) => [key, members[key].optional(count)])),
    min,
    max,
    common: members.common.optional((part) => readCommon(part, type)),
    histogram: members.histogram.optional((part) => readHistogram(part, type)),
    sketch: members.sketch.optional(readSketch),
    sample: members.sample.optional((part) => readSample(part, type, draws)),
  };
}

function readValue(node: JsonNode, type: SqlType): Value {
  try {
    if (node.value !== undefined) return fromPublicValue(node.value, type);
  } catch (error) {
    if (!(error instanceof ScoriaError)) throw error;
  }
  node.refuse(`must be a value of type ${formatType({ type, nullable: true })}`);
}

function readPoints(node: JsonNode, type: SqlType): Point[] {
  if (!scaleOf(type)) node.refuse(`cannot be given for type ${formatType({ type, nullable: true })}`);
  return node.ascending<Point>(scaleOf(type) === 'text' ? node.items().map((item) => item.text()) : node.numbers());
}

function readCommon(node: JsonNode, type: SqlType): CommonValues {
  const members = node.members(['points', 'counts']);
  const points = readPoints(members.points, type);
  return { points, counts: members.counts.counts(points.length) };
}

function readHistogram(node: JsonNode, type: SqlType): Histogram {
  const members = node.members(['bounds', 'at', 'upTo']);
  const bounds = readPoints(members.bounds, type).filter((point) => typeof point === 'number');
  members.bounds.require(bounds.length > 0, 'a list of one or more numbers');
  const [at, upTo] = [members.at.counts(bounds.length), members.upTo.numbers()];
  const addsUp = upTo.length === at.length && upTo.every((rows, i) => rows >= (upTo[i - 1] ?? 0) + at[i]);
  members.upTo.require(addsUp && upTo[upTo.length - 1] > 0, 'a running total of the rows at and between the bounds');
  return { bounds, at, upTo };
}

function readSketch(node: JsonNode): DistinctSketch {
  const members = node.members(['hashing', 'hashes', 'limit']);
  const [hashes, limit] = [members.hashes.ascending(members.hashes.numbers()), members.limit.count()];
  members.limit.require(limit > 0 && limit <= HASH_RANGE, `from 1 to ${HASH_RANGE}`);
  members.hashes.require(
    hashes.every((hash) => isIndex(hash, limit)),
    'whole numbers below the limit',
  );
  return { hashing: members.hashing.text(), hashes: Uint32Array.from(hashes), limit };
}

const isIndex = (number: number, length: number): boolean => Number.isInteger(number) && number >= 0 && number < length;

function readDraw(node: JsonNode): Draw {
  const { extreme, uniform } = node.members(['extreme', 'uniform']);
  const draw = { extreme: extreme.count(), uniform: uniform.count() };
  node.require(
    Number.isInteger(draw.extreme) && isIndex(sizeOf(draw), MAX_SAMPLE_ROWS),
    `fewer than ${MAX_SAMPLE_ROWS} whole rows`,
  );
  return draw;
}

function readSample(node: JsonNode, type: SqlType, draws: readonly Draw[]): SampledColumn {
  const members = node.members(['draw', 'points', 'codes']);
  const draw = draws[members.draw.count()] ?? members.draw.refuse('must be an index into the draws');
  const [points, codes] = [readPoints(members.points, type), members.codes.counts(sizeOf(draw))];
  members.points.require(points.length <= codes.length, 'no more than the rows');
  members.codes.require(
    codes.every((code) => isIndex(code, points.length + 1)),
    'whole numbers up to the number of points',
  );
  return { draw, points, codes: Uint16Array.from(codes) };
}
