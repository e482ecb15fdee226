import type { Catalog } from '../../catalog/catalog.ts';
import type {
  ColumnDefinition,
  DistributionDefinition,
  Properties,
  TableDefinition,
  ViewDefinition,
} from '../../catalog/definitions.ts';
import { formatType } from '../../rel/types/format.ts';
import { fail } from '../../support/error.ts';
import { quoteName, quoteText } from '../../support/text.ts';
import type { ShowCreate } from '../syntax/index.ts';
import { catalogNameOf, namesIn, spelling } from './names.ts';

type Line = string | undefined | false;

const nameList = (names: readonly string[]): string => `(${names.map(quoteName).join(', ')})`;
const block = (items: readonly Line[]): string =>
  `(\n${items
    .filter(Boolean)
    .map((item) => `  ${item}`)
    .join(',\n')}\n)`;
const commentClause = (comment: string | undefined): Line => comment !== undefined && `COMMENT ${quoteText(comment)}`;
const lines = (...items: Line[]): string => `${items.filter(Boolean).join('\n')}\n`;

/** A statement that would create the object again. */
export function showCreate({ object, name }: ShowCreate, catalog: Catalog): string {
  if (object === 'CATALOG') {
    const { comment, options } = catalog.catalog(catalogNameOf(name), name.span);
    return lines(`CREATE CATALOG ${quoteName(catalogNameOf(name))}`, commentClause(comment), withClause(options));
  }
  const { kind, path, temporary, definition } = catalog.relation(namesIn(name), name.span);
  if (kind !== object.toLowerCase())
    fail('INVALID', `'${spelling(name)}' is a ${kind}`, name.span, `use SHOW CREATE ${kind.toUpperCase()}`);
  const head = `CREATE ${temporary ? 'TEMPORARY ' : ''}${object} ${path.map(quoteName).join('.')}`;
  return definition.kind === 'table' ? tableText(head, definition) : viewText(head, definition);
}

export function tableText(head: string, table: TableDefinition): string {
  const { columns, watermark, primaryKey, distribution, partitionKey } = table;
  const elements = [
    ...columns.map(columnText),
    watermark && `WATERMARK FOR ${quoteName(watermark.column)} AS ${watermark.expression}`,
    primaryKey && `CONSTRAINT ${quoteName(primaryKey.name)} PRIMARY KEY ${nameList(primaryKey.columns)} NOT ENFORCED`,
  ];
  return lines(
    columns.length > 0 ? `${head} ${block(elements)}` : head,
    commentClause(table.comment),
    distribution && distributionClause(distribution),
    partitionKey.length > 0 && `PARTITIONED BY ${nameList(partitionKey)}`,
    withClause(table.options),
  );
}

function viewText(head: string, { columns, comment, query }: ViewDefinition): string {
  return lines(`${head} ${block(columns.map(({ name }) => quoteName(name)))}`, commentClause(comment), `AS ${query}`);
}

function columnText(column: ColumnDefinition): string {
  const type = column.kind !== 'computed' && formatType(column);
  return [quoteName(column.name), type, columnExtras(column), commentClause(column.comment)].filter(Boolean).join(' ');
}

/** What makes a column other than physical. */
export function columnExtras(column: ColumnDefinition): string | undefined {
  if (column.kind === 'physical') return undefined;
  if (column.kind === 'computed') return `AS ${column.expression}`;
  return `METADATA${column.key === undefined ? '' : ` FROM ${quoteText(column.key)}`}${column.virtual ? ' VIRTUAL' : ''}`;
}

function distributionClause({ algorithm, columns, buckets }: DistributionDefinition): string {
  const by = columns.length > 0 ? ` BY ${algorithm ?? ''}${nameList(columns)}` : '';
  return `DISTRIBUTED${by}${buckets === undefined ? '' : ` INTO ${buckets} BUCKETS`}`;
}

function withClause(options: Properties): Line {
  const keys = Object.keys(options).sort();
  return keys.length > 0 && `WITH ${block(keys.map((key) => `${quoteText(key)} = ${quoteText(options[key])}`))}`;
}
