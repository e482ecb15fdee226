// Makes the tables of a statement known to a session on the gateway.
import { createHash } from 'node:crypto';
import type { ColumnDefinition, DistributionDefinition } from '../../catalog/definitions.ts';
import { constant } from '../../export/flink/literals.ts';
import { qualifiedName, type Table, type TableField } from '../../rel/table.ts';
import { formatType } from '../../rel/types/format.ts';
import type { Row } from '../../rel/values/value.ts';
import { tableText } from '../../sql/ddl/show-create.ts';
import { fail } from '../../support/error.ts';
import { quoteName } from '../../support/text.ts';

/** The option that an imported table has. Its value is the table's fingerprint at the time. */
export const IMPORTED = 'scoria.imported';

/** Rows in memory travel as SQL. Flink compiles each SELECT into Java methods, whose size is limited. */
const MAX_SENT_ROWS = 1000;
const ROWS_IN_SELECT = 50;

export const fullName = (path: readonly string[]): string => path.map(quoteName).join('.');

export function fingerprintOf({ path, fields, options }: Table): string {
  const own = [...options].filter(([key]) => key !== IMPORTED).sort();
  const columns = fields.map((field) => [field.name, formatType(field)]);
  return createHash('sha256')
    .update(JSON.stringify([path, columns, own]))
    .digest('hex')
    .slice(0, 16);
}

/** Whether the cluster's catalog has this very table. A copy of an imported table, or an altered one, is not there. */
export const isOnCluster = (table: Table): boolean => table.options.get(IMPORTED) === fingerprintOf(table);

/** Flink would read the files without the option, and so read something else. */
export function checkTable({ path, options }: Table): void {
  const own = [...options.keys()].find((key) => key.startsWith('scoria.') && key !== IMPORTED);
  if (own) fail('UNSUPPORTED', `${qualifiedName(path)} has the option '${own}', which Flink does not know`);
}

const columnOf = ({ metadata, ...field }: TableField): ColumnDefinition =>
  metadata ? { kind: 'metadata', ...field, ...metadata } : { kind: 'physical', ...field };

/**
 * A temporary table leaves the cluster's catalogs as they are, and needs no catalog or database of its name.
 * Computed columns and watermarks are left out: a batch plan has spelt out the former and has no use for the latter.
 */
export function declaration(table: Table, distribution?: DistributionDefinition): string {
  const names = (key: readonly number[]): string[] => key.map((field) => table.fields[field].name);
  return tableText(`CREATE TEMPORARY TABLE ${fullName(table.path)}`, {
    kind: 'table',
    columns: table.fields.map(columnOf),
    primaryKey: table.primaryKey.length > 0 ? { name: 'key', columns: names(table.primaryKey) } : undefined,
    partitionKey: names(table.partitionKey),
    distribution,
    options: Object.fromEntries([...table.options].filter(([key]) => key !== IMPORTED)),
  });
}

/** An in-memory table, as a view that picks its values by generated row numbers. Flink fails on EXISTS over VALUES. */
export function viewOfRows({ path, fields }: Table, rows: readonly Row[]): string[] {
  if (rows.length > MAX_SENT_ROWS) {
    const reason = `${qualifiedName(path)} is in memory, and its ${rows.length} rows are too many to send to Flink`;
    fail('LIMIT_EXCEEDED', reason, undefined, `keep more than ${MAX_SENT_ROWS} rows in a table that has a connector`);
  }
  const numbers = fullName([path[0], path[1], `${path[2]}$rows`]);
  const select = (some: readonly Row[]): string => {
    const columns = fields.map(({ name, type }, i) => {
      const values = some.length > 0 ? some.map((row) => row[i]) : [null];
      return `ARRAY[${values.map((value) => constant(value, type)).join(', ')}][n] AS ${quoteName(name)}`;
    });
    return `SELECT ${columns.join(', ')} FROM ${numbers} WHERE n <= ${some.length}`;
  };
  const selects = Array.from({ length: Math.ceil(rows.length / ROWS_IN_SELECT) || 1 }, (_, i) =>
    select(rows.slice(i * ROWS_IN_SELECT, (i + 1) * ROWS_IN_SELECT)),
  );
  return [
    `CREATE TEMPORARY TABLE ${numbers} (n INT) WITH ('connector' = 'datagen', 'number-of-rows' = '${ROWS_IN_SELECT}',
      'fields.n.kind' = 'sequence', 'fields.n.start' = '1', 'fields.n.end' = '${ROWS_IN_SELECT}')`,
    `CREATE TEMPORARY VIEW ${fullName(path)} AS ${selects.join(' UNION ALL ')}`,
  ];
}
