import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { catalogFolder } from '../../../src/engines/folder/index.ts';
import { errorOf, rowsOf } from '../../helpers/environment.ts';
import { drop, gatewaySuite, thrown } from './mock-gateway.ts';

const { test, gateway, connect } = gatewaySuite('statements on Flink');

const HOME = '`default_catalog`.`default_database`';
const oneLine = (sql: string) => sql.replace(/\s+/g, ' ').replaceAll(`${HOME}.`, '');

test('a query runs as exported, in a batch session that has only its tables', async () => {
  const mock = await gateway([/^SELECT/, [[4]]]);
  const { env } = await connect(mock, { init: "ADD JAR 'a;b.jar'; LOAD MODULE hive;" }, { mode: 'streaming' });
  await env.executeScript("SET 'parallelism.default' = '8'; SET 'table.dml-sync' = 'false'");
  assert.equal(await rowsOf(env, "SELECT twice FROM orders /*+ OPTIONS('x' = 'y') */"), [[4]]);
  assert.equal(mock.statements.slice(0, 3).map(oneLine), [
    "ADD JAR 'a;b.jar'",
    'LOAD MODULE hive',
    "CREATE TEMPORARY TABLE `orders` ( `id` INT NOT NULL, `item` STRING ) WITH ( 'connector' = 'lake', 'password' = 'hunter2' ) ",
  ]);
  assert.match(mock.statements[3], `${HOME}.\`orders\` /*+ OPTIONS('x' = 'y') */`);
  const {
    'execution.runtime-mode': mode,
    'table.dml-sync': waits,
    'parallelism.default': parallelism,
  } = mock.properties;
  assert.equal([mode, waits, parallelism, mock.properties['table.local-time-zone']], ['batch', 'true', '8', 'UTC']);
});

test('what init sets or resets gives way to what the statement relies on', async () => {
  for (const init of ["/* first */ set 'table.dml-sync' = 'false'", "ADD JAR 'a.jar';\n-- all\nRESET;"]) {
    const mock = await gateway();
    const { env } = await connect(mock, { init });
    await env.executeScript("SET 'pipeline.name' = 'it''s'; INSERT INTO copies SELECT id FROM orders");
    const later = mock.statements.slice(mock.statements.findIndex((sent) => /^(set|RESET)/.test(sent)) + 1);
    const before = later.slice(
      0,
      later.findIndex((sent) => sent.startsWith('CREATE')),
    );
    for (const setting of [
      "'table.dml-sync' = 'true'",
      "'execution.runtime-mode' = 'batch'",
      "'table.local-time-zone' = 'UTC'",
      "'pipeline.name' = 'it''s'",
    ])
      assert.ok(before.includes(`SET ${setting}`), setting);
  }
});

test("a NULL key and the key 'null' stay apart", async () => {
  const entries = (...keys: unknown[]) => keys.map((key, value) => ({ key, value }));
  const mock = await gateway(
    [/MAP_ENTRIES.*`words`.*MAP_ENTRIES.*`numbers`/s, [[entries('null', null), entries(7, null)]]],
    [
      /`bag`.*NULL=.*null=/s,
      [
        [{ null: 2 }, true, false],
        [{ null: 3 }, false, true],
      ],
    ],
    [/`nested`/, [[[{ null: 1 }, { null: 2 }], true, true]]],
  );
  const { env } = await connect(mock);
  await env.executeScript(`CREATE TABLE t (words MAP<STRING, INT>, numbers MAP<INT, INT>, bag MULTISET<STRING>,
    nested ARRAY<MAP<STRING, INT>>) WITH ('connector' = 'lake')`);
  const keysOf = async (sql: string) => (await rowsOf(env, sql)).map((row) => row.map((map) => [...map.keys()]));
  assert.equal(await keysOf('SELECT words, numbers FROM t'), [
    [
      [null, 'null'],
      [null, 7],
    ],
  ]);
  assert.equal(await keysOf('SELECT bag FROM t'), [[[null]], [['null']]]);
  assert.match((await errorOf(() => keysOf('SELECT nested FROM t'))).reason, "both NULL and 'null' for keys");
});

test('values come back exact', async () => {
  const row = `[9007199254740993, 12345678901234567890.0123456789, 1E+2, "NaN", "say \\"1\\"", "2020-01-01T01:02:00.123456789",
    "1970-01-01T01:00:01Z", "AP8=", [1, null], {"b": 2, "a": 1}, {"2": "x", "1": true}, null]`;
  const { env } = await connect(await gateway([/^SELECT/, [row]]));
  const rows = await rowsOf(
    env,
    `SET 'table.local-time-zone' = 'Europe/Berlin';
     CREATE TABLE t (a BIGINT, b DECIMAL(30, 10), c DECIMAL(5, 2), d DOUBLE, e STRING, f TIMESTAMP(9), g TIMESTAMP_LTZ(0), h BYTES,
       i ARRAY<INT>, j MAP<STRING, INT>, k ROW<\`2\` STRING, \`1\` BOOLEAN>, l DATE) WITH ('connector' = 'lake');
     CREATE TABLE kept AS SELECT * FROM t;
     SELECT a, b, c, d, e, f, g, h, i, j['b'], k.\`2\`, l FROM kept`,
  );
  assert.equal(rows, [
    [
      9007199254740993n,
      '12345678901234567890.0123456789',
      '100.00',
      Number.NaN,
      'say "1"',
      '2020-01-01 01:02:00.123456789',
      '1970-01-01 01:00:01',
      Uint8Array.of(0, 255),
      [1, null],
      2,
      'x',
      null,
    ],
  ]);
});

test('what the gateway cannot carry is refused before anything is sent', async () => {
  const mock = await gateway();
  const { env } = await connect(mock);
  await env.executeScript(`
    CREATE TABLE headed (a INT) WITH ('connector' = 'filesystem', 'path' = 'a', 'format' = 'csv', 'scoria.header' = 'true');
    CREATE TABLE many (n INT); INSERT INTO many VALUES ${Array.from({ length: 1001 }, (_, i) => `(${i})`)}`);
  for (const [sql, reason] of [
    ['SELECT ARRAY[MAP[id, item]] FROM orders', 'in a result from Flink'],
    ['SELECT * FROM headed', "'scoria.header', which Flink does not know"],
    ['SELECT id FROM orders, many WHERE id = n', '1001 rows are too many'],
    ['EXPLAIN ANALYZE SELECT id FROM orders', 'with this engine'],
  ])
    assert.match((await errorOf(() => env.executeSql(sql))).reason, reason);
  assert.equal(mock.requests, []);
});

test('a statement set is one job, and fills in-memory tables only if that succeeds', async () => {
  const mock = await gateway([/^SELECT/, [[5]]], [/^EXECUTE/, thrown('disk full')]);
  const { env } = await connect(mock);
  const set = `EXECUTE STATEMENT SET BEGIN INSERT INTO copies SELECT id FROM orders; INSERT INTO kept SELECT id FROM orders;
    INSERT INTO copies SELECT n FROM kept; END`;
  await env.executeScript('CREATE TABLE kept (n INT); INSERT INTO kept VALUES (1)');
  assert.match((await errorOf(() => env.executeSql(set))).reason, 'disk full');
  assert.equal(await rowsOf(env, 'SELECT * FROM kept'), [[1]]);
  assert.ok(
    mock.statements
      .map(oneLine)
      .includes('CREATE TEMPORARY VIEW `kept` AS SELECT ARRAY[1][n] AS `n` FROM `kept$rows` WHERE n <= 1'),
  );
  mock.results.pop();
  await env.executeSql(set);
  assert.is(mock.statements.at(-1).match(/INSERT INTO/g).length, 2);
  assert.equal(await rowsOf(env, 'SELECT * FROM kept'), [[1], [5]]);
});

const ANALYZE = 'ANALYZE TABLE orders COMPUTE STATISTICS FOR ALL COLUMNS';

test('ANALYZE is one aggregate query, and a lost gateway leaves stored statistics as they were', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-flink-'));
  const stored = () => readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  const mock = await gateway([/^SELECT/, [[100, 0, 103, -5, 200, 40, 7, 2.5, 9]]]);
  const { env } = await connect(mock, {}, { catalog: catalogFolder(folder) });
  const shown = await rowsOf(env, `${ANALYZE}; SHOW STATS FOR orders`);
  assert.equal(shown.slice(0, 2), [
    ['id', 100n, 100n, 0n, null, null, '-5', '200', null, null],
    ['item', 100n, 7n, 40n, 2.5, 9n, null, null, null, null],
  ]);
  assert.is(mock.statements.length, 2);
  const before = stored();
  mock.intercept = () => drop;
  const error = await errorOf(() => env.executeSql(ANALYZE));
  assert.is(error.code, 'IO');
  assert.match(error.reason, `cannot reach the Flink gateway at ${mock.url}`);
  assert.equal([await rowsOf(env, 'SHOW STATS FOR orders'), stored()], [shown, before]);
  rmSync(folder, { recursive: true });
});

test('ANALYZE of one partition also learns which others exist', async () => {
  const mock = await gateway([/^SELECT DISTINCT/, [["it's"], ['b']]], [/^SELECT/, [["it's", 3, 0, 2, 1]]]);
  const { env } = await connect(mock);
  await env.executeScript(`CREATE TABLE t (p STRING, ok BOOLEAN) PARTITIONED BY (p) WITH ('connector' = 'lake');
    ANALYZE TABLE t PARTITION (p = 'it''s') COMPUTE STATISTICS FOR COLUMNS ok`);
  assert.match(mock.statements[1], /WHERE `p` = CAST\('it''s' AS STRING\) GROUP BY `p`$/);
  assert.equal(await rowsOf(env, 'SHOW PARTITIONS t'), [['p=b'], ["p=it's"]]);
  assert.equal((await rowsOf(env, "SHOW STATS FOR t PARTITION (p = 'it''s')"))[1].slice(-2), [2n, 1n]);
});

const scanOf = (rows: string) => [
  [`TableSourceScan(table=[[t]], fields=[n]): rowcount = ${rows}, cumulative cost = {}`],
];

const lake = () =>
  gateway(
    [/^SHOW TABLES FROM `lake`.`sales`/, [['big'], ['new'], ['odd'], ['v'], ['sly']]],
    [
      /^SHOW CREATE.*`big`/,
      [["CREATE TABLE `lake`.`sales`.`big` (n INT, m AS n + 1) WITH ('path' = 's3://b', 's3.secret-key' = 'hunter2')"]],
    ],
    [/^SHOW CREATE.*`new`/, [["CREATE TABLE x (n INT) WITH ('connector' = 'lake')"]]],
    [/^SHOW CREATE.*`odd`/, [['CREATE TABLE odd (n NO_SUCH_TYPE)']]],
    [/^SHOW CREATE.*`v`/, thrown('it is a view')],
    [/^SHOW CREATE.*`sly`/, [['DROP TABLE orders']]],
    [/^EXPLAIN.*`big`/, scanOf('6.5E9')],
    [/^EXPLAIN/, scanOf('1.0E8')],
    [/^SELECT COUNT/, [[9, 0, 9, 1, 9]]],
    [/^SELECT/, [[2]]],
  );
const SALES = { catalog: 'lake', database: 'sales' };

test("imported tables have Flink's row counts and none of its secrets, and are used by name until they are altered", async () => {
  const mock = await lake();
  const { env, engine } = await connect(mock);
  const tables = await engine.importTables(env, SALES);
  assert.equal(
    tables.map(({ name, rowCount, skipped }) => `${name} ${skipped ? 'skipped' : rowCount}`),
    ['big 6500000000', 'new undefined', 'odd skipped', 'v skipped', 'sly skipped'],
  );
  assert.is(env.planSql('SELECT m FROM lake.sales.big').rowCount, 6.5e9);
  assert.not.match(String(await env.executeSql('SHOW CREATE TABLE lake.sales.big')), 'hunter2');
  const sentFor = async (script: string) => {
    mock.statements.length = 0;
    await env.executeScript(script);
    return mock.statements.map((statement) => statement.split(/\s/)[0]);
  };
  assert.equal(await sentFor('USE lake.sales; SELECT m FROM big'), ['SELECT']);
  assert.equal(await sentFor('ANALYZE TABLE big COMPUTE STATISTICS FOR ALL COLUMNS'), ['SELECT']);
  await engine.importTables(env, SALES);
  assert.is(env.planSql('SELECT m FROM big').rowCount, 9);
  assert.equal(await sentFor("ALTER TABLE big SET ('path' = 's3://c'); SELECT m FROM big"), ['CREATE', 'SELECT']);
});

test('an import replaces no table that was declared here, and changes nothing if it is cut short', async () => {
  const mock = await lake();
  const { env, engine } = await connect(mock);
  assert.is((await errorOf(() => engine.importTables(env, { ...SALES, tables: ['bog'] }))).hint, "did you mean 'big'?");
  mock.intercept = (_, statement) => statement?.includes('`new`') && drop;
  assert.is((await errorOf(() => engine.importTables(env, SALES))).code, 'IO');
  assert.equal(await rowsOf(env, 'SHOW CATALOGS'), [['default_catalog']]);
  await env.executeScript(`CREATE CATALOG lake WITH ('type' = 'generic_in_memory', 'default-database' = 'sales');
    CREATE TABLE lake.sales.big (n INT); INSERT INTO lake.sales.big VALUES (7)`);
  assert.match((await engine.importTables(env, { ...SALES, tables: ['big'] }))[0].skipped, 'declared here');
  assert.equal(await rowsOf(env, 'SELECT * FROM lake.sales.big'), [[7]]);
});

test.run();
