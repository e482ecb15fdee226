import { DuckDBInstance } from '@duckdb/node-api';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { collectInDuckDB } from '../../../src/engines/duckdb/statistics.ts';
import * as types from '../../../src/rel/types/type.ts';
import { collectStatistics } from '../../../src/stats/collect.ts';
import { summaryOf } from '../../../src/stats/merge.ts';
import { allColumnsOf, assertWithin, rowsFrom } from '../../helpers/statistics.ts';

const connection = await (await DuckDBInstance.create()).connect();

/** Each column's type, its SQL in DuckDB, and the same value as Scoria holds it. */
const COLUMNS = [
  [types.INT, '(i % 3)::INT', (i) => i % 3],
  [types.BOOLEAN, 'nullif(i % 7, 0) > 2', (i) => (i % 7 === 0 ? null : i % 7 > 2)],
  [types.BIGINT, '9007199254740993 + 4 * i', (i) => 9007199254740993n + BigInt(4 * i)],
  [types.decimal(9, 2), '(i * 0.07 - 3)::DECIMAL(9, 2)', (i) => BigInt(i * 7 - 300)],
  [
    types.DOUBLE,
    "CASE i WHEN 0 THEN 'NaN'::DOUBLE WHEN 1 THEN NULL ELSE i / 4 END",
    (i) => (i < 2 ? [Number.NaN, null][i] : i / 4),
  ],
  [types.DATE, "DATE '1969-12-01' + i::INT", (i) => i - 31],
  [types.time(3), "TIME '00:00:00' + to_milliseconds(i * 1001)", (i) => i * 1001],
  [types.timestamp(3), 'epoch_ms(i * 1001)', (i) => BigInt(i * 1001) * 1_000_000n],
  [types.timestampLtz(0), 'to_timestamp(i)', (i) => BigInt(i) * 1_000_000_000n],
  [types.STRING, "'é''' || i % 40", (i) => `é'${i % 40}`],
  [types.STRING, 'NULL::VARCHAR', () => null],
  [types.arrayOf({ type: types.INT, nullable: true }), 'CASE WHEN i > 4 THEN [1] END', (i) => (i > 4 ? [1] : null)],
] as const;

const fields = COLUMNS.map(([type], i) => ({ name: `"; -- ${i}`, type, nullable: true }));
const relation = (rows) => `SELECT ${COLUMNS.map(([, sql]) => sql)} FROM range(${rows}) t(i)`;

/** The two collectors hash differently, so their sketches and the order of their samples differ. */
const comparable = (statistics) =>
  (statistics.partitions ?? [statistics]).map(({ values, rowCount, columns }) => [
    values,
    rowCount,
    columns
      .map(({ sketch, sample, ...rest }) => ({ ...rest, hashes: sketch?.hashes.length, sampled: sample?.points }))
      .toObject(),
  ]);

for (const [partitionKey, rows] of [
  [[], 500],
  [[0], 500],
  [[], 0],
  [[0], 0],
] as const) {
  test(`DuckDB finds what is found in memory: ${rows} rows, partitioned by [${partitionKey}]`, async () => {
    const request = allColumnsOf({ fields, partitionKey });
    const inMemory = collectStatistics(
      rowsFrom(rows, (i) => COLUMNS.map(([, , valueAt]) => valueAt(i))),
      request,
    );
    assert.equal(comparable(await collectInDuckDB(connection, relation(rows), request)), comparable(inMemory));
  });
}

const NUMBERS = ['x', 'p'].map((name) => ({ name, type: types.INT, nullable: true }));

test('the same seed gives the same sample, with the long tail in it', async () => {
  const request = allColumnsOf({ fields: NUMBERS, partitionKey: [] });
  const collect = async (seed) =>
    (
      await collectInDuckDB(connection, 'SELECT (1e7 / (i + 1))::INT, 1 FROM range(200000) t(i)', { ...request, seed })
    ).columns.get('x');
  const first = await collect(1);
  assert.equal(await collect(1), first);
  assert.not.equal((await collect(2)).sample.codes, first.sample.codes);
  assert.equal([first.sample.draw, first.sample.points.at(-1)], [{ extreme: 256, uniform: 4096 }, 1e7]);
});

test('many partitions take four queries, and leave no table behind', async () => {
  const steps = [];
  const request = allColumnsOf({ fields: NUMBERS, partitionKey: [1] });
  const sql = 'SELECT (i % 9001)::INT, (i % 300)::INT FROM range(30000) t(i)';
  const statistics = await collectInDuckDB(connection, sql, request, { onStep: (step) => steps.push(step) });
  assert.equal([steps, statistics.partitions.length], [[0, 1, 2, 3], 300]);
  assertWithin(1.05, summaryOf(statistics).columns.get('x').ndv, 9001);
  assert.equal((await connection.runAndReadAll('FROM duckdb_tables()')).getRows(), []);
});

test.run();
