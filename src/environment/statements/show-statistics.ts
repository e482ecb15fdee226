import { isInMemory } from '../../catalog/definitions.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { BIGINT, DOUBLE, type Field } from '../../rel/types/type.ts';
import { formatValue } from '../../rel/values/text.ts';
import type { Row, Value } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { type Listing, textColumns } from '../../sql/ddl/listing.ts';
import { namesIn } from '../../sql/ddl/names.ts';
import type { PartitionSpec, ShowStats } from '../../sql/syntax/index.ts';
import { summaryOf } from '../../stats/merge.ts';
import { matchesPartition } from '../../stats/partitions.ts';
import type { Statistics, TableStatistics } from '../../stats/statistics.ts';
import { fail } from '../../support/error.ts';
import { type Session, zoneOf } from '../session.ts';
import { knownPartitions, partitionPattern } from './partitions.ts';

const counts = (...names: string[]): Field[] => names.map((name) => ({ name, type: BIGINT, nullable: true }));

const STATISTICS_COLUMNS: readonly Field[] = [
  ...textColumns('column'),
  ...counts('rowCount', 'ndv', 'nullCount'),
  { name: 'avgLen', type: DOUBLE, nullable: true },
  ...counts('maxLen'),
  ...textColumns('min', 'max'),
  ...counts('trueCount', 'falseCount'),
];

export function showStatistics({ table, partition }: ShowStats, session: Session): Listing {
  const zone = zoneOf(session);
  const entry = session.catalog.table(namesIn(table), table.span);
  const figures = partition ? partitionStatistics(entry, partition, zone) : collected(entry.statistics);
  return {
    columns: STATISTICS_COLUMNS,
    rows: entry.definition.columns.map((column) => statisticsRow(column, figures, zone)),
  };
}

function statisticsRow({ name, type }: Field, figures: Statistics | undefined, zone: Zoned): Row {
  const { ndv, nullCount, avgLen, maxLen, min, max, trueCount, falseCount } = figures?.columns?.get(name) ?? {};
  const count = (value: number | undefined): Value => (value === undefined ? null : BigInt(Math.round(value)));
  const text = (value: Value = null): Value => (value === null ? null : formatValue(value, type, zone));
  return [
    name,
    count(figures?.rowCount),
    count(ndv),
    count(nullCount),
    avgLen ?? null,
    count(maxLen),
    text(min),
    text(max),
    count(trueCount),
    count(falseCount),
  ];
}

/** Of the partitions that match, together. Until ANALYZE has listed a table's folders, any partition may exist. */
function partitionStatistics(entry: TableEntry, spec: PartitionSpec, zone: Zoned): Statistics | undefined {
  const pattern = partitionPattern(entry, spec, zone);
  const isAsked = (values: Row): boolean => matchesPartition(pattern, values);
  const partitions = entry.statistics?.partitions;
  if ((partitions || isInMemory(entry.definition)) && !knownPartitions(entry, zone).some(isAsked))
    fail('NOT_FOUND', 'no such partition is known', spec.span, 'ANALYZE TABLE finds new ones');
  const asked = partitions?.filter(({ values }) => isAsked(values)) ?? [];
  return asked.length > 0 ? collected({ partitions: asked }) : undefined;
}

/** Estimates make up for the partitions that were never analyzed. These figures do not. */
function collected(statistics: TableStatistics = {}): Statistics {
  const analyzed = statistics.partitions?.filter(({ rowCount, columns }) => rowCount !== undefined || columns);
  return summaryOf(analyzed?.length ? { ...statistics, partitions: analyzed } : statistics);
}
