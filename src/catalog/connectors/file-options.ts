import type { OptionType } from '../../options/option.ts';
import { flag, oneOf } from '../../options/types.ts';
import { qualifiedName, type Table, type TableField } from '../../rel/table.ts';
import { fail, unsupported } from '../../support/error.ts';
import { hideInOption } from '../../support/secrets.ts';
import { didYouMean } from '../../support/suggest.ts';
import { optional, required } from './connector.ts';

export type DateOrder = 'DMY' | 'MDY';
export type DecimalMark = '.' | ',';

/** How a `filesystem` table's rows are kept. What is undefined is to be found from each file. */
export interface FileOptions {
  readonly format: 'csv' | 'json' | 'parquet';
  /** Without the `file:` of a URL. */
  readonly path: string;
  readonly pathPattern?: RegExp;
  /** What a folder's name says for NULL. */
  readonly nullPartition: string;
  readonly encoding?: string;
  readonly dateOrder?: DateOrder;
  readonly decimalMark?: DecimalMark;
  readonly ignoreErrors: boolean;
  readonly csv: CsvOptions;
  readonly json: JsonOptions;
  readonly parquet: ParquetOptions;
}

export interface CsvOptions {
  readonly delimiter?: string;
  readonly header?: boolean;
  readonly quote?: string;
  readonly escape?: string;
  readonly comments: boolean;
  readonly nullLiteral?: string;
  readonly elementDelimiter: string;
}

interface JsonOptions {
  readonly failOnMissingField: boolean;
  readonly isoTimestamps: boolean;
  readonly omitNulls: boolean;
}

interface ParquetOptions {
  /** Timestamps are stored as they are, and not moved from the machine's zone to UTC. */
  readonly utcTimezone: boolean;
  readonly int64Timestamps: boolean;
  readonly compression?: string;
}

export const DEFAULT_PARTITION = '__DEFAULT_PARTITION__';

const FORMAT_KEYS = {
  csv: [
    'field-delimiter',
    'quote-character',
    'disable-quote-character',
    'escape-character',
    'allow-comments',
    'ignore-parse-errors',
    'null-literal',
    'array-element-delimiter',
    'write-bigdecimal-in-scientific-notation',
  ],
  json: [
    'fail-on-missing-field',
    'ignore-parse-errors',
    'timestamp-format.standard',
    'encode.ignore-null-fields',
    'encode.decimal-as-plain-number',
    'map-null-key.mode',
    'map-null-key.literal',
    'decode.json-parser.enabled',
  ],
};

const encodingName: OptionType<string> = {
  expected: "an encoding such as 'windows-1252'",
  parse(text) {
    try {
      return new TextDecoder(text.replace(/^cp932$/i, 'shift_jis').replace(/^cp949$/i, 'euc-kr')).encoding;
    } catch {
      return undefined;
    }
  },
};

const wholeMatch: OptionType<RegExp> = {
  expected: 'a regular expression',
  parse(text) {
    try {
      return new RegExp(`^(?:${text})$`);
    } catch {
      return undefined;
    }
  },
};

export function fileOptionsOf(declared: Table): FileOptions {
  const table = { ...declared, batch: true };
  const isOn = (key: string): boolean => optional(table, key, flag) ?? false;
  const format = formatOf(table, required(table, 'format'));
  return {
    format,
    path: localPath(required(table, 'path')),
    pathPattern: optional(table, 'source.path.regex-pattern', wholeMatch),
    nullPartition: table.options.get('partition.default-name') ?? DEFAULT_PARTITION,
    encoding: optional(table, 'scoria.encoding', encodingName),
    dateOrder: optional(table, 'scoria.date-order', oneOf('DMY', 'MDY')),
    decimalMark: optional(table, 'scoria.decimal-mark', oneOf('.', ',')),
    ignoreErrors: isOn(`${format}.ignore-parse-errors`),
    csv: {
      delimiter: character(table, 'csv.field-delimiter'),
      header: optional(table, 'scoria.header', flag),
      quote: isOn('csv.disable-quote-character') ? undefined : (character(table, 'csv.quote-character') ?? '"'),
      escape: character(table, 'csv.escape-character'),
      comments: isOn('csv.allow-comments'),
      nullLiteral: table.options.get('csv.null-literal'),
      elementDelimiter: character(table, 'csv.array-element-delimiter') ?? ';',
    },
    json: {
      failOnMissingField: isOn('json.fail-on-missing-field'),
      isoTimestamps: optional(table, 'json.timestamp-format.standard', oneOf('SQL', 'ISO-8601')) === 'ISO-8601',
      omitNulls: isOn('json.encode.ignore-null-fields'),
    },
    parquet: {
      utcTimezone: isOn('parquet.utc-timezone'),
      int64Timestamps: isOn('parquet.write.int64.timestamp'),
      compression: table.options.get('parquet.compression')?.toLowerCase(),
    },
  };
}

/** The fields that the files themselves hold: the others come from a file's path or metadata. */
export const storedFields = ({ fields, partitionKey }: Table): TableField[] =>
  fields.filter((field, i) => !field.metadata && !partitionKey.includes(i));

function formatOf({ options, path }: Table, format: string): FileOptions['format'] {
  if (format === 'parquet') return format;
  if (format !== 'csv' && format !== 'json') {
    unsupported(
      `the format '${format}' of ${qualifiedName(path)}`,
      undefined,
      'DuckDB reads and writes csv, json and parquet',
    );
  }
  const known = FORMAT_KEYS[format].map((key) => `${format}.${key}`);
  for (const key of options.keys()) {
    if (!key.startsWith(`${format}.`) || known.includes(key)) continue;
    fail('INVALID_OPTION', `the ${format} format has no option '${key}'`, undefined, didYouMean(key, known));
  }
  return format;
}

function localPath(path: string): string {
  const [, local] = /^file:(?:\/\/(?:localhost)?(?=\/))?(.*)$/is.exec(path) ?? [];
  if (local !== undefined) return unescapePath(local).replace(/^\/(?=[a-z]:)/i, '');
  if (/^[a-z][\w+.-]+:\/\//i.test(path))
    unsupported(`the path '${hideInOption('path', path)}'`, undefined, 'DuckDB is given local files only');
  return path === '' ? fail('INVALID_OPTION', "the option 'path' is empty") : path;
}

/** Undoes `%XX`. Flink and Hive escape single characters, and other writers each byte of UTF-8. */
export function unescapePath(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes.replace(/%(..)/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    }
  });
}

/** One character, which may be written as `\t` or `\u0001`. */
function character({ options }: Table, key: string): string | undefined {
  const written = options.get(key);
  const text = written?.replace(/^\\(?:t|u([0-9a-f]{4}))$/i, (_, hex) =>
    String.fromCharCode(hex ? Number.parseInt(hex, 16) : 9),
  );
  if (text === undefined || /^[^\r\n]$/.test(text)) return text;
  return fail('INVALID_OPTION', `'${key}' takes one character, not '${written}'`);
}
