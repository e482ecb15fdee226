// What `npm run verify:flink -- --only files` checks against Flink itself.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import * as assert from 'uvu/assert';
import { errorOf } from '../helpers/environment.ts';
import { fileSuite, inMachineZone } from '../helpers/files.ts';

const { test, project } = fileSuite('files as Flink has them');

const fixture = (name: string) => readFileSync(new URL(`fixtures/parquet/${name}.parquet`, import.meta.url));
const FLINKS = 'part-1ad94408-ed0f-4d42-ab5e-dff5082f876f-task-0-file-0';
const NEW_YORK = 'America/New_York';

async function inDuckDB(sql: string) {
  const instance = await DuckDBInstance.create();
  const rows = (await (await instance.connect()).runAndReadAll(sql)).getRows();
  instance.closeSync();
  return rows.map((row) => row.join(' '));
}

test("Flink's Parquet timestamps are read in the machine's zone, to the nanosecond", async () => {
  const { create, rows } = project({ t: fixture('flink-in-new-york') });
  await create(
    't (ID INT, id INT, seen TIMESTAMP(9), noted TIMESTAMP_LTZ(3), clock TIME, r ROW<X INT, x TIMESTAMP(0)>)',
    't',
    'parquet',
  );
  await create('coarse (seen TIMESTAMP(3))', 't', 'parquet');
  await create('utc (id INT, seen TIMESTAMP(7))', 't', 'parquet', { 'parquet.utc-timezone': 'true' });
  await inMachineZone(NEW_YORK, async () => {
    assert.equal(await rows('SELECT * FROM t'), [
      [
        -1,
        1,
        '2024-07-01 10:00:00.123456789',
        '2024-01-01 10:00:00.500',
        '10:30:00',
        { X: 5, x: '0001-01-01 00:00:00' },
      ],
      [-2, 2, '1969-07-20 20:17:40.123456789', null, '00:00:00', { X: 6, x: '1850-06-01 12:00:00' }],
    ]);
    assert.equal(await rows('SELECT * FROM coarse'), [['2024-07-01 10:00:00.123'], ['1969-07-20 20:17:40.123']]);
    assert.equal(await rows('SELECT seen FROM utc WHERE id = 1'), [['2024-07-01 14:00:00.1234567']]);
  });
});

test('Parquet is written with the names, types and instants that Flink reads', async () => {
  const { create, rows, folder } = project({ t: '' });
  await create('t (seen TIMESTAMP(3), SEEN ARRAY<TIMESTAMP(3)>, clock TIME)', 't', 'parquet');
  const insert = (seen: string) =>
    rows(`INSERT OVERWRITE t VALUES (TIMESTAMP '${seen}', ARRAY[TIMESTAMP '${seen}'], TIME '10:30:00')`);
  await inMachineZone(NEW_YORK, async () => {
    const skipped = '2024-03-10 02:30:00.000';
    await insert(skipped);
    assert.equal(await rows('SELECT seen, SEEN FROM t'), [[skipped, [skipped]]]);
    await insert('2024-07-01 10:00:00');
  });
  const file = `'${join(folder, 't')}'`;
  assert.equal(await inDuckDB(`SELECT path_in_schema, type FROM parquet_metadata(${file})`), [
    'seen INT64',
    'SEEN, list, element INT96',
    'clock INT32',
  ]);
  assert.equal(await inDuckDB(`SELECT make_timestamp(epoch_us(a)), b[1], c FROM read_parquet(${file}) AS t(a, b, c)`), [
    '2024-07-01 14:00:00 2024-07-01 14:00:00 10:30:00',
  ]);
  assert.equal(await inMachineZone('Asia/Tokyo', () => rows('SELECT seen FROM t')), [['2024-07-01 10:00:00.000']]);
});

test('Parquet of the first release, and of other writers, is not moved', async () => {
  const { create, rows, folder } = project({ 't/a': fixture('scoria-v1') });
  await inDuckDB(
    `COPY (SELECT TIMESTAMP '2024-01-01 00:00:00' AS Seen, 2::BIGINT AS id) TO '${folder}/t/b' (FORMAT parquet)`,
  );
  await create('t (id INT, ID INT, seen TIMESTAMP(9), clock TIME)', 't', 'parquet');
  assert.equal(await inMachineZone(NEW_YORK, () => rows('SELECT * FROM t ORDER BY id')), [
    [1, -1, '2024-07-01 10:00:00.123456789', '10:30:00'],
    [2, null, '2024-01-01 00:00:00.000000000', null],
  ]);
});

test('the fractions that the first release wrote in JSON are read', async () => {
  const { create, rows } = project({ t: '{"a":.25,"b":[-.12345678901234567890],"s":":.5"}\n' });
  await create('t (a DECIMAL(2, 2), b ARRAY<DECIMAL(20, 20)>, s STRING)', 't', 'json');
  assert.equal(await rows('SELECT * FROM t'), [['0.25', ['-0.12345678901234567890'], ':.5']]);
});

test('exported SQL reads the folders of times, and refuses names that DuckDB would mistake', async () => {
  const { create, rows, env } = project();
  await create('t (n INT, p TIMESTAMP_LTZ(3), q TIMESTAMP(3)) PARTITIONED BY (p, q)', 't', 'json');
  await create('u (r ROW<id INT, ID INT>)', 't', 'json');
  await rows("INSERT INTO t SELECT 1, x, x FROM (VALUES (TIMESTAMP '2024-01-01 10:00:00')) AS v (x)");
  const sql = env.planSql('SELECT p, q FROM t').toSql('duckdb');
  const read = `SET TimeZone = 'Asia/Tokyo'; SELECT make_timestamp(epoch_us(p)), q FROM (${sql})`;
  assert.equal(await inDuckDB(read), ['2024-01-01 10:00:00 2024-01-01 10:00:00']);
  assert.is((await errorOf(() => env.planSql('SELECT * FROM u').toSql('duckdb'))).code, 'UNSUPPORTED');
});

for (const [type, literal, written, others] of [
  ['BOOLEAN', 'TRUE', 'true', ['TRUE']],
  ['DATE', "DATE '2024-03-15'", '2024-03-15', ['19797']],
  ['TIME', "TIME '10:00:00'", '10%3A00%3A00', ['36000000']],
  ['TIMESTAMP(3)', "TIMESTAMP '2024-03-15 10:00:00'", '2024-03-15T10%3A00', ['2024-03-15 10%3A00%3A00.000']],
  ['TIMESTAMP(9)', "TIMESTAMP '2024-03-15 10:00:00.12'", '2024-03-15T10%3A00%3A00.120', []],
  ['TIMESTAMP_LTZ(0)', "TIMESTAMP '2024-03-15 10:00:01'", '2024-03-15T01%3A00%3A01', ['2024-03-15 10%3A00%3A01']],
] as const) {
  test(`the folders of a ${type} partition, however spelt, are one`, async () => {
    const { create, rows, listing } = project(
      Object.fromEntries(others.map((text) => [`t/p=${text}/${FLINKS}`, '1\n'])),
    );
    await create(`t (n INT, p ${type}) PARTITIONED BY (p)`, 't', 'csv');
    await rows(`SET 'table.local-time-zone' = 'Asia/Tokyo'; INSERT INTO t VALUES (2, ${literal})`);
    assert.ok(listing().includes(`t/p=${written}`));
    assert.equal(await rows(`SELECT COUNT(*) FROM t WHERE p = CAST(${literal} AS ${type})`), [
      [BigInt(others.length + 1)],
    ]);
    assert.equal(await rows(`INSERT OVERWRITE t VALUES (3, ${literal}); SELECT n FROM t`), [[3]]);
  });
}

test("a number is a date only in the name of Flink's folder", async () => {
  const { create, rows } = project({ 't/p=202403/rows.csv': '1\n' });
  await create('t (n INT, p DATE) PARTITIONED BY (p)', 't', 'csv');
  assert.is((await errorOf(() => rows('SELECT * FROM t'))).code, 'BAD_DATA');
});

test("a blank row in Flink's CSV is a row", async () => {
  const { create, rows } = project({ [`one/${FLINKS}`]: 'a\n\n', [`two/${FLINKS}`]: ',\n1,a\n' });
  for (const [i, options] of [{}, { 'csv.allow-comments': 'true' }].entries()) {
    await create(`one${i} (s STRING)`, 'one', 'csv', options);
    await create(`two${i} (n INT, s STRING)`, 'two', 'csv', options);
    assert.equal(await rows(`SELECT * FROM one${i}`), [['a'], ['']]);
    assert.equal((await rows(`SELECT * FROM two${i}`)).flat(), [null, '', 1, 'a']);
  }
});

test.run();
