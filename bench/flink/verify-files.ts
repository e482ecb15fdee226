// Files pass between Flink and Scoria, in both directions. The gateway must share this machine's disk and time zone.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { deflateSync, gzipSync } from 'node:zlib';
import { TableEnvironment } from 'scoria';
import { duckdb } from 'scoria/duckdb';
import { flink } from 'scoria/flink';
import { runChecks } from './report.ts';

/** A column's type, and a value for each row. A value is cast to the type. */
type Column = readonly [type: string, ...values: string[]];

const at = (...texts: string[]): string[] => texts.map((text) => `TIMESTAMP '${text}'`);

const SIMPLE: Readonly<Record<string, Column>> = {
  flag: ['BOOLEAN', 'TRUE', 'FALSE'],
  tiny: ['TINYINT', '-128', '127'],
  whole: ['BIGINT', '-9223372036854775807', '0'],
  single: ['FLOAT', '1.5e10', '0.1'],
  wide: ['DOUBLE', '1e-7', '-1.234'],
  rate: ['DECIMAL(2, 2)', '0.25', '-0.5'],
  price: ['DECIMAL(12, 2)', '100', '1234.5'],
  huge: ['DECIMAL(38, 10)', '1234567890123456789012345678.0123456789', '-0.0000000001'],
  word: ['STRING', `'a, "b"; é\\/=%'`, "'word'"],
  WORD: ['STRING', "' x '", "''"],
  octets: ['BYTES', "x'41ff00'", "x'00'"],
  born: ['DATE', "DATE '1969-12-31'", "DATE '9999-12-31'"],
  clock: ['TIME', "TIME '00:00:00'", "TIME '23:59:59'"],
  seconds: ['TIMESTAMP(0)', ...at('2024-11-03 01:30:00', '2024-07-01 10:00:00')],
  millis: ['TIMESTAMP(3)', ...at('2024-01-15 10:00:01.12', '9999-12-31 23:59:59.999')],
  nanos: ['TIMESTAMP(9)', ...at('2024-03-15 10:00:00.123456789', '1970-01-02 00:00:00.000000001')],
  early: ['TIMESTAMP(6)', ...at('1900-01-01 00:00:00', '1850-06-01 12:00:00')],
  julian: ['TIMESTAMP(6)', ...at('0001-01-01 00:00:00', '1500-03-01 12:00:00')],
  instant: ['TIMESTAMP_LTZ(6)', ...at('2024-03-15 10:00:00.123456', '2024-12-31 23:59:59')],
};

const FLAT: Readonly<Record<string, Column>> = {
  numbers: ['ARRAY<INT>', 'ARRAY[1, 2]', 'ARRAY[3]'],
  pair: ['ROW<id INT, ID STRING>', "ROW(1, 'a b')", "ROW(2, 'c')"],
};

const FLAT_TIMES: Readonly<Record<string, Column>> = {
  moments: [
    'ARRAY<TIMESTAMP(9)>',
    `ARRAY[${at('2024-03-15 10:00:00.123456789')}]`,
    `ARRAY[${at('2024-01-01 00:00:00')}]`,
  ],
  visit: [
    'ROW<clock TIME, seen TIMESTAMP(3)>',
    ...at('2024-03-15 10:00:00.5', '2000-01-01 00:00:00').map((seen) => `ROW(TIME '10:00:00', ${seen})`),
  ],
};

const DEEP: Readonly<Record<string, Column>> = {
  lists: ['MAP<STRING, ARRAY<INT>>', "MAP['a', ARRAY[1, CAST(NULL AS INT)]]", "MAP['b', ARRAY[2]]"],
};

/** Flink cannot read these from its own Parquet files, but it can from Scoria's. */
const BEFORE_1970: Readonly<Record<string, Column>> = {
  fraction: ['TIMESTAMP(9)', ...at('1969-07-20 20:17:40.123456789', '1950-01-01 23:59:59.5')],
};

/** Of these Flink reads the folders. The others, and those of NULL, it only writes. */
const READABLE_KEYS = ['flag', 'tiny', 'wide', 'word', 'born', 'seconds', 'millis', 'nanos'];
const OTHER_KEYS = ['price', 'clock', 'instant'];
const picked = (names: string[]): Record<string, Column> =>
  Object.fromEntries(names.map((name) => [name, SIMPLE[name]]));

interface Case {
  readonly columns: Readonly<Record<string, Column>>;
  readonly options: Readonly<Record<string, string>>;
  readonly hasNulls?: boolean;
  readonly key?: readonly string[];
  /** Flink cannot read what either writes. */
  readonly isOneWay?: boolean;
}

const ALL = { ...SIMPLE, ...FLAT, ...FLAT_TIMES, ...DEEP };
const parquet = (columns: Case['columns'], options = {}): Case => ({
  columns,
  options: { format: 'parquet', ...options },
  hasNulls: true,
});
const partitioned = (format: string, key: string[]): Case => ({
  columns: picked(['whole', ...key]),
  options: { format },
  key,
});

// Flink reads NULL from CSV only as a null literal, and never for a ROW.
const CASES: Readonly<Record<string, Case>> = {
  csv: { columns: { ...SIMPLE, ...FLAT, ...FLAT_TIMES }, options: { format: 'csv' } },
  'csv with options': {
    columns: SIMPLE,
    options: {
      format: 'csv',
      'csv.field-delimiter': ';',
      'csv.escape-character': '\\',
      'csv.null-literal': 'n/a',
      'csv.array-element-delimiter': '|',
    },
    hasNulls: true,
  },
  json: { columns: ALL, options: { format: 'json' }, hasNulls: true },
  'json in ISO-8601': { columns: ALL, options: { format: 'json', 'json.timestamp-format.standard': 'ISO-8601' } },
  parquet: parquet(ALL),
  'parquet before 1970': parquet(BEFORE_1970),
  'parquet in UTC': parquet(
    { ...ALL, ...BEFORE_1970 },
    { 'parquet.utc-timezone': 'true', 'parquet.compression': 'GZIP' },
  ),
  'parquet with INT64': parquet(picked(['seconds', 'millis', 'early', 'julian', 'instant']), {
    'parquet.write.int64.timestamp': 'true',
    'parquet.timestamp.time.unit': 'micros',
    'parquet.compression': 'ZSTD',
  }),
  'partitions of json': partitioned('json', READABLE_KEYS),
  'partitions of parquet': partitioned('parquet', READABLE_KEYS),
  'partitions that Flink only writes': { ...partitioned('json', OTHER_KEYS), hasNulls: true, isOneWay: true },
};

const COMPRESSORS: Readonly<Record<string, (text: string) => Uint8Array>> = {
  gz: gzipSync,
  gzip: gzipSync,
  deflate: deflateSync,
  bz2: (input) => execFileSync('bzip2', { input }),
};

const listed = (options: Case['options']): string =>
  Object.entries(options)
    .map(([key, value]) => `'${key}' = '${value}'`)
    .join(', ');

function valuesOf({ columns, hasNulls }: Case): string {
  const rows = [1, 2, ...(hasNulls ? [3] : [])].map((row) =>
    Object.values(columns).map((column) => `CAST(${column[row] ?? 'NULL'} AS ${column[0]})`),
  );
  return rows.map((row) => `SELECT ${row.join(', ')}`).join(' UNION ALL ');
}

export async function verifyFiles(gateway: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-files-'));
  const [here, there] = [duckdb(), flink({ gateway })].map((engine) =>
    TableEnvironment.create({ mode: 'batch', engine }),
  );
  const bagOf = (rows: readonly unknown[]): string[] => rows.map((row) => inspect(row, { depth: null })).sort();

  async function run(env: TableEnvironment, table: string, sql: string): Promise<string[]> {
    const results = await env
      .fork()
      .executeScript(`SET 'table.local-time-zone' = 'Asia/Tokyo'; CREATE TABLE t ${table}; ${sql}`);
    return bagOf(results[2].rows);
  }

  async function pass(name: string, each: Case, writer: TableEnvironment, reader: TableEnvironment): Promise<void> {
    const columns = `(${Object.entries(each.columns).map(([column, [type]]) => `${column} ${type}`)})`;
    const options = listed({ connector: 'filesystem', path: join(folder, name), ...each.options });
    const table = `${columns} ${each.key ? `PARTITIONED BY (${each.key})` : ''} WITH (${options})`;
    await run(writer, table, `INSERT INTO t ${valuesOf(each)}`);
    const [, , , { rows }] = await TableEnvironment.create({ mode: 'batch' }).executeScript(
      `SET 'table.local-time-zone' = 'Asia/Tokyo'; CREATE TABLE t ${columns}; INSERT INTO t ${valuesOf(each)}; SELECT * FROM t`,
    );
    assert.deepEqual(await run(reader, table, 'SELECT * FROM t'), bagOf(rows));
  }

  async function readCompressed(): Promise<void> {
    const path = join(folder, 'compressed');
    mkdirSync(path);
    for (const [ending, compress] of Object.entries(COMPRESSORS))
      writeFileSync(join(path, `rows.${ending}`), compress(`1,${ending}\n2,${ending}\n`));
    const table = `(n INT, s STRING) WITH (${listed({ connector: 'filesystem', path, format: 'csv' })})`;
    assert.deepEqual(await run(here, table, 'SELECT * FROM t'), await run(there, table, 'SELECT * FROM t'));
  }

  const checks: [string, () => Promise<void>][] = [['compressed text', readCompressed]];
  for (const [name, each] of Object.entries(CASES)) {
    checks.push([`${name}, from Flink`, () => pass(`${name} in`, each, there, here)]);
    if (!each.isOneWay) checks.push([`${name}, to Flink`, () => pass(`${name} out`, each, here, there)]);
  }
  try {
    await runChecks(`files in the zone ${new Intl.DateTimeFormat().resolvedOptions().timeZone}`, checks);
  } finally {
    await Promise.all([here.close(), there.close()]);
    rmSync(folder, { recursive: true });
  }
}
