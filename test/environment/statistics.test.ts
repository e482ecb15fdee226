import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment, errorOf, rowsOf } from '../helpers/environment.ts';

const SETUP = 'CREATE TABLE big (k INT, region STRING) PARTITIONED BY (region); CREATE TABLE small (k INT, s STRING)';
const FIGURES = { rowCount: 40, columns: { k: { ndv: 8, min: 1, max: 9 }, s: { avgLen: 2.5 } } };

test('statistics change the plan of the environment that has them', async () => {
  const env = await environment(SETUP);
  const fork = env.fork();
  fork.setStatistics('default_database.small', FIGURES);
  const sql = 'SELECT * FROM big JOIN small USING (k)';
  assert.equal([env.explainSql(sql).includes('broadcast'), fork.explainSql(sql).includes('broadcast')], [false, true]);
  assert.is(env.getStatistics('small'), undefined);
  assert.is(fork.planSql('SELECT * FROM small').rowCount, 40);
});

test('SHOW STATS has a row for each column, of a table or of a partition', async () => {
  const env = await environment(SETUP);
  env.setStatistics('small', FIGURES);
  assert.equal(await rowsOf(env, 'SHOW STATS FOR small'), [
    ['k', 40n, 8n, null, null, null, '1', '9', null, null],
    ['s', 40n, null, null, 2.5, null, null, null, null, null],
  ]);
  env.setStatistics('big', {
    partitions: [
      { values: { region: 'n' }, rowCount: 3 },
      { values: { region: 's' }, rowCount: 4 },
    ],
  });
  assert.is((await rowsOf(env, "SHOW STATS FOR big PARTITION (region = 's')"))[0][1], 4n);
  assert.is((await rowsOf(env, 'SHOW STATS FOR big'))[0][1], 7n);
  assert.is((await errorOf(() => env.executeSql("SHOW STATS FOR big PARTITION (region = 'w')"))).code, 'NOT_FOUND');
});

test('statistics follow a column to a new name, and not to a new type', async () => {
  const env = await environment(SETUP);
  env.setStatistics('small', FIGURES);
  await env.executeScript('ALTER TABLE small RENAME k TO id; ALTER TABLE small MODIFY s INT');
  assert.equal(env.getStatistics('small'), { rowCount: 40, columns: { id: FIGURES.columns.k } });
});

test('text that is only in part a value is refused, wherever statistics name one', async () => {
  const env = await environment('CREATE TABLE t (d DATE, n INT, seen TIMESTAMP(0), p DATE) PARTITIONED BY (p)');
  const given = (column: string, min: string) => () => env.setStatistics('t', { columns: { [column]: { min } } });
  for (const action of [
    ...['15 Mar 2024', '15', '15-03-24', '2024 Mar 15', '2024-03-15 noon'].map((text) => given('d', text)),
    given('n', '1.5'),
    given('seen', '15-03-24 10:00:00'),
    () => env.setStatistics('t', { partitions: [{ values: { p: '15 Mar 2024' } }] }),
  ])
    assert.is((await errorOf(action)).code, 'BAD_DATA');
  const analyze = "ANALYZE TABLE t PARTITION (p = '15 Mar 2024') COMPUTE STATISTICS";
  assert.is((await errorOf(() => env.executeSql(analyze))).code, 'TYPE_MISMATCH');
  env.setStatistics('t', { columns: { d: { min: '0015-01-01', max: '2024-03-15 00:00:00' }, n: { min: '2.0' } } });
  assert.equal(env.getStatistics('t'), { columns: { d: { min: '0015-01-01', max: '2024-03-15' }, n: { min: 2 } } });
});

test('a program can replace the estimates', async () => {
  const env = await environment(SETUP);
  env.extend({ estimator: () => ({ rowCount: () => 17 }) });
  assert.is(env.planSql('SELECT * FROM small').rowCount, 17);
});

test.run();
