import type { Catalog } from '../../catalog/catalog.ts';
import { type Merge, TableRows } from '../../catalog/table-rows.ts';
import { keyOf } from '../../eval/relation.ts';
import type { SinkTarget } from '../../rel/logical/index.ts';
import type { Table } from '../../rel/table.ts';
import type { Field } from '../../rel/types/type.ts';
import { parseValue } from '../../rel/values/text.ts';
import type { Row } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { fail } from '../../support/error.ts';

/** The catalog after an INSERT into an in-memory table. */
export function writeRows(catalog: Catalog, target: SinkTarget, written: readonly Row[], zone: Zoned): Catalog {
  const { table } = target;
  const entry = catalog.table(table.path);
  const old = entry.rows ?? TableRows.of([]);
  const kept = target.overwrite ? TableRows.of(survivors(old.all, target, written, zone)) : old;
  const rows = kept.with(written, mergeBy(table.primaryKey));
  return catalog.with({ ...entry, rows });
}

const mergeBy =
  (key: readonly number[]): Merge =>
  (old, written) =>
    key.length > 0 ? upsert(old, written, key) : old.concat(written);

export function checkNulls(table: Table, rows: readonly Row[]): void {
  for (const [i, field] of table.fields.entries()) {
    if (!field.nullable && rows.some((row) => row[i] === null)) refuseNull(field, table);
  }
}

export function refuseNull({ name }: Field, { path }: Table): never {
  fail('RUNTIME', `cannot write NULL to '${name}' of ${path[2]}, which is NOT NULL`);
}

const keyAt = (row: Row, indexes: readonly number[]): string => keyOf(indexes.map((index) => row[index]));

/** The optimizer trusts keys, so they are kept: as in any upsert sink, a row replaces the earlier one of its key. */
function upsert(old: readonly Row[], written: readonly Row[], key: readonly number[]): Row[] {
  const latest = new Map<string, Row>();
  for (const row of written) {
    const text = keyAt(row, key);
    // Deleting first puts the row last, as if it had an INSERT of its own.
    latest.delete(text);
    latest.set(text, row);
  }
  // Spelling out a key is slow, and its first value alone clears most rows.
  const first = (row: Row): unknown => (typeof row[key[0]] === 'object' ? null : row[key[0]]);
  const firsts = new Set(written.map(first));
  return old.filter((row) => !firsts.has(first(row)) || !latest.has(keyAt(row, key))).concat([...latest.values()]);
}

/** INSERT OVERWRITE replaces the partition that it names in full, or else those that it writes to. */
function survivors(old: readonly Row[], target: SinkTarget, written: readonly Row[], zone: Zoned): Row[] {
  const { partitionKey } = target.table;
  const replaced = new Set(written.map((row) => keyAt(row, partitionKey)));
  const named = staticPartitionOf(target, zone);
  if (named) replaced.add(keyOf(named));
  return old.filter((row) => !replaced.has(keyAt(row, partitionKey)));
}

/** The partition that an INSERT names in full. A table without a partition key has just the one. */
export function staticPartitionOf({ table, staticPartition }: SinkTarget, zone: Zoned): Row | undefined {
  const { fields, partitionKey } = table;
  if (staticPartition.length < partitionKey.length) return undefined;
  const texts = new Map(staticPartition);
  return partitionKey.map((i) => parseValue(texts.get(fields[i].name) ?? '', fields[i].type, zone) ?? null);
}
