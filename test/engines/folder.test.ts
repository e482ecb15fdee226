import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { catalogFolder } from '../../src/engines/folder/index.ts';
import { TableEnvironment } from '../../src/index.ts';
import { errorOf, rowsOf } from '../helpers/environment.ts';

const scratch = fs.mkdtempSync(join(tmpdir(), 'scoria-folder-'));
test.after(() => fs.rmSync(scratch, { recursive: true }));

const open = (folder) => TableEnvironment.create({ mode: 'batch', catalog: catalogFolder(folder) });
const tablesIn = async (env) => (await rowsOf(env, 'SHOW TABLES')).flat();
const contentsOf = (folder) =>
  fs
    .readdirSync(folder)
    .sort()
    .map((name) => [name, fs.readFileSync(join(folder, name), 'utf8')]);

async function folderWith(script) {
  const folder = join(fs.mkdtempSync(join(scratch, 'case-')), 'catalog');
  await open(folder).executeScript(script);
  return folder;
}

const command = (folder, sql, ...nodeFlags) =>
  promisify(execFile)(process.execPath, [...nodeFlags, 'dist/cli.cjs', '--catalog', folder, '-e', sql]);

test('a later environment sees what is permanent, and nothing temporary or dropped', async () => {
  const folder = await folderWith(`
    CREATE TABLE t (n BIGINT, f DOUBLE, b BYTES, a ARRAY<DECIMAL(4, 1)>);
    INSERT INTO t VALUES (9007199254740993, CAST('NaN' AS DOUBLE), X'00ff', ARRAY[1.5]);
    CREATE TEMPORARY TABLE brief (a INT); CREATE TABLE gone (secret INT); DROP TABLE gone;
    CREATE DATABASE farm; CREATE TABLE farm.former (a INT); ALTER TABLE farm.former RENAME TO farm.renamed;
    CREATE VIEW v AS SELECT * FROM t`);
  const env = open(folder);
  assert.equal(await tablesIn(env), ['t', 'v']);
  assert.equal(await rowsOf(env, 'SELECT * FROM v'), [[9007199254740993n, Number.NaN, Uint8Array.of(0, 255), ['1.5']]]);
  assert.equal(await rowsOf(env, 'USE farm; SHOW TABLES'), [['renamed']]);
  assert.not.match(JSON.stringify(contentsOf(folder)), 'secret');
});

test('a version 1 catalog opens whole, and takes further changes', async () => {
  const folder = join(scratch, 'v1');
  fs.cpSync('test/engines/fixtures/catalog-v1', folder, { recursive: true });
  const [stored, fresh] = [open(folder), TableEnvironment.create()];
  await fresh.executeScript(fs.readFileSync('test/engines/fixtures/catalog-v1.sql', 'utf8'));
  const questions = `SHOW DATABASES; SHOW TABLES; SHOW USER FUNCTIONS; SHOW CREATE TABLE readings;
    SHOW CREATE TABLE farm.harvests; SHOW CREATE VIEW totals; SELECT * FROM farm.harvests; SELECT * FROM totals;
    SHOW PARTITIONS farm.harvests; SHOW STATS FOR farm.harvests; SHOW STATS FOR farm.harvests PARTITION (season = 2024)`;
  const answersOf = async (env) => (await env.executeScript(questions)).map(({ rows }) => rows);
  assert.equal(await answersOf(stored), await answersOf(fresh));
  assert.is(stored.planSql("SELECT * FROM farm.harvests WHERE crop = 'rye'").rowCount, 2);
  await stored.executeSql('CREATE TABLE later (a INT)');
  assert.equal(await tablesIn(open(folder)), ['later', 'readings', 'totals']);
});

test('forks, checks and failed statements store nothing', async () => {
  const folder = await folderWith('CREATE TABLE t (a INT)');
  const [before, env] = [contentsOf(folder), open(folder)];
  await env.fork().executeSql('DROP TABLE t');
  assert.equal(env.checkScript('DROP TABLE t'), []);
  await errorOf(() => env.executeSql('INSERT INTO t VALUES (1), (1 / 0)'));
  assert.equal(contentsOf(folder), before);
});

test('a statement that loses a race is run again on what the winner wrote', async () => {
  const folder = await folderWith('CREATE TABLE t (a INT); CREATE TABLE u (a INT)');
  const [ours, theirs] = [open(folder), open(folder)];
  await Promise.all([ours, theirs].map((env) => env.executeSql('INSERT INTO t VALUES (1)')));
  const interrupting = catalogFolder(folder).connect();
  const rivals = [() => theirs.setStatistics('u', { rowCount: 7 }), () => theirs.setStatistics('t', { rowCount: 8 })];
  const write = (changes) => {
    rivals.shift()?.();
    return interrupting.write(changes);
  };
  const raced = TableEnvironment.create({ catalog: { connect: () => ({ read: () => interrupting.read(), write }) } });
  await raced.executeSql('INSERT INTO t VALUES (2)');
  assert.equal(await rowsOf(ours, 'SELECT a FROM t ORDER BY a'), [[1], [1], [2]]);
  assert.equal([ours.getStatistics('u').rowCount, ours.getStatistics('t').rowCount], [7, 8]);
});

test('processes that write at once lose nothing', async () => {
  const folder = await folderWith('CREATE TABLE shared (a INT)');
  const scriptOf = (who) =>
    Array.from(
      { length: 12 },
      (_, i) =>
        `CREATE TABLE ${who}${i} (a INT); INSERT INTO shared VALUES (1); CREATE TABLE ${who} (a INT); DROP TABLE ${who};`,
    ).join('');
  await Promise.all(['p', 'q', 'r'].map((who) => command(folder, scriptOf(who))));
  assert.is((await tablesIn(open(folder))).length, 37);
  assert.equal(await rowsOf(open(folder), 'SELECT COUNT(*) FROM shared'), [[36n]]);
});

test('a process killed at any step of a write leaves the old catalog or the new one', async () => {
  const killer = join(scratch, 'killer.cjs');
  const outcomes = [];
  for (const step of ['writeFileSync', 'fsyncSync', 'linkSync', 'rmSync']) {
    const halfWrite = step === 'writeFileSync' ? 'real(path, text.slice(0, 40));' : '';
    fs.writeFileSync(
      killer,
      `const fs = require('fs'), real = fs.${step}; fs.${step} = (path, text) => { ${halfWrite} process.kill(process.pid, 'SIGKILL'); };`,
    );
    const folder = await folderWith('CREATE TABLE kept (a INT); CREATE TABLE former (a INT)');
    const signal = await command(folder, 'ALTER TABLE former RENAME TO renamed', '--require', killer).catch(
      (error) => error.signal,
    );
    assert.is(signal, 'SIGKILL');
    const env = open(folder);
    outcomes.push((await tablesIn(env)).join());
    await env.executeScript('CREATE TABLE later (a INT); DROP TABLE later');
    assert.is(fs.readdirSync(folder).length, 1, 'the next snapshot clears what was left behind');
  }
  assert.equal(outcomes, ['former,kept', 'former,kept', 'former,kept', 'kept,renamed']);
});

test('on a full disk the statement fails, and neither the folder nor the environment changes', async () => {
  const folder = await folderWith('CREATE TABLE kept (a INT)');
  const [before, env, { writeFileSync }] = [contentsOf(folder), open(folder), fs];
  fs.writeFileSync = (path, text) => {
    writeFileSync(path, text.slice(0, 10));
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: 'write' });
  };
  const error = await errorOf(() => env.executeSql('DROP TABLE kept')).finally(() =>
    Object.assign(fs, { writeFileSync }),
  );
  assert.equal([error.code, /no space left/.test(error.message)], ['IO', true]);
  assert.equal([contentsOf(folder), await tablesIn(env)], [before, ['kept']]);
});

const DAMAGE = {
  'a changed letter': [(file, text) => fs.writeFileSync(file, text.replace('INT', 'INK')), /checksum/],
  'a cut file': [(file, text) => fs.writeFileSync(file, text.slice(0, -20)), /checksum/],
  'an empty file': [(file) => fs.writeFileSync(file, ''), /no header/],
  'a missing file': [(file) => fs.rmSync(file), /is missing/],
  'a newer format': [(file, text) => fs.writeFileSync(file, text.replace('"version":1', '"version":2')), /version 2/],
};

for (const [name, [damage, message]] of Object.entries(DAMAGE)) {
  test(`a catalog with ${name} is refused and left alone`, async () => {
    const folder = await folderWith('CREATE TABLE a (x INT); CREATE TABLE b (x INT); CREATE TABLE c (x INT)');
    const [, [file, text]] = contentsOf(folder);
    damage(join(folder, file), text);
    const before = contentsOf(folder);
    const error = await errorOf(() => open(folder).executeSql('CREATE TABLE d (x INT)'));
    assert.equal([error.code, message.test(error.message)], ['BAD_DATA', true]);
    assert.equal(contentsOf(folder), before);
  });
}

test('statistics go from one environment to another as JSON, whole or not at all', async () => {
  const schema = 'CREATE TABLE a (x INT); CREATE TABLE b (x INT)';
  const [from, to] = [open(await folderWith(schema)), await folderWith('CREATE TABLE a (x INT)')];
  from.setStatistics('a', { rowCount: 5 });
  from.setStatistics('b', { rowCount: 6, columns: { x: { ndv: 3 } } });
  const file = join(scratch, 'statistics.json');
  fs.writeFileSync(file, JSON.stringify(from.exportStatistics()));
  const importing = () =>
    promisify(execFile)(process.execPath, [
      'dist/cli.cjs',
      '--catalog',
      to,
      '--import-stats',
      file,
      '--export-stats',
      '-',
    ]);
  assert.match((await importing().catch((error) => error)).stderr, /no table or view .*\bb'/);
  assert.is(open(to).getStatistics('a'), undefined);
  await open(to).executeSql('CREATE TABLE b (x INT)');
  assert.equal(JSON.parse((await importing()).stdout), JSON.parse(fs.readFileSync(file, 'utf8')));
});

test.run();
