// What the engine's tests assume of the gateway, tried on a real one. It must see this machine's temporary folder.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { TableEnvironment } from 'scoria';
import { duckdb } from 'scoria/duckdb';
import { flink } from 'scoria/flink';
import { runChecks } from './report.ts';
import { compareStatistics } from './verify-workload.ts';
import { bagOf } from './workload.ts';

const COLUMNS = `id INT, big BIGINT, amount DECIMAL(30, 10), ratio DOUBLE, share FLOAT, small SMALLINT, name STRING,
  code CHAR(2), flag BOOLEAN, born DATE, seen TIMESTAMP(6), region STRING`;

const ROWS = `VALUES
  (1, 9007199254740993, 12345678901234567890.0123456789, 0.1, CAST(0.1 AS FLOAT), CAST(7 AS SMALLINT),
    'it''s "ü" 12', 'ab', TRUE, DATE '1901-02-03',
    TIMESTAMP '2024-01-01 01:02:00.000001', 'north'),
  (2, -1, 100, -1e300, CAST(2.5 AS FLOAT), CAST(-7 AS SMALLINT),
    'x', 'cd', FALSE, DATE '2024-02-29', TIMESTAMP '2024-01-01 01:02:00.000002', 'north'),
  (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'south')`;

const COMPUTED = `ARRAY[id, small], MAP[region, ARRAY[born]], ROW(id, seen), CAST(region AS BYTES), CAST(seen AS TIME(0)),
  CAST(seen AS TIMESTAMP_LTZ(3)), ARRAY[CAST(seen AS TIMESTAMP_LTZ(3))], id * INTERVAL '1' DAY, id * INTERVAL '2' MONTH`;

export async function verifyClient(gateway: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-client-'));
  const files = (name: string): string =>
    `WITH ('connector' = 'filesystem', 'path' = '${join(folder, name)}', 'format' = 'csv', 'csv.null-literal' = 'none')`;
  const stored = `CREATE TABLE stored (${COLUMNS}) PARTITIONED BY (region) ${files('stored')}`;
  const [there, here] = [flink({ gateway }), duckdb()].map((engine) =>
    TableEnvironment.create({ mode: 'batch', engine, options: { 'table.local-time-zone': 'Asia/Kolkata' } }),
  );
  const inBoth = async (script: string): Promise<unknown> =>
    Promise.all([there, here].map((env) => env.executeScript(script)));
  const rowsOf = async (env: TableEnvironment, sql: string): Promise<string[]> =>
    bagOf((await env.executeSql(sql)).rows);
  const sameRows = async (sql: string): Promise<void> =>
    assert.deepEqual(await rowsOf(there, sql), await rowsOf(here, sql));
  await inBoth(
    `${stored}; CREATE TABLE kept (${COLUMNS}); CREATE TABLE nothing (id INT NOT NULL); INSERT INTO kept ${ROWS}`,
  );

  const checks: Record<string, () => Promise<void>> = {
    async 'an INSERT has finished when it returns'() {
      await there.executeSql('INSERT INTO stored SELECT * FROM kept');
      assert.deepEqual(await rowsOf(here, 'SELECT * FROM stored'), await rowsOf(here, 'SELECT * FROM kept'));
    },
    'values of every type': () => sameRows(`SELECT *, ${COMPUTED} FROM stored`),
    async 'in-memory tables beside files'() {
      await inBoth('INSERT INTO nothing SELECT id FROM stored WHERE id NOT IN (SELECT id + 1 FROM nothing)');
      await sameRows('SELECT * FROM nothing');
      const many = Array.from({ length: 1000 }, (_, i) => `(${i}, 'row ${i}', ROW(${i}, ARRAY[${i}]))`);
      await inBoth(
        `CREATE TABLE many (id INT, name STRING, nested ROW<a INT, b ARRAY<INT>>); INSERT INTO many VALUES ${many}`,
      );
      await sameRows('SELECT * FROM many WHERE id NOT IN (SELECT id FROM stored)');
    },
    async 'statistics of partitions'() {
      for (const partition of ["region = 'north'", 'region']) {
        await inBoth(`ANALYZE TABLE stored PARTITION (${partition}) COMPUTE STATISTICS FOR ALL COLUMNS`);
        for (const region of ['north', 'south'])
          await compareStatistics(`stored PARTITION (region = '${region}')`, there, here);
      }
    },
    async 'a result of many pages'() {
      await there.executeSql(`CREATE TABLE numbers (n INT) WITH ('connector' = 'datagen', 'number-of-rows' = '30000',
        'rows-per-second' = '1000000', 'fields.n.kind' = 'sequence', 'fields.n.start' = '1', 'fields.n.end' = '30000')`);
      const { rows } = await there.executeSql('SELECT n FROM numbers');
      assert.deepEqual([rows.length, new Set(rows.flat()).size], [30000, 30000]);
    },
    async 'a failed job'() {
      await there.executeSql(`CREATE TABLE quotients (n INT) ${files('quotients')}`);
      const failing = 'SELECT 1 / (id - 1) FROM stored';
      await assert.rejects(there.executeSql(failing), { code: 'ENGINE', reason: /by zero/ });
      await assert.rejects(there.executeSql(`INSERT INTO quotients ${failing}`), { code: 'ENGINE' });
    },
    async 'an init that changes the settings'() {
      for (const init of [
        'RESET',
        "SET 'table.dml-sync' = 'false'; SET 'execution.runtime-mode' = 'streaming'; SET 'table.local-time-zone' = 'Asia/Tokyo'",
      ]) {
        const options = { 'table.local-time-zone': 'Asia/Kolkata' };
        const env = TableEnvironment.create({ mode: 'batch', engine: flink({ gateway, init }), options });
        await env.executeScript(`${stored}; CREATE TABLE lost (n INT) ${files('lost')}`);
        const sql = 'SELECT COUNT(*), MAX(TO_TIMESTAMP_LTZ(id, 0)) FROM stored';
        assert.deepEqual(await rowsOf(env, sql), await rowsOf(here, sql));
        await assert.rejects(env.executeSql('INSERT INTO lost SELECT 1 / (id - 1) FROM stored'), { code: 'ENGINE' });
      }
    },
    async 'keys of maps'() {
      const keyed = `SELECT MAP[name, id, 'null', 0], MAP[small, ARRAY[MAP[code, id]]], MAP[born, seen], ROW(id, MAP[NULLIF('null', region), 1]),
        CASE WHEN id > 1 THEN MAP[id, amount] END FROM`;
      assert.deepEqual(await rowsOf(there, `${keyed} stored ORDER BY big`), await rowsOf(here, `${keyed} kept`));
      await sameRows("SELECT COLLECT(COALESCE(name, 'null')), COLLECT(name) FROM stored");
      await assert.rejects(there.executeSql("SELECT ARRAY[MAP[name, 1, 'null', 2]] FROM stored"), {
        code: 'UNSUPPORTED',
      });
    },
    async 'a cancelled INSERT stops'() {
      await there.executeScript(`CREATE TABLE late (n INT) ${files('late')};
        CREATE TABLE slow (n INT) WITH ('connector' = 'datagen', 'number-of-rows' = '20', 'rows-per-second' = '2')`);
      const controller = new AbortController();
      const late = join(folder, 'late');
      const isWriting = (): boolean => existsSync(late) && /part-/.test(readdirSync(late, { recursive: true }).join());
      const onProgress = (): void => (isWriting() ? controller.abort() : undefined);
      const insert = there.executeSql('INSERT INTO late SELECT n FROM slow', { signal: controller.signal, onProgress });
      await assert.rejects(insert, { code: 'CANCELLED' });
      // Longer than the job would have taken.
      await setTimeout(15_000);
      assert.deepEqual(
        readdirSync(late).filter((name) => name.startsWith('part')),
        [],
      );
    },
    async 'imported tables'() {
      const init = `CREATE CATALOG lake WITH ('type' = 'generic_in_memory', 'default-database' = 'sales'); USE CATALOG lake;
        ${stored}; ANALYZE TABLE stored PARTITION (region) COMPUTE STATISTICS; CREATE VIEW few AS SELECT 1 AS n;
        CREATE TABLE remote (n INT, m AS n + 1) WITH ('connector' = 'jdbc', 'password' = 'hunter2'); USE CATALOG default_catalog`;
      const engine = flink({ gateway, init });
      const env = TableEnvironment.create({ mode: 'batch', engine });
      const tables = await engine.importTables(env, { catalog: 'lake', database: 'sales' });
      const outcomes = tables.map(({ name, skipped, rowCount }) => [name, Boolean(skipped), rowCount]);
      assert.deepEqual(outcomes, [
        ['few', true, undefined],
        ['remote', false, undefined],
        ['stored', false, 3],
      ]);
      assert.doesNotMatch(String(await env.executeSql('SHOW CREATE TABLE lake.sales.remote')), /hunter2/);
      await env.executeSql('USE lake.sales');
      assert.deepEqual(await rowsOf(env, 'SELECT * FROM stored'), await rowsOf(here, 'SELECT * FROM kept'));
    },
  };
  await runChecks('client', Object.entries(checks));
  await Promise.all([there.close(), here.close()]);
  rmSync(folder, { recursive: true });
}
