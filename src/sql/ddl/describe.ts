import type { Catalog } from '../../catalog/catalog.ts';
import type { ColumnDefinition, ContainerDefinition, TableDefinition } from '../../catalog/definitions.ts';
import type { FunctionEntry, RelationEntry } from '../../catalog/entries.ts';
import { isTimestamp } from '../../rel/types/families.ts';
import { formatType } from '../../rel/types/format.ts';
import { BOOLEAN, type Field } from '../../rel/types/type.ts';
import type { Row } from '../../rel/values/value.ts';
import type { Describe } from '../syntax/index.ts';
import { noSuchFunction } from './functions.ts';
import { type Listing, textColumns } from './listing.ts';
import { catalogNameOf, databasePathOf, namesIn } from './names.ts';
import { columnExtras } from './show-create.ts';

export function describe({ object, name, extended }: Describe, catalog: Catalog): Listing {
  switch (object) {
    case 'TABLE':
      return describeRelation(catalog.relation(namesIn(name), name.span));
    case 'FUNCTION':
      return describeFunction(catalog.findFunction(namesIn(name)) ?? noSuchFunction(catalog, name));
    case 'DATABASE': {
      const path = databasePathOf(catalog, name);
      return describeContainer([['name', path[1]]], catalog.database(path, name.span), extended);
    }
    case 'CATALOG': {
      const found = catalog.catalog(catalogNameOf(name), name.span);
      const { type, ...options } = found.options;
      return describeContainer(
        [
          ['name', catalogNameOf(name)],
          ['type', type],
        ],
        { ...found, options },
        extended,
      );
    }
  }
}

export function describeRelation({ definition }: RelationEntry): Listing {
  const rows =
    definition.kind === 'table'
      ? definition.columns.map((column) => describeColumn(column, definition))
      : definition.columns.map((field) => [...describeField(field), null, null, null, null]);
  const columns = [
    ...textColumns('name', 'type'),
    { name: 'null', type: BOOLEAN, nullable: true },
    ...textColumns('key', 'extras', 'watermark', 'comment'),
  ];
  const commented = rows.some((row) => row.at(-1) !== null);
  return commented ? { columns, rows } : { columns: columns.slice(0, -1), rows: rows.map((row) => row.slice(0, -1)) };
}

const describeField = ({ name, type, nullable }: Field): Row => [name, formatType({ type, nullable: true }), nullable];

function describeColumn(column: ColumnDefinition, { primaryKey, watermark }: TableDefinition): Row {
  const isEventTime = watermark?.column === column.name;
  const { type } = column;
  return [
    ...describeField(
      isEventTime && isTimestamp(type) ? { ...column, type: { ...type, attribute: 'ROWTIME' } } : column,
    ),
    primaryKey?.columns.includes(column.name) ? `PRI(${primaryKey.columns.join(', ')})` : null,
    columnExtras(column) ?? null,
    isEventTime ? watermark.expression : null,
    column.comment ?? null,
  ];
}

const information = (rows: readonly Row[]): Listing => ({ columns: textColumns('info name', 'info value'), rows });

function describeFunction({ temporary, definition }: FunctionEntry): Listing {
  return information([
    ['is temporary', String(temporary)],
    ['class name', definition.className],
    ['function language', definition.language],
    ['resource uris', `[${definition.resources.join(', ')}]`],
  ]);
}

function describeContainer(
  first: readonly Row[],
  { comment, options }: ContainerDefinition,
  extended: boolean,
): Listing {
  const details = extended ? Object.keys(options).sort() : [];
  return information([
    ...first,
    ['comment', comment ?? null],
    ...details.map((key) => [`option:${key}`, options[key]]),
  ]);
}
