import { DEFAULT_PARTITION } from '../../catalog/connectors/file-options.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { schemaOf } from '../../catalog/open-table.ts';
import { typeName } from '../../rel/types/format.ts';
import type { Field } from '../../rel/types/type.ts';
import { parseWholeValue } from '../../rel/values/convert.ts';
import { formatValue } from '../../rel/values/text.ts';
import { compareValues, type Row, type Value } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { type Listing, textColumns } from '../../sql/ddl/listing.ts';
import { namesIn, spelling } from '../../sql/ddl/names.ts';
import { partitionValues } from '../../sql/ddl/partitions.ts';
import type { PartitionSpec, ShowPartitions } from '../../sql/syntax/index.ts';
import { matchesPartition, type PartitionPattern } from '../../stats/partitions.ts';
import { fail } from '../../support/error.ts';
import type { Control } from '../engine.ts';
import { rowsIn, type Session, zoneOf } from '../session.ts';

function keyOf(entry: TableEntry): Field[] {
  const { fields, partitionKey } = schemaOf(entry);
  return partitionKey.map((field) => fields[field]);
}

const nullNameOf = ({ definition }: TableEntry): string =>
  definition.options['partition.default-name'] ?? DEFAULT_PARTITION;

/** Undefined if the text is no value of the field. */
function valueNamed(text: string, { type }: Field, entry: TableEntry, zone: Zoned): Value | undefined {
  if (text === nullNameOf(entry)) return null;
  return parseWholeValue(text, type, zone) ?? undefined;
}

/** The values that a PARTITION clause asks for. NULL, or the name of NULL's folder, asks for the rows that have none. */
export function partitionPattern(entry: TableEntry, spec: PartitionSpec, zone: Zoned): PartitionPattern {
  const texts = partitionValues(entry.definition, spec);
  return keyOf(entry).map((field, i) => {
    const [text, written] = [texts[i], spec.entries.find(({ column }) => column.name === field.name)?.value];
    if (text === undefined) return undefined;
    const value = written?.kind === 'Literal' && written.type === 'null' ? null : valueNamed(text, field, entry, zone);
    if (value !== undefined) return value;
    return fail(
      'TYPE_MISMATCH',
      `'${text}' is not a value of '${field.name}', which is ${typeName(field.type)}`,
      written?.span,
    );
  });
}

/** Those of ALTER TABLE ADD PARTITION. */
export function addedPartitions(entry: TableEntry, zone: Zoned): Row[] {
  const key = keyOf(entry);
  return (entry.definition.partitions ?? []).map(({ values }) =>
    values.map((text, i) => (text === nullNameOf(entry) ? null : (valueNamed(text, key[i], entry, zone) ?? text))),
  );
}

/** Those that were added, those that ANALYZE found, and those of an in-memory table's rows. Some may come twice. */
export function knownPartitions(entry: TableEntry, zone: Zoned): Row[] {
  const { partitionKey } = schemaOf(entry);
  return [
    ...addedPartitions(entry, zone),
    ...(entry.statistics?.partitions ?? []).map(({ values }) => values),
    ...(entry.rows?.all ?? []).map((row) => partitionOf(row, partitionKey)),
  ];
}

export const partitionOf = (row: Row, partitionKey: readonly number[]): Row => partitionKey.map((field) => row[field]);

/** Those that the engine sees now, if it can tell. */
export async function findPartitions(
  { table }: ShowPartitions,
  session: Session,
  control: Control,
): Promise<readonly Row[] | undefined> {
  const { catalog, options, engine } = session;
  const entry = catalog.table(namesIn(table), table.span);
  if (keyOf(entry).length === 0) return undefined;
  return engine?.partitions?.(schemaOf(entry), { ...control, options, rowsOf: rowsIn(catalog) });
}

export function showPartitions(
  { table, partition }: ShowPartitions,
  session: Session,
  found?: readonly Row[],
): Listing {
  const zone = zoneOf(session);
  const entry = session.catalog.table(namesIn(table), table.span);
  const key = keyOf(entry);
  if (key.length === 0) fail('INVALID', `'${spelling(table)}' is not partitioned`, table.span);
  const pattern = partition ? partitionPattern(entry, partition, zone) : [];
  const textOf = (value: Value, { type }: Field): string =>
    value === null ? nullNameOf(entry) : formatValue(value, type, zone);
  const names = (found ? [...found, ...addedPartitions(entry, zone)] : knownPartitions(entry, zone))
    .filter((values) => matchesPartition(pattern, values))
    .sort(compareValues)
    .map((values) => key.map((field, i) => `${field.name}=${textOf(values[i], field)}`).join('/'));
  return { columns: textColumns('partition name'), rows: [...new Set(names)].map((name) => [name]) };
}
