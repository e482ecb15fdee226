import { type FileOptions, fileOptionsOf, storedFields } from '../../catalog/connectors/file-options.ts';
import type { Table } from '../../rel/table.ts';
import { isCharacter, partsOf } from '../../rel/types/families.ts';
import { type Field, rowOf, type SqlType } from '../../rel/types/type.ts';
import { unsupported } from '../../support/error.ts';
import { duckdbType, literalGlob, quoteName, quoteText, structNames } from './text.ts';

/**
 * A SELECT of a table's fields, in their order and types, written without a look at any file. A table that is not in
 * files is read by its name. The engine has its own reading, which does look, and so takes untidy files too.
 */
export function declaredRelation(table: Table): string {
  const files = table.options.get('connector') === 'filesystem' ? fileOptionsOf(table) : undefined;
  if (files && !keepsNames(rowOf(table.fields)))
    unsupported(`the table ${table.path[2]}, whose names DuckDB would mistake, in exported SQL`);
  const items = table.fields.map(({ name, type, metadata }, i) => {
    let value = quoteName(name);
    if (files && metadata)
      value = FILE_METADATA[metadata.key] ?? unsupported(`the metadata '${metadata.key}' in exported SQL`);
    if (files && table.partitionKey.includes(i)) value = `nullif(${value}, ${quoteText(files.nullPartition)})`;
    // Such a folder is named in UTC.
    if (files && table.partitionKey.includes(i) && type.kind === 'TIMESTAMP_LTZ')
      value = String.raw`regexp_replace(${value}, '(T\d+:\d+)$', '\1:00') || if(${value} LIKE '%T%', 'Z', '')`;
    return `CAST(${value} AS ${duckdbType(type)}) AS ${quoteName(name)}`;
  });
  return `SELECT ${items.join(', ')} FROM ${files ? readerOf(table, files) : quoteName(table.path[2])}`;
}

const keepsNames = (type: SqlType): boolean =>
  (type.kind !== 'ROW' || structNames(type.fields).every((name, i) => name === type.fields[i].name)) &&
  partsOf(type).every(keepsNames);

const FILE_METADATA: Readonly<Record<string, string>> = {
  'file.path': 'filename',
  'file.name': 'parse_filename(filename)',
};

function readerOf(table: Table, options: FileOptions): string {
  const { format, path, ignoreErrors } = options;
  const isPartitioned = table.partitionKey.length > 0;
  const isFile = !isPartitioned && /\.\w+$/.test(path);
  const fields = storedFields(table);
  const types = fields.map(({ name, type }) => `${quoteText(name)}: ${quoteText(duckdbType(type))}`);
  const args = [
    quoteText(
      isFile
        ? literalGlob(path)
        : `${literalGlob(path.replace(/\/$/, ''))}/${'*=*/'.repeat(table.partitionKey.length)}[!._]*`,
    ),
    isPartitioned ? 'hive_partitioning = true, hive_types_autocast = false' : 'hive_partitioning = false',
    format !== 'parquet' && `columns = {${types.join(', ')}}`,
    format === 'csv' && csvArguments(options, fields),
    format === 'json' && "format = 'newline_delimited'",
    format !== 'parquet' && ignoreErrors && 'ignore_errors = true',
  ];
  return `read_${format}(${args.filter(Boolean).join(', ')})`;
}

/** Where the table does not say, DuckDB finds the delimiter and the header. An empty string is not NULL, as in Flink. */
function csvArguments({ csv }: FileOptions, fields: readonly Field[]): string {
  const texts = fields.filter(({ type }) => isCharacter(type));
  const header = csv.header ?? (texts.length === fields.length ? false : undefined);
  return [
    csv.delimiter && `delim = ${quoteText(csv.delimiter)}`,
    header !== undefined && `header = ${header}`,
    `quote = ${quoteText(csv.quote ?? '')}, escape = ${quoteText(csv.escape ?? csv.quote ?? '')}`,
    `comment = '${csv.comments ? '#' : ''}', skip = 0`,
    csv.nullLiteral !== undefined && `nullstr = ${quoteText(csv.nullLiteral)}`,
    csv.nullLiteral === undefined &&
      texts.length > 0 &&
      `force_not_null = [${texts.map(({ name }) => quoteText(name)).join(', ')}]`,
  ]
    .filter(Boolean)
    .join(', ');
}
