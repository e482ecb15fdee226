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

test('a program can replace the estimates', async () => {
  const env = await environment(SETUP);
  env.extend({ estimator: () => ({ rowCount: () => 17 }) });
  assert.is(env.planSql('SELECT * FROM small').rowCount, 17);
});

test.run();
