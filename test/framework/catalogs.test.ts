import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { catalogFolder } from '../../src/engines/folder/index.ts';
import { type CatalogProvider, TableEnvironment } from '../../src/index.ts';
import { errorOf, rowsOf } from '../helpers/environment.ts';

const options = { connector: 'datagen' };
const TABLES = {
  clicks: {
    columns: [
      { name: 'user', type: 'INT NOT NULL' },
      { name: 'at', type: 'TIMESTAMP(3)' },
      { name: 'next', type: 'AS `user` + 1' },
    ],
    primaryKey: ['user'],
    watermark: { column: 'at', expression: "`at` - INTERVAL '1' SECOND" },
    options,
    statistics: { rowCount: 500 },
  },
  broken: { columns: [{ name: 'a', type: 'INT' }], primaryKey: ['b'], options },
};

function provided(settings = {}) {
  const asked: string[] = [];
  const provider: CatalogProvider = {
    databases: () => ['web', 'empty'],
    tables: (database) => (database === 'web' ? Object.keys(TABLES) : []),
    table(database, name) {
      asked.push(name);
      if (name === 'far') throw new Error('timed out');
      return database === 'web' ? TABLES[name] : undefined;
    },
  };
  const env = TableEnvironment.create(settings);
  env.registerCatalog('meta', provider);
  return { env, asked, provider };
}

test('a provided table is asked for once, when it is needed, and planned like any other', async () => {
  const { env, asked, provider } = provided();
  const sql = 'SELECT `next` FROM meta.web.clicks';
  assert.equal([env.planSql(sql).columns, env.planSql(sql).rowCount], [[{ name: 'next', type: 'INT NOT NULL' }], 500]);
  assert.equal(asked, ['clicks']);
  env.registerCatalog('meta', provider);
  assert.match(env.explainSql(sql), 'Watermark');
  assert.equal(asked, ['clicks', 'clicks']);
  assert.equal(await rowsOf(env, 'SHOW CATALOGS'), [['default_catalog'], ['meta']]);
  assert.equal(await rowsOf(env, 'USE CATALOG meta; SHOW DATABASES'), [['empty'], ['web']]);
  assert.equal(await rowsOf(env, 'SHOW TABLES'), [['broken'], ['clicks']]);
  assert.is((await errorOf(() => env.planSql('SELECT * FROM click'))).hint, "did you mean 'clicks'?");
});

test('its faults are reported with its name', async () => {
  const { env, provider } = provided();
  assert.match(
    (await errorOf(() => env.planSql('TABLE meta.web.far'))).message,
    'The catalog meta threw Error: timed out',
  );
  assert.match(
    (await errorOf(() => env.planSql('TABLE meta.web.broken'))).message,
    'description of meta.web.broken is wrong',
  );
  assert.is((await errorOf(() => env.registerCatalog('default_catalog', provider))).code, 'ALREADY_EXISTS');
});

test('it is read-only but for statistics and temporary objects, and is never stored', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-provided-'));
  try {
    const { env } = provided({ catalog: catalogFolder(folder) });
    await env.executeScript('USE CATALOG meta; CREATE TEMPORARY VIEW v AS SELECT * FROM clicks');
    for (const sql of [
      'DROP TABLE clicks',
      'CREATE TABLE t (a INT)',
      'ALTER TABLE clicks ADD b INT',
      'CREATE DATABASE d',
      'DROP DATABASE `empty`',
    ])
      assert.match((await errorOf(() => env.executeSql(sql))).message, 'cannot be changed');
    const fork = env.fork();
    env.setStatistics('clicks', { rowCount: 7 });
    assert.equal(
      [env, fork].map((each) => each.planSql('TABLE v').rowCount),
      [7, 500],
    );
    assert.equal(await rowsOf(TableEnvironment.create({ catalog: catalogFolder(folder) }), 'SHOW CATALOGS'), [
      ['default_catalog'],
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test.run();
