import { inspect } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { savePlan } from '../../src/framework/index.ts';
import { hideInOption, hideInSql } from '../../src/support/secrets.ts';
import { toDot, toHtml, toMermaid } from '../../src/viewer/index.ts';
import { environment, errorOf } from '../helpers/environment.ts';

const LOGIN =
  "'connector' = 'jdbc', 'url' = 'jdbc:mysql://me:hunter1@db/x', 'table-name' = 't', 'password' = 'hunter2'";
const HINT =
  "/*+ OPTIONS(password = 'hunter3', 'url' = 'jdbc:mysql://db/x?user=me&password=hunter4', 'username' = 'shown') */";
const TABLES = `CREATE TABLE t (a INT, p AS PROCTIME()) WITH (${LOGIN}); CREATE VIEW v AS SELECT a FROM t ${HINT};`;

test('no plan, picture or saved plan shows a secret', async () => {
  for (const mode of ['batch', 'streaming'] as const) {
    const env = await environment(TABLES, mode);
    for (const sql of [
      `INSERT INTO t ${HINT} SELECT a FROM t ${HINT}`,
      'SELECT * FROM v',
      `SELECT x.a FROM t x JOIN t ${HINT} FOR SYSTEM_TIME AS OF x.p y ON x.a = y.a`,
      `CREATE TABLE u WITH (${LOGIN}) AS SELECT a FROM v`,
    ]) {
      const plan = env.planSql(sql);
      const explained = plan.explain('ESTIMATED_COST', 'PLAN_ADVICE', 'JSON_EXECUTION_PLAN');
      assert.match(explained, 'username=shown');
      for (const text of [explained, toHtml(plan), toMermaid(plan), toDot(plan), JSON.stringify(savePlan(plan))])
        assert.not.match(text, /hunter\d/, sql);
    }
  }
});

test('the SQL for Flink keeps the secrets of hints, which the job needs, and no others', async () => {
  const sql = (await environment(TABLES)).planSql('SELECT * FROM v').toSql('flink');
  assert.equal(sql.match(/hunter\d/g).sort(), ['hunter3', 'hunter4']);
});

test('no error shows a secret', async () => {
  const env = await environment(TABLES);
  for (const sql of [
    `CREATE TABLE t (a INT) WITH (${LOGIN})`,
    `CREATE TABLE u (a INT) WITH (${LOGIN} 'password' = 'hunter5')`,
    "CREATE TABLE u (a INT) WITH ('password' 'hunter2')",
    "CREATE TABLE u (a INT) WITH ('password' = 'hunter2)",
    'CREATE TABLE u (a INT) WITH (\'password\' = "hunter2")',
    "CREATE TABLE u (a INT) WITH ('password' = hunter2)",
    "CREATE TABLE u (a INT) WITH ('password' =\n'it''s hunter2' 'x' = 'y')",
    `SELECT b FROM t ${HINT}`,
  ]) {
    assert.not.match(inspect([await errorOf(() => env.executeSql(sql)), env.checkScript(sql)]), /hunter\d/, sql);
  }
});

test('what is no secret stays as it is', () => {
  const sql =
    "SELECT 'http://a:80/b', token FROM t WHERE password = 'x' AND kind IN ('token', 'other') OR 'secret' = kind";
  assert.is(hideInSql(sql), sql);
  assert.is(hideInOption('fields.token.length', '8'), '8');
  assert.is(hideInOption('key.fields', 'id'), 'id');
  assert.is(
    hideInOption('url', 'jdbc:sqlserver://db;user=me;password=p;ssl=true'),
    'jdbc:sqlserver://db;user=me;password=******;ssl=true',
  );
});

test.run();
