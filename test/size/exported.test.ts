// What is flat as it is written must be written out, however deep its plan is, and must give the same rows.
import * as assert from 'uvu/assert';
import { FAMILIES } from '../../bench/size/families.ts';
import { list } from '../../bench/size/family.ts';
import { duckdbSuite } from '../export/duckdb.ts';
import { environment, rowsOf } from '../helpers/environment.ts';

const { test, run } = duckdbSuite('flat statements');

const table = (name: string) => `
  CREATE TABLE ${name} (id INT NOT NULL, a INT, b INT, s VARCHAR);
  INSERT INTO ${name} VALUES (1, 1, 7, 'x'), (2, 0, 8, 'y'), (3, 9, 6, 'z'), (4, 2000000000, 3, ''), (5, NULL, 1, NULL);`;
const TABLES = table('t') + table('u');
const env = await environment(`${TABLES} SET 'table.optimizer.join-reorder-enabled' = 'false'`);
test.before(async () => void (await run(TABLES)));

const sqlOf = (name: string, size: number) => FAMILIES.filter((each) => each.name === name)[0].write(size).sql;
const bagOf = (rows: readonly (readonly unknown[])[] = []) => rows.map(String).sort();

const FLAT: Readonly<Record<string, string>> = {
  ...Object.fromEntries(
    Object.entries({
      'windows over expressions': 60,
      'joins on computed keys': 260,
      'scalar subqueries in SELECT': 40,
      'CTEs that compute on each other': 260,
      'CTEs that aggregate each other': 100,
      'terms of a sum': 300,
      'factors and divisors': 300,
      'terms of ||': 1100,
    }).map(([name, size]) => [name, sqlOf(name, size)]),
  ),
  'ORs that can fail': `SELECT id FROM t WHERE a = 0 OR ${list(400, (i) => `b / a = id + ${i}`, ' OR ')}`,
  'ANDs that can fail, in a join': `SELECT t.id FROM t JOIN u ON t.id = u.id AND u.a <> 0 AND ${list(1100, (i) => `t.b / u.a > -${i}`, ' AND ')}`,
  'join keys that can fail': `SELECT t.id FROM t JOIN u ON ${list(60, (i) => `(t.b * ${i + 1}) / t.id = (u.b * ${i + 1}) / u.id`, ' AND ')}`,
  remainders: `SELECT a % ${list(300, (i) => `${1000 - i}`, ' % ')} FROM t`,
  'parts of CONCAT': `SELECT CONCAT(${list(1100, (i) => (i % 2 ? 's' : `'${i}'`))}) FROM t`,
  'two long sums': `SELECT (${list(250, () => 'a', ' + ')}) * (${list(250, () => 'b', ' - ')}) FROM t`,
  'a long sum that would fail in a branch not taken': `SELECT CASE WHEN a <> 0 THEN b / a + ${list(250, () => 'b', ' + ')} END FROM t`,
  'windows that read each other': `SELECT id, r, SUM(r) OVER (ORDER BY id), MAX(b) OVER (PARTITION BY r)
    FROM (SELECT id, b, RANK() OVER (ORDER BY MOD(b, 2)) AS r, COUNT(*) OVER (PARTITION BY s) AS n FROM t) WHERE n > 0`,
};

for (const [name, sql] of Object.entries(FLAT)) {
  test(name, async () => {
    const plan = env.planSql(sql);
    const expected = bagOf(await rowsOf(env, sql));
    assert.equal(bagOf(await run(plan.toSql('duckdb'))), expected);
    assert.equal(bagOf(await rowsOf(env, plan.toSql('flink'))), expected);
  });
}

test('CTEs that compute on each other are written for a stream too', async () => {
  const stream = await environment('CREATE TABLE t (a INT, b INT)', 'streaming');
  assert.match(stream.planSql(FLAT['CTEs that compute on each other']).toSql('flink'), 'b` < 268');
});

test('the text grows with the number of windows, and not with its square', () => {
  const [few, many] = [150, 300].map((size) => env.planSql(sqlOf('windows over expressions', size)));
  for (const dialect of ['duckdb', 'flink'] as const)
    assert.ok(many.toSql(dialect).length < 2.1 * few.toSql(dialect).length);
});

test('a union reads more tables than DuckDB takes WITH queries', async () => {
  const tables = list(1010, (i) => `CREATE TABLE shard${i} (a INT);`, '');
  const many = await environment(tables);
  await run(`${tables} INSERT INTO shard1005 VALUES (3)`);
  const union = list(1010, (i) => `SELECT a FROM shard${i}`, ' UNION ALL ');
  assert.equal(await run(many.planSql(union).toSql('duckdb')), [[3]]);
});

test.run();
