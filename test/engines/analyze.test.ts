import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBConnection } from '@duckdb/node-api';
import * as assert from 'uvu/assert';
import { errorOf } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';

const { test, project } = fileSuite('ANALYZE on files');

const ANALYZE_ALL = 'ANALYZE TABLE t PARTITION (y, place) COMPUTE STATISTICS FOR ALL COLUMNS';

async function partitioned() {
  const made = project({
    't/y=2023/place=a%2Fb/part': '1\n2\n',
    't/y=2023/place=__DEFAULT_PARTITION__/part': '2\n',
    't/y=2024/place=__HIVE_DEFAULT_PARTITION__/part': '3\n',
    't/y=2024/place=S%C3%A3o/_SUCCESS': '',
    't/_temporary/0/part': 'x',
  });
  await made.create('t (n INT, y INT, place STRING) PARTITIONED BY (y, place)', 't', 'csv');
  return made;
}

for (const format of ['csv', 'json', 'parquet']) {
  test(`${format} gives the figures that the same rows give in memory`, async () => {
    const columns =
      '(b BOOLEAN, i SMALLINT, l BIGINT, f FLOAT, d DECIMAL(30, 4), dt DATE, tm TIME, ts TIMESTAMP(9), z TIMESTAMP_LTZ(3), s STRING, x BYTES, a ARRAY<INT>)';
    const { create, rows } = project();
    await create(`t ${columns}`, 't', format, format === 'csv' ? { 'csv.null-literal': 'null' } : {});
    await rows(`SET 'table.local-time-zone' = 'Asia/Tokyo'; CREATE TABLE m ${columns};
      INSERT INTO m VALUES
        (TRUE, CAST(-3 AS SMALLINT), 9007199254740993, CAST(0.1 AS FLOAT), 12345678901234567890.1234, DATE '1969-12-31', TIME '23:59:59',
          TIMESTAMP '2024-02-29 01:02:03.123456789', CAST(TIMESTAMP '2024-01-01 08:00:00.5' AS TIMESTAMP_LTZ(3)), 'né😀', x'00ff', ARRAY[1, 2]),
        (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
      INSERT INTO t SELECT * FROM m`);
    const figuresOf = (table: string) =>
      rows(`ANALYZE TABLE ${table} COMPUTE STATISTICS FOR ALL COLUMNS; SHOW STATS FOR ${table}`);
    assert.equal(await figuresOf('t'), await figuresOf('m'));
    assert.equal(await rows('SELECT * FROM t ORDER BY l'), await rows('SELECT * FROM m ORDER BY l'));
  });
}

test('partitions come from folders, and merge into the table', async () => {
  const { rows } = await partitioned();
  assert.equal((await rows(`${ANALYZE_ALL}; SHOW PARTITIONS t`)).flat(), [
    'y=2023/place=__DEFAULT_PARTITION__',
    'y=2023/place=a/b',
    'y=2024/place=__DEFAULT_PARTITION__',
    'y=2024/place=São',
  ]);
  const counts = (figures: unknown[][]) => figures.map((row) => row.slice(1, 4));
  assert.equal(counts(await rows('SHOW STATS FOR t')), [
    [4n, 3n, 0n],
    [4n, 2n, 0n],
    [4n, 1n, 2n],
  ]);
  assert.equal(counts(await rows("SHOW STATS FOR t PARTITION (y = 2024, place = 'São')"))[0], [0n, 0n, 0n]);
});

test('only the partitions asked for are read, and one that is gone is forgotten', async () => {
  const { rows, write, folder } = await partitioned();
  await rows(ANALYZE_ALL);
  write('t/y=2024/place=x/part', 'not a number\n');
  rmSync(join(folder, 't/y=2023/place=a%2Fb'), { recursive: true });
  await rows('ANALYZE TABLE t PARTITION (y = 2023, place) COMPUTE STATISTICS');
  assert.is((await rows('SHOW STATS FOR t'))[0][1], 2n);
  assert.equal(await rows('SELECT n FROM t WHERE y < 2024'), [[2]]);
  assert.is(
    (await errorOf(() => rows('ANALYZE TABLE t PARTITION (y = 1999, place) COMPUTE STATISTICS'))).code,
    'NOT_FOUND',
  );
});

test('a partition that was not analyzed is listed, and taken to be like the others', async () => {
  const { rows, env } = await partitioned();
  await rows("ANALYZE TABLE t PARTITION (y = 2023, place = 'a/b') COMPUTE STATISTICS FOR ALL COLUMNS");
  assert.is((await rows('SHOW PARTITIONS t')).length, 4);
  assert.is((await rows('SHOW STATS FOR t'))[0][1], 2n);
  assert.is((await rows('SHOW STATS FOR t PARTITION (y = 2024)'))[0][1], null);
  assert.is(env.planSql('SELECT * FROM t WHERE y = 2024').rowCount, 4);
});

test('a partition that was added and has no folder is empty', async () => {
  const { rows } = await partitioned();
  const spec = "PARTITION (y = 2030, place = 'x')";
  await rows(`ALTER TABLE t ADD ${spec}; ANALYZE TABLE t ${spec} COMPUTE STATISTICS`);
  assert.is((await rows(`SHOW STATS FOR t ${spec}`))[0][1], 0n);
});

test('more partitions take no more queries', async () => {
  const queriesFor = async (count: number) => {
    const files = Array.from({ length: count }, (_, i) => [`t/p=${i}/part`, `n\n${i}\n${i + 1}\n`]);
    const { create, rows } = project(Object.fromEntries(files));
    await create('t (n INT, p INT) PARTITIONED BY (p)', 't', 'csv');
    const { run } = DuckDBConnection.prototype;
    let queries = 0;
    DuckDBConnection.prototype.run = function (...args) {
      queries++;
      return run.apply(this, args);
    };
    await rows('ANALYZE TABLE t PARTITION (p) COMPUTE STATISTICS FOR ALL COLUMNS').finally(() => {
      DuckDBConnection.prototype.run = run;
    });
    assert.equal((await rows('SHOW STATS FOR t'))[0].slice(1, 3), [BigInt(2 * count), BigInt(count + 1)]);
    return queries;
  };
  const few = await queriesFor(2);
  assert.ok(few > 0);
  assert.is(await queriesFor(200), few);
});

test('a file outside the partition folders is not passed over', async () => {
  const { rows, write } = await partitioned();
  write('t/y=2023/stray.csv', '9\n');
  assert.match((await errorOf(() => rows(ANALYZE_ALL))).reason, /stray\.csv: expected a partition's folder/);
});

test('a fault or a cancellation at any step leaves the old statistics', async () => {
  const { rows, write, env } = await partitioned();
  await rows(ANALYZE_ALL);
  const before = env.getStatistics('t');
  write('t/y=2023/place=a%2Fb/more', '7\n');
  for (const step of ['reading', 'step 1', 'step 4']) {
    const controller = new AbortController();
    const onProgress = ({ task }) => task.includes(step) && controller.abort();
    assert.is(
      (await errorOf(() => env.executeSql(ANALYZE_ALL, { signal: controller.signal, onProgress }))).code,
      'CANCELLED',
    );
  }
  write('t/y=2024/place=x/part', 'not a number\n');
  assert.is((await errorOf(() => rows(ANALYZE_ALL))).code, 'BAD_DATA');
  assert.equal(env.getStatistics('t'), before);
});

test('samples can be turned off', async () => {
  const { create, rows, env } = project({ t: '1\n2\n' });
  await create('t (n INT)', 't', 'csv');
  const stored = async (enabled: boolean) => {
    await rows(
      `SET 'scoria.statistics.samples-enabled' = '${enabled}'; ANALYZE TABLE t COMPUTE STATISTICS FOR ALL COLUMNS`,
    );
    return JSON.stringify(env.getStatistics('t'));
  };
  assert.match(await stored(true), 'sample');
  assert.not.match(await stored(false), 'sample');
});

test.run();
