import type { Catalog } from '../../catalog/catalog.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import { Column } from '../../rel/expr/expr.ts';
import { AGGREGATED } from '../../rel/functions/aggregate/json-aggregates.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { notNullColumns } from '../../rel/properties/index.ts';
import { writtenFields } from '../../rel/table.ts';
import { isTimeAttribute } from '../../rel/time.ts';
import { isCharacter } from '../../rel/types/families.ts';
import { type Field, NULL_TYPE, sameType } from '../../rel/types/type.ts';
import { quoteName } from '../../support/text.ts';
import { BREAK, caseOf, invoke, laidOut, read, type Sql, scopeOf } from '../sql/block.ts';
import { essenceOf, sharedNodes } from '../sql/sharing.ts';
import { Writer } from '../sql/writer.ts';
import { flinkDialect } from './dialect.ts';
import { cast, placeholder, quoteText } from './literals.ts';
import { Tables } from './tables.ts';

export interface FlinkSetting {
  readonly catalog: Catalog;
  /** Those of the query as it was written. */
  readonly columns: readonly Field[];
  /** The columns that Flink declares for a query. */
  columnsOf(sql: string): readonly Field[];
  /** What a query selects in place of its columns' values. */
  select?(values: readonly Sql[]): readonly Sql[];
}

/** One statement: a query, an INSERT, or a statement set. */
export function flinkStatement(roots: readonly PhysicalNode[], setting: FlinkSetting): string {
  const statements = roots.map((root) => {
    const tables = new Tables(setting.catalog);
    const writer = new Writer(
      flinkDialect(tables),
      [root],
      new Set([...sharedNodes(root)].filter((node) => !onlyReads(node))),
    );
    return root.kind === 'Sink' ? insert(root, tables, writer) : query(root, setting, writer);
  });
  return statements.length > 1 ? `EXECUTE STATEMENT SET\nBEGIN\n${statements.join(';\n')};\nEND` : statements[0];
}

/** Flink shares such a subplan by itself, and written in place it still has the table's event time within reach. */
const onlyReads = ({ kind, inputs }: PhysicalNode): boolean =>
  kind === 'TableSourceScan' || ((kind === 'Calc' || kind === 'Reference') && onlyReads(essenceOf(inputs[0])));

function insert(root: PhysicalNodeOf<'Sink'>, tables: Tables, writer: Writer): string {
  const { table, overwrite, listedFields, staticPartition } = root.target;
  const stored = writtenFields(table);
  const written = (listedFields?.map((i) => table.fields[i]) ?? stored).filter(
    ({ name }) => !staticPartition.some(([key]) => key === name),
  );
  const partition = staticPartition.map(([key, value]) => `${quoteName(key)} = ${quoteText(value)}`);
  const head = [
    `INSERT ${overwrite ? 'OVERWRITE' : 'INTO'} ${tables.nameOf(table)}`,
    partition.length > 0 && `PARTITION (${partition.join(', ')})`,
    listedFields && `(${written.map(({ name }) => quoteName(name)).join(', ')})`,
  ];
  const select = writer.select(
    writer.translate(root),
    written.map((field) => root.columns[stored.indexOf(field)]),
  );
  return laidOut(head.filter(Boolean).join(' ') + BREAK + writer.withDefinitions(select));
}

/** Rewrites change what Flink declares, as when an outer join becomes an inner one. The select list changes it back. */
function query(root: PhysicalNode, { columns: wanted, columnsOf, select }: FlinkSetting, writer: Writer): string {
  const block = writer.translate(root);
  const selecting = (values: readonly Sql[]): string => {
    const columns = values.map((_, i) => new Column(i, wanted[i]?.name ?? `extra$${i}`, wanted[i]?.type ?? NULL_TYPE));
    const scope = scopeOf(columns, (_, i) => values[i]);
    const names = columns.map(({ name }) => quoteName(name));
    return laidOut(writer.withDefinitions(writer.select({ ...block, scope }, columns, names)));
  };
  const values = root.columns.map((column) => read(block.scope, column));
  const found = columnsOf(selecting(values));
  // Flink declares some columns NOT NULL that can be NULL. Their values matter more than their types.
  const neverNull = root.logical ? notNullColumns(root.logical.inputs[0]) : ColumnSet.EMPTY;
  const declared = wanted.map((field, i) => ({
    ...field,
    nullable: field.nullable || (found[i].nullable && !neverNull.has(root.columns[i])),
  }));
  const results = values.map((value, i) => redeclared(value, found[i], declared[i]));
  return selecting(select?.(results) ?? results);
}

function redeclared(value: Sql, found: Field, { type, nullable }: Field): Sql {
  const needsCast = !sameType(found.type, type) || (isTimeAttribute(found.type) && !isTimeAttribute(type));
  // A cast would cut the text of a JSON aggregate.
  const sql = needsCast && !(sameType(type, AGGREGATED) && isCharacter(found.type)) ? cast(value, type) : value;
  if (found.nullable === nullable) return sql;
  if (nullable) return caseOf('TRUE', sql);
  const fallback = isTimeAttribute(type) ? undefined : placeholder(type);
  return fallback ? invoke('COALESCE', sql, fallback) : sql;
}
