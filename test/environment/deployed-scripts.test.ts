import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment, errorOf } from '../helpers/environment.ts';

const TYPES = `
  CREATE FUNCTION token AS 'x.Token' WITH ('scoria.returns' = 'STRING NOT NULL', 'scoria.deterministic' = 'false');
  CREATE FUNCTION words AS 'x.Words' WITH ('scoria.kind' = 'table',
    'scoria.arguments' = 'MAP<STRING, INT>, DECIMAL(5, 2)', 'scoria.returns' = 'ROW<word STRING, n INT>');
  CREATE FUNCTION mean AS 'x.Mean' WITH ('scoria.kind' = 'aggregate', 'scoria.arguments' = 'INT', 'scoria.returns' = 'DOUBLE');
  CREATE TABLE t (id INT, m MAP<STRING, INT>) WITH ('connector' = 'datagen')`;

test('a script with JARs and Java functions is checked as it is deployed', async () => {
  const env = await environment(TYPES, 'streaming');
  const script = `ADD JAR '/opt/udfs.jar'; LOAD MODULE hive WITH ('hive-version' = '3.1.3');
    CREATE TEMPORARY SYSTEM FUNCTION new_id AS 'x.Token';
    SELECT new_id() FROM t; REMOVE JAR '/opt/udfs.jar'`;
  assert.equal(env.checkScript(script), []);
});

test('CREATE FUNCTION can describe scalar, table and aggregate functions', async () => {
  const env = await environment(TYPES, 'streaming');
  const { columns } = env.planSql('SELECT token(), word, mean(n) FROM t, LATERAL TABLE(words(m, 1)) GROUP BY word');
  assert.equal(
    columns.map(({ type }) => type),
    ['STRING NOT NULL', 'STRING', 'DOUBLE'],
  );
  assert.is((await errorOf(() => env.planSql('SELECT mean(m) FROM t'))).code, 'TYPE_MISMATCH');
  await env.executeSql("CREATE TABLE s (k STRING PRIMARY KEY NOT ENFORCED, n BIGINT) WITH ('connector' = 'print')");
  const { advice } = env.planSql('INSERT INTO s SELECT token(), COUNT(*) FROM t GROUP BY id');
  assert.ok(advice.some(({ code }) => code === 'non-deterministic-update'));
});

test('a faulty description is refused at once', async () => {
  const env = await environment();
  for (const options of ["'scoria.returns' = 'STRNG'", "'scoria.return' = 'INT'", "'scoria.arguments' = 'INT'"]) {
    const { code } = await errorOf(() => env.executeSql(`CREATE FUNCTION f AS 'x.F' WITH (${options})`));
    assert.is(code, 'INVALID_OPTION');
  }
});

test('check finds the faults in options that Flink finds when it plans', async () => {
  const env = await environment(
    `
    CREATE TABLE g (a INT, r ROW<s ARRAY<STRING>>) WITH ('connector' = 'datagen', 'fields.r.s.element.length' = '2');
    CREATE TABLE f (a INT) WITH ('connector' = 'filesystem', 'path' = 'f', 'format' = 'json', 'json.ignore-parse-errors' = 'true')`,
    'streaming',
  );
  assert.equal(env.checkScript('SELECT * FROM g; SELECT * FROM f'), []);
  for (const [script, says] of [
    ["SELECT * FROM g /*+ OPTIONS('fields.b.min' = '1') */", 'fits no column'],
    ["SELECT * FROM g /*+ OPTIONS('fields.a.length' = '1') */", 'fits no column'],
    ["SELECT * FROM g /*+ OPTIONS('fields.a.kind' = 'sequence') */", 'fields.a.start'],
    ["SELECT * FROM f /*+ OPTIONS('json.fail-on-missing-field' = 'true') */", 'cannot both'],
    ["SET table.dynamic-table-options.enabled = false; SELECT * FROM f /*+ OPTIONS('path' = 'g') */", 'OPTIONS'],
    [
      "SET table.dynamic-table-options.enabled = false; INSERT INTO f /*+ OPTIONS('path' = 'g') */ VALUES (1)",
      'OPTIONS',
    ],
    ["SET 'table.column-expansion-strategy' = 'EXCLUDE_DEFAULT_VIRTUAL_METADATA_COLUMNS'", 'not supported'],
  ])
    assert.match(env.fork().checkScript(script)[0].message, says);
});

test("a table in another system's catalog must be declared, and the error says so", async () => {
  const env = await environment("CREATE CATALOG lake WITH ('type' = 'paimon')");
  for (const name of ['lake.dw.t', 'lake.`default`.t'])
    assert.match((await errorOf(() => env.planSql(`SELECT * FROM ${name}`))).hint, 'does not connect to a paimon');
});

test("Hive's dialect is refused, and not read as Flink's", async () => {
  const env = await environment("SET 'table.sql-dialect' = 'default'");
  assert.is((await errorOf(() => env.executeSql('SET table.sql-dialect = hive'))).code, 'UNSUPPORTED');
});

test('a temporary table is not simply told to be analyzed', async () => {
  const env = await environment('CREATE TEMPORARY TABLE t (a INT)');
  const [{ code, hint }] = env.checkScript('SELECT a, COUNT(*) FROM t GROUP BY a');
  assert.is(code, 'missing-statistics');
  assert.match(hint, /^create the table without TEMPORARY, then ANALYZE/);
});

test.run();
