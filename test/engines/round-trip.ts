// Tables of any schema, format and options, with rows of edge values.
import fc from 'fast-check';

const quoted = (name: string) => `\`${name.replaceAll('`', '``')}\``;
const oneOf = <T>(...items: T[]) => fc.constantFrom(...items);
const mostly = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight = 4) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

const NAMES = [
  ...['a', 'A', 'b', 'id', 'ID', 'ID_1', '__proto__', 'constructor', 'f0', 'c0', 'line', 'file_index', 'filename'],
  ...['element', 'list', 'key', 'a b', ' a', 'a,b', 'a.b', 'a, b', '"', "'", '`', 'a\tb', 'é', 'É', '😀', '1', '#'],
  ...['_a', '.a', '_a=b', 'a/b', '%41', '\\', '*', '$', 'a\0'],
];

const PIECES = [
  ...['a', 'A', 'id', 'n/a', 'null', '1', '1,234', '0.5', ' ', '\t', '\n', '\r', '\r\n', ',', ';', '|', '"', "'"],
  ...['\\', '\\N', '#', '\0', '\ufeff', '\ufdd0', '\ufffd', '\u00a0', '\u2028', 'é', '😀', '%41', '/', '=', '..'],
  ...['sep=;', '{', '1234567890123456789', '__DEFAULT_PARTITION__', '__HIVE_DEFAULT_PARTITION__', '__proto__'],
];
const text = fc.array(oneOf(...PIECES), { maxLength: 3 }).map((pieces) => pieces.join(''));

/** A type as SQL spells it, and its values as a program gives them. */
interface Kind {
  readonly sql: string;
  readonly value: fc.Arbitrary<unknown>;
}

const kind = (sql: string, value: fc.Arbitrary<unknown>) => ({ sql, value });
const integer = (sql: string, bits: bigint) =>
  kind(sql, oneOf(0n, -1n, 1234n % 2n ** (bits - 1n), 2n ** (bits - 1n) - 1n, -(2n ** (bits - 1n))));
const FLOATS = [0, -0, 1.234, 1e-7, 1e21, 0.1, 100, Number.NaN, Infinity, -Infinity];

const decimal = oneOf([1, 0], [1, 1], [2, 2], [5, 3], [15, 15], [15, 2], [18, 4], [19, 0], [38, 38], [38, 10]).map(
  ([precision, scale]) => {
    const most = 10n ** BigInt(precision) - 1n;
    const unscaled = mostly(oneOf(0n, 1n, -1n, most, -most, 1000n % most), fc.bigInt(-most, most));
    return kind(
      `DECIMAL(${precision}, ${scale})`,
      unscaled.map((digits) => `${digits}e-${scale}`),
    );
  },
);

const DAYS = ['1678-01-01', '1900-01-01', '1969-12-31', '1970-01-01', '2024-03-10', '2024-11-03', '2261-12-31'];
const FAR_DAYS = ['0000-01-01', '0001-01-01', '1500-02-28', '1500-03-01', '1582-10-10', '1582-10-15', '9999-12-31'];
const CLOCKS = ['00:00:00', '01:30:00', '02:30:00', '03:00:00.5', '12:00:01.000001', '23:59:59.999999999'];

/** DuckDB holds nanoseconds only for nearer years, and never for a TIMESTAMP_LTZ. */
const moment = (type: string, precision: number) =>
  kind(
    `${type}(${precision})`,
    fc.tuple(oneOf(...DAYS, ...(precision > 6 ? [] : FAR_DAYS)), oneOf(...CLOCKS)).map((parts) => parts.join(' ')),
  );

const simple: fc.Arbitrary<Kind> = fc.oneof(
  fc.constant(kind('STRING', text)),
  fc.constant(kind('STRING', mostly(oneOf(...NAMES), text))),
  decimal,
  oneOf(0, 3, 6, 7, 9).map((precision) => moment('TIMESTAMP', precision)),
  oneOf(
    kind('BOOLEAN', fc.boolean()),
    integer('TINYINT', 8n),
    integer('SMALLINT', 16n),
    integer('INT', 32n),
    integer('BIGINT', 64n),
    kind('FLOAT', mostly(oneOf(...FLOATS, 3.4028235e38, 1.4e-45), fc.float(), 1)),
    kind('DOUBLE', mostly(oneOf(...FLOATS, Number.MAX_VALUE, Number.MIN_VALUE), fc.double(), 1)),
  ),
  oneOf(
    kind('CHAR(2)', oneOf('a ', '  ', 'é"')),
    kind('BYTES', fc.uint8Array({ maxLength: 4 })),
    kind('DATE', oneOf(...DAYS, ...FAR_DAYS)),
    kind('TIME(0)', oneOf(...CLOCKS)),
    kind('TIME(3)', oneOf(...CLOCKS)),
    ...[0, 3, 6].map((precision) => moment('TIMESTAMP_LTZ', precision)),
  ),
);

const orNull = ({ value }: Kind) => fc.option(value, { freq: 5 });

const fieldsOf = (types: fc.Arbitrary<Kind>, maxLength: number) =>
  fc.uniqueArray(fc.tuple(mostly(oneOf(...NAMES), oneOf(...NAMES.slice(0, 6)), 2), types), {
    minLength: 1,
    maxLength,
    selector: ([name]) => name,
  });

const declared = (fields: readonly (readonly [string, Kind])[]) =>
  fields.map(([name, { sql }]) => `${quoted(name)} ${sql}`).join(', ');

function nested(depth: number, hasMaps: boolean): fc.Arbitrary<Kind> {
  if (depth === 0) return simple;
  const inner = nested(depth - 1, hasMaps);
  const entries = (key: Kind, value: fc.Arbitrary<unknown>) =>
    fc.array(fc.tuple(key.value, value), { maxLength: 2 }).map((pairs) => new Map(pairs));
  const maps = [
    fc.tuple(simple, inner).map(([key, item]) => kind(`MAP<${key.sql}, ${item.sql}>`, entries(key, orNull(item)))),
    simple.map((key) => kind(`MULTISET<${key.sql}>`, entries(key, oneOf(1, 3)))),
  ];
  const constructed = fc.oneof(
    inner.map((item) => kind(`ARRAY<${item.sql}>`, fc.array(orNull(item), { maxLength: 3 }))),
    fieldsOf(inner, 3).map((fields) =>
      kind(`ROW<${declared(fields)}>`, fc.tuple(...fields.map(([, field]) => orNull(field)))),
    ),
    ...(hasMaps ? maps : []),
  );
  return mostly(simple, constructed, hasMaps ? 1 : 4);
}

const FLAG = ['true', 'false'];
const COMMON_OPTIONS = {
  'partition.default-name': ['', 'a', '0', 'a/b'],
  'source.path.regex-pattern': ['.*', '.*/part-.*', '.*/data.*'],
};
const TEXT_OPTIONS = { 'scoria.decimal-mark': ['.', ','], 'scoria.date-order': ['DMY'] };
const OPTIONS: Record<string, Record<string, string[]>> = {
  csv: {
    ...TEXT_OPTIONS,
    'scoria.header': ['true', 'true', 'false'],
    'csv.field-delimiter': [';', '\\t', ' ', '|', '.', '1', '-', 'a', 'é', '#', '\\u0001'],
    'csv.quote-character': ["'", '|', 'é', ' '],
    'csv.disable-quote-character': FLAG,
    'csv.escape-character': ['\\', '"', '/'],
    'csv.allow-comments': FLAG,
    'csv.ignore-parse-errors': FLAG,
    'csv.null-literal': ['', 'n/a', '\\N', 'null', '0', ' ', 'a,b', '"'],
    'csv.array-element-delimiter': [',', '|', ' '],
  },
  json: {
    ...TEXT_OPTIONS,
    'json.fail-on-missing-field': FLAG,
    'json.ignore-parse-errors': FLAG,
    'json.encode.ignore-null-fields': FLAG,
    'json.timestamp-format.standard': ['SQL', 'ISO-8601'],
  },
  parquet: {
    'parquet.utc-timezone': FLAG,
    'parquet.write.int64.timestamp': FLAG,
    'parquet.compression': ['GZIP', 'ZSTD', 'UNCOMPRESSED'],
  },
};

const optionsOf = (format: string) =>
  fc
    .tuple(
      ...Object.entries({ ...COMMON_OPTIONS, ...OPTIONS[format] }).map(([key, values]) =>
        mostly(
          fc.constant([]),
          oneOf(...values).map((value) => [[key, value]]),
        ),
      ),
    )
    .map((pairs): Record<string, string> => Object.fromEntries(pairs.flat()));

export const tablesIn = (format: string) =>
  fieldsOf(nested(format === 'csv' ? 1 : 2, format !== 'csv'), 4).chain((fields) => {
    const keys = fields.slice(1).filter(([, { sql }]) => !/<|BYTES/.test(sql));
    const row = fc.tuple(...fields.map(([, field]) => orNull(field)));
    const spellsNames = fc.tuple(
      ...fields.map(([name, field]) => (field.sql === 'STRING' ? fc.constant(name) : orNull(field))),
    );
    return fc.record({
      columns: fc.constant(declared(fields)),
      types: fc.constant(fields.map(([, { sql }]) => sql)),
      key: mostly(fc.constant([]), fc.shuffledSubarray(keys.map(([name]) => quoted(name))), 1),
      options: optionsOf(format),
      /** The name of a table that is one file. */
      file: mostly(fc.constant(undefined), oneOf('data', 'data.gz', 'data.deflate')),
      rows: fc.array(mostly(row, spellsNames), { maxLength: 4 }),
      machineZone: oneOf('UTC', 'America/New_York', 'Asia/Kolkata'),
      sessionZone: oneOf('UTC', 'America/New_York'),
    });
  });
