import type { Catalog } from '../../catalog/catalog.ts';
import { migrateRows, migrateStatistics } from '../../catalog/migrate.ts';
import { fail } from '../../support/error.ts';
import type { BindContext } from '../bind.ts';
import type { AlterTable, Identifier, PlacedElement, TableChange } from '../syntax/index.ts';
import { checkTable } from './check-table.ts';
import { type DraftColumn, draftElements, draftOf, isColumn, type TableDraft } from './draft.ts';
import { checkDistinct, columnNamed, type Mention, namesIn, pathOf, propertiesOf, withoutKeys } from './names.ts';
import { alterPartitions } from './partitions.ts';
import { checkAlterable, renameRelation } from './relations.ts';

type SchemaChange = Exclude<TableChange, { kind: 'Rename' | 'AddPartitions' | 'DropPartitions' }>;

export function alterTable({ name, ifExists, change }: AlterTable, context: BindContext): Catalog {
  const { catalog } = context;
  if (ifExists && !catalog.findRelation(pathOf(catalog, name))) return catalog;
  const entry = catalog.table(namesIn(name), name.span);
  checkAlterable(entry, name);
  if (change.kind === 'Rename') return renameRelation(catalog, entry, change.to);
  if (change.kind === 'AddPartitions' || change.kind === 'DropPartitions')
    return catalog.with(alterPartitions(entry, change));
  const definition = checkTable(applyChange(draftOf(entry.definition), change), context);
  const oldName = (column: string): string =>
    change.kind === 'RenameColumn' && column === change.to.name ? change.column.name : column;
  return catalog.with({
    ...entry,
    definition,
    rows: migrateRows(entry, definition, oldName),
    statistics: migrateStatistics(entry, definition, oldName),
  });
}

function applyChange(table: TableDraft, change: SchemaChange): TableDraft {
  const expect = (part: unknown, what: string, present: boolean): void => {
    if (present && !part) fail('NOT_FOUND', `the table has no ${what}`, change.span);
    if (!present && part) fail('ALREADY_EXISTS', `the table already has a ${what}`, change.span, 'use MODIFY');
  };
  switch (change.kind) {
    case 'SetOptions':
      return { ...table, options: { ...table.options, ...propertiesOf(change.options) } };
    case 'ResetOptions':
      if (change.keys.includes('connector')) fail('INVALID', "the option 'connector' cannot be reset", change.span);
      return { ...table, options: withoutKeys(table.options, change.keys) };
    case 'AddElements':
    case 'ModifyElements': {
      const modify = change.kind === 'ModifyElements';
      const { columns, primaryKey, watermark } = draftElements(change.elements.map(({ element }) => element));
      if (primaryKey) expect(table.primaryKey, 'primary key', modify);
      if (watermark) expect(table.watermark, 'watermark', modify);
      checkDistinct(columns, 'the statement');
      const places = change.elements.filter(({ element }) => isColumn(element));
      return {
        ...table,
        columns: columns.reduce((all, column, i) => place(all, column, places[i], modify), table.columns),
        primaryKey: primaryKey ?? table.primaryKey,
        watermark: watermark ?? table.watermark,
      };
    }
    case 'AddDistribution':
    case 'ModifyDistribution':
      expect(table.distribution, 'distribution', change.kind === 'ModifyDistribution');
      return { ...table, distribution: change.distribution };
    case 'RenameColumn':
      return renameColumn(table, change.column, change.to);
    case 'DropColumns': {
      checkDistinct(change.columns, 'the statement');
      const dropped = change.columns.map((name) => columnNamed(table.columns, name));
      return { ...table, columns: table.columns.filter((column) => !dropped.includes(column)) };
    }
    case 'DropConstraint':
      expect(table.primaryKey?.name === change.name.name, `constraint '${change.name.name}'`, true);
      return { ...table, primaryKey: undefined };
    case 'DropPrimaryKey':
      expect(table.primaryKey, 'primary key', true);
      return { ...table, primaryKey: undefined };
    case 'DropWatermark':
      expect(table.watermark, 'watermark', true);
      return { ...table, watermark: undefined };
    case 'DropDistribution':
      expect(table.distribution, 'distribution', true);
      return { ...table, distribution: undefined };
  }
}

function place(
  columns: readonly DraftColumn[],
  column: DraftColumn,
  { first, after }: PlacedElement,
  modify: boolean,
): DraftColumn[] {
  if (!modify) checkUnused(columns, column);
  const old = modify ? columns.indexOf(columnNamed(columns, column)) : columns.length;
  const others = columns.toSpliced(old, 1);
  const index = after ? others.indexOf(columnNamed(others, after)) + 1 : first ? 0 : old;
  return others.toSpliced(index, 0, { ...column, comment: column.comment ?? columns[old]?.comment });
}

/** The primary key follows the column. Whatever else names it makes the change fail, as in Flink. */
function renameColumn(table: TableDraft, from: Identifier, to: Identifier): TableDraft {
  columnNamed(table.columns, from);
  checkUnused(table.columns, to);
  const rename = <C extends Mention>(column: C): C =>
    column.name === from.name ? { ...column, name: to.name } : column;
  const primaryKey = table.primaryKey && { ...table.primaryKey, columns: table.primaryKey.columns.map(rename) };
  return { ...table, columns: table.columns.map(rename), primaryKey };
}

function checkUnused(columns: readonly DraftColumn[], { name, span }: Mention): void {
  if (columns.some((column) => column.name === name))
    fail('ALREADY_EXISTS', `the table already has a column '${name}'`, span);
}
