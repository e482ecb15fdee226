import { rmSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { errorOf } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';

const { test, project } = fileSuite('connectors that DuckDB runs');

const STREAMING = "SET 'execution.runtime-mode' = 'streaming'";

function datagen(columns: string, fields: Record<string, string | number> = {}, count = 3000) {
  const options = Object.entries(fields).map(([key, value]) => `, 'fields.${key}' = '${value}'`);
  return `CREATE TABLE g (${columns}) WITH ('connector' = 'datagen', 'number-of-rows' = '${count}'${options.join('')})`;
}

const ONE_TO_THREE = { 'id.kind': 'sequence', 'id.start': 1, 'id.end': 3 };

test('datagen keeps to its bounds, lengths and share of NULLs', async () => {
  const { rows } = project();
  const fields = { 'k.min': -1, 'k.max': 1, 'd.min': 0.5, 'd.max': 0.7, 's.length': 3, 's.var-len': 'true' };
  const nested = { 'n.null-rate': 1, 'r.a.length': 2, 'r.a.element.min': 7, 'r.a.element.max': 7 };
  await rows(datagen('k INT, d DECIMAL(3, 1), s STRING, n DATE, r ROW<a ARRAY<INT>>', { ...fields, ...nested }));
  assert.equal(
    await rows(
      'SELECT COUNT(*), MIN(k), MAX(k), MIN(d), MAX(d), MIN(CHAR_LENGTH(s)), MAX(CHAR_LENGTH(s)), COUNT(n) FROM g',
    ),
    [[3000n, -1, 1, '0.5', '0.7', 1, 3, 0n]],
  );
  assert.equal(await rows('SELECT r FROM g LIMIT 1'), [[{ a: [7, 7] }]]);
});

test('a sequence ends its table, which can be analyzed', async () => {
  const { env, rows } = project();
  await rows(`${datagen('id BIGINT', ONE_TO_THREE)}; ANALYZE TABLE g COMPUTE STATISTICS`);
  assert.equal(await rows('SELECT id FROM g ORDER BY id'), [[1n], [2n], [3n]]);
  assert.is(env.planSql('SELECT * FROM g').rowCount, 3);
});

test('datagen refuses options that do not fit', async () => {
  for (const [fields, says] of [
    [{ 'idd.min': 1 }, /fits no column/],
    [{ 'id.min': 2, 'id.max': 1 }, /greater than/],
    [{ 'id.min': 'low' }, /type INT/],
    [{ 'id.kind': 'sequence' }, /fields.id.start/],
    [{ 'id.null-rate': 0.5 }, /NOT NULL/],
    [{ 's.length': 3 }, /does not fit/],
  ] as const) {
    const script = `${datagen('id INT NOT NULL, s VARCHAR(2)', fields)}; SELECT * FROM g`;
    const { code, reason } = await errorOf(() => project().rows(script));
    assert.is(code, 'INVALID_OPTION');
    assert.match(reason, says);
  }
  const endless = `${STREAMING}; CREATE TABLE g (a INT) WITH ('connector' = 'datagen'); SELECT * FROM g`;
  assert.match((await errorOf(() => project().rows(endless))).reason, 'number-of-rows');
});

test('print shows its rows, and blackhole counts them', async () => {
  const { rows } = project();
  await rows(`${STREAMING}; ${datagen('id INT', ONE_TO_THREE)};
    CREATE TABLE p (a INT, b STRING) WITH ('connector' = 'print', 'print-identifier' = 'top');
    CREATE TABLE b (a INT) WITH ('connector' = 'blackhole')`);
  assert.equal(await rows('INSERT INTO p (a) SELECT MAX(id) FROM g'), [['top> +I[3, null]']]);
  assert.equal(await rows('INSERT INTO b SELECT id FROM g WHERE id > 1'), [[2n]]);
});

test('a stream that a batch cannot stand for is unsupported, and not answered wrongly', async () => {
  const { rows } = project();
  await rows(`${STREAMING}; ${datagen('id INT, ts TIMESTAMP(3), pt AS PROCTIME(), WATERMARK FOR ts AS ts')};
    CREATE VIEW latest AS SELECT id FROM g QUALIFY ROW_NUMBER() OVER (PARTITION BY id ORDER BY pt DESC) = 1`);
  for (const sql of [
    'SELECT * FROM latest',
    'SELECT id FROM g ORDER BY pt DESC LIMIT 1',
    "SELECT COUNT(*) FROM g GROUP BY SESSION(ts, INTERVAL '1' SECOND)",
    'SELECT CURRENT_WATERMARK(ts) FROM g',
    'EXPLAIN ANALYZE SELECT CURRENT_WATERMARK(ts) FROM g',
  ]) {
    const { code, reason } = await errorOf(() => rows(sql));
    assert.equal([code, /run as batches/.test(reason)], ['UNSUPPORTED', true], sql);
  }
});

test('SHOW PARTITIONS lists the folders, or what is known once they are gone', async () => {
  const { create, rows, write, folder } = project({ 't/y=1/a.csv': '1\n' });
  await create('t (n INT, y INT) PARTITIONED BY (y)', 't', 'csv');
  assert.equal(await rows('SHOW PARTITIONS t'), [['y=1']]);
  await rows('ANALYZE TABLE t PARTITION (y) COMPUTE STATISTICS');
  write('t/y=2/a.csv', '2\n');
  rmSync(join(folder, 't/y=1'), { recursive: true });
  assert.equal(await rows('SHOW PARTITIONS t'), [['y=2']]);
  rmSync(join(folder, 't'), { recursive: true });
  assert.equal(await rows('SHOW PARTITIONS t'), [['y=1']]);
});

test('a path with a wildcard is told what to use instead', async () => {
  const { create, rows } = project({ 'a.csv': '1\n' });
  await create('t (n INT)', '*.csv', 'csv');
  assert.match((await errorOf(() => rows('SELECT * FROM t'))).hint, 'source.path.regex-pattern');
});

test.run();
