import { isInMemory, type TableDefinition } from '../../catalog/definitions.ts';
import type { TableEntry } from '../../catalog/entries.ts';
import { fail, unsupported } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { PartitionSpec, TableChange } from '../syntax/index.ts';
import { checkDistinct, propertiesOf } from './names.ts';

/** For each column of the partition key, the value that a PARTITION clause gives it, if any. */
export function partitionValues(
  { partitionKey }: TableDefinition,
  { entries, span }: PartitionSpec,
): (string | undefined)[] {
  if (partitionKey.length === 0) fail('INVALID', 'the table is not partitioned', span);
  checkDistinct(
    entries.map((entry) => entry.column),
    'PARTITION',
  );
  const values = new Map<string, string | undefined>();
  for (const { column, value } of entries) {
    if (!partitionKey.includes(column.name)) {
      fail(
        'NOT_FOUND',
        `'${column.name}' is not in the partition key`,
        column.span,
        didYouMean(column.name, partitionKey),
      );
    }
    if (value && value.kind !== 'Literal') fail('INVALID', "a partition's value must be a literal", value.span);
    values.set(column.name, value?.type === 'boolean' ? value.text.toLowerCase() : value?.text);
  }
  return partitionKey.map((name) => values.get(name));
}

export function alterPartitions(
  entry: TableEntry,
  change: Extract<TableChange, { kind: 'AddPartitions' | 'DropPartitions' }>,
): TableEntry {
  const { definition } = entry;
  if (isInMemory(definition)) unsupported('adding or dropping partitions of an in-memory table', change.span);
  const partitions = new Map(definition.partitions?.map((known) => [JSON.stringify(known.values), known]));
  if (change.kind === 'AddPartitions') {
    for (const { partition, options } of change.partitions) {
      const values = wholePartition(definition, partition);
      const key = JSON.stringify(values);
      if (!partitions.has(key)) partitions.set(key, { values, options: propertiesOf(options) });
      else if (!change.ifNotExists) fail('ALREADY_EXISTS', 'the partition already exists', partition.span);
    }
  } else {
    for (const partition of change.partitions) {
      const found = partitions.delete(JSON.stringify(wholePartition(definition, partition)));
      const hint = 'to be rid of a folder, delete it and analyze the table again';
      if (!found && !change.ifExists)
        fail('NOT_FOUND', 'ALTER TABLE has added no such partition', partition.span, hint);
    }
  }
  return { ...entry, definition: { ...definition, partitions: [...partitions.values()] } };
}

function wholePartition(table: TableDefinition, spec: PartitionSpec): string[] {
  return partitionValues(table, spec).map(
    (value, i) => value ?? fail('INVALID', `the partition needs a value for '${table.partitionKey[i]}'`, spec.span),
  );
}
