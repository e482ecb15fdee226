import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { errorIn } from '../../src/environment/guard.ts';
import { scalarFunction, TableEnvironment } from '../../src/index.ts';
import { environment, errorOf, rowsOf } from '../helpers/environment.ts';

const SETUP = "CREATE TABLE t (a INT NOT NULL, s STRING); INSERT INTO t VALUES (1, 'x'), (0, 'y')";

test('values in rows are exact', async () => {
  const { columns, rows } = await TableEnvironment.create().executeSql(
    "SELECT 9007199254740993 AS big, 1.50 AS exact_number, DATE '2024-02-29' AS leap, CAST(NULL AS INT) AS nothing",
  );
  assert.equal(rows, [[9007199254740993n, '1.50', '2024-02-29', null]]);
  assert.equal(columns[1], { name: 'exact_number', type: 'DECIMAL(3, 2) NOT NULL' });
});

test('a failed statement changes nothing', async () => {
  const env = await environment(SETUP);
  for (const sql of [
    'INSERT INTO t SELECT 1 / a, s FROM t',
    'CREATE TABLE u AS SELECT 1 / a AS b FROM t',
    "EXECUTE STATEMENT SET BEGIN INSERT INTO t VALUES (5, 'z'); INSERT INTO t SELECT CASE WHEN a > 0 THEN a END, s FROM t; END",
  ]) {
    assert.is((await errorOf(() => env.executeSql(sql))).code, 'RUNTIME');
  }
  assert.equal(await rowsOf(env, 'SHOW TABLES'), [['t']]);
  assert.equal(await rowsOf(env, 'SELECT COUNT(*) FROM t'), [[2n]]);
});

test('a script stops at its first error, which has its place in the file', async () => {
  const env = await environment();
  const error = await errorOf(() =>
    env.executeScript('CREATE TABLE a (x INT);\n  SELECT (;\nCREATE TABLE b (x INT)', { file: 'job.sql' }),
  );
  assert.equal([error.code, error.file, error.line, error.column], ['SYNTAX', 'job.sql', 2, 11]);
  assert.equal(await rowsOf(env, 'SHOW TABLES'), [['a']]);
});

test('concurrent statements run in order, and none is lost', async () => {
  const env = await environment();
  const inserts = Array.from({ length: 20 }, () => 'INSERT INTO t SELECT COUNT(*) FROM t');
  await Promise.allSettled(
    ['CREATE TABLE t (n BIGINT)', 'SELECT nothing', ...inserts].map((sql) => env.executeSql(sql)),
  );
  assert.equal(await rowsOf(env, 'SELECT COUNT(DISTINCT n) FROM t'), [[20n]]);
});

test('a fork goes its own way', async () => {
  const env = await environment(SETUP);
  const fork = env.fork();
  await fork.executeSql("INSERT INTO t VALUES (2, 'z')");
  await env.executeSql('DROP TABLE t');
  assert.equal(await rowsOf(fork, 'SELECT COUNT(*) FROM t'), [[3n]]);
  assert.equal(await rowsOf(env, 'SHOW TABLES'), []);
});

test('a plan is typed data', async () => {
  const plan = (await environment(SETUP)).planSql('SELECT a FROM t LIMIT 3');
  assert.equal(plan.columns, [{ name: 'a', type: 'INT NOT NULL' }]);
  assert.is(plan.rowCount, 3);
  assert.is(plan.logical[0].kind, 'Result');
  assert.equal(
    plan.physical[0].columns.map(({ name }) => name),
    ['a'],
  );
});

test('EXPLAIN as a statement and explainSql agree, and neither creates a table', async () => {
  const env = await environment(SETUP);
  const sql = 'CREATE TABLE u AS SELECT a FROM t';
  assert.equal(await rowsOf(env, `EXPLAIN ESTIMATED_COST ${sql}`), [[env.explainSql(sql, 'ESTIMATED_COST')]]);
  assert.equal(await rowsOf(env, 'SHOW TABLES'), [['t']]);
});

test('a declared function is typed, runs, and can stand for a class', async () => {
  const env = await environment(`${SETUP}; CREATE FUNCTION twice AS 'com.example.Repeat'`);
  assert.is((await errorOf(() => env.planSql('SELECT twice(s, a) FROM t'))).code, 'UNSUPPORTED');
  const evaluate = (text: string, times: bigint) => text.repeat(Number(times * 2n) - 1);
  env.registerFunction(
    scalarFunction({ name: 'com.example.Repeat', arguments: ['STRING', 'BIGINT'], returns: 'STRING', evaluate }),
  );
  assert.equal(await rowsOf(env, 'SELECT twice(s, a + 1) FROM t'), [['xxx'], ['y']]);
  assert.is((await errorOf(() => env.executeSql('SELECT twice(s, a) FROM t'))).code, 'RUNTIME');
  assert.is((await errorOf(() => env.planSql('SELECT twice(s) FROM t'))).code, 'TYPE_MISMATCH');
});

test('a function without an implementation is planned and not run', async () => {
  const env = await environment();
  env.registerFunction(scalarFunction({ name: 'mask', arguments: ['INT'], returns: 'INT NOT NULL' }));
  assert.equal(env.planSql('SELECT mask(1) AS m').columns, [{ name: 'm', type: 'INT NOT NULL' }]);
  assert.is((await errorOf(() => env.executeSql('SELECT mask(1)'))).code, 'UNSUPPORTED');
});

test('an engine runs what is not in memory, and changes made meanwhile are kept', async () => {
  let closed = 0;
  const engine = {
    check() {},
    async run() {
      env.registerConnector({ name: 'late', source: () => ({ bounded: true }), requiredOptions: ['url'] });
      return [{ rows: [[7]] }];
    },
    close: async () => void closed++,
  };
  const env = TableEnvironment.create({ mode: 'batch', engine });
  await env.executeSql(
    "CREATE TABLE f WITH ('connector' = 'filesystem', 'path' = 'f', 'format' = 'csv') AS SELECT 1 AS a",
  );
  assert.match(
    (await errorOf(() => env.planSql("SELECT * FROM f /*+ OPTIONS('connector' = 'late') */"))).reason,
    "'url'",
  );
  assert.equal(await rowsOf(env, 'SELECT a FROM f'), [[7]]);
  await env.fork().close();
  assert.is(closed, 0);
  await Promise.all([env.close(), env.close()]);
  assert.is(closed, 1);
});

test('misuse of the API is a ScoriaError', async () => {
  const env = await environment();
  assert.is((await errorOf(() => TableEnvironment.create({ mode: 'fast' }))).code, 'INVALID_OPTION');
  assert.is((await errorOf(() => env.executeSql(undefined))).code, 'USAGE');
  assert.is((await errorOf(() => env.planSql('SHOW TABLES'))).code, 'INVALID');
  assert.is(
    (await errorOf(() => env.explainSql('SELECT 1', 'ESTIMATED_COSTS'))).hint,
    "did you mean 'ESTIMATED_COST'?",
  );
  await env.close();
  assert.is((await errorOf(() => env.executeSql('SELECT 1'))).code, 'USAGE');
});

test('a stack overflow becomes LIMIT_EXCEEDED, and other faults stay as they are', async () => {
  const env = await environment();
  const recurse = () => 1 + recurse();
  env.registerFunction({ ...scalarFunction({ name: 'deep', arguments: [], returns: 'INT' }), resolve: recurse });
  assert.is((await errorOf(() => env.planSql('SELECT deep()'))).code, 'LIMIT_EXCEEDED');
  const fault = new TypeError('a bug');
  assert.is(errorIn(undefined, fault), fault);
});

test.run();
