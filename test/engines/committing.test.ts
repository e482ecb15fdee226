import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { errorOf } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';

const { test, project } = fileSuite('putting files in place');

const claimOf = (pid: number, host = encodeURIComponent(hostname())) => `.scoria-lock-${pid}@${host}@x`;

for (const key of ['', 'PARTITIONED BY (p)']) {
  test(`of overwrites at once only one leaves its rows, and a reader never sees two ${key}`, async () => {
    const { create, rows, env, listing } = project();
    await create(`t (n INT, p INT) ${key}`, 't', 'csv');
    const overwrite = (n: number) => env.fork().executeSql(`INSERT OVERWRITE t VALUES (${n}, 1), (${n}, 2), (${n}, 3)`);
    const count = 'SELECT COUNT(DISTINCT n), COUNT(*) FROM t';
    async function read() {
      const result = await env
        .fork()
        .executeSql(count)
        .catch((error) => assert.is(error.code, 'IO'));
      if (result) assert.equal(result.rows, [[1n, 3n]]);
    }
    await overwrite(0);
    for (let round = 0; round < 4; round++) {
      await Promise.all([1, 2, 3, 4].map((n) => overwrite(n).then(read)));
      assert.equal(await rows(count), [[1n, 3n]]);
    }
    assert.not(listing().some((path) => path.includes('.scoria')));
  });
}

test('an INSERT waits for another process, and not for one that has died or gone silent', async () => {
  const other = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
  const silent = `t/${claimOf(1, 'elsewhere')}`;
  const { create, rows, env, folder, listing } = project({
    't/old': '1\n',
    [`t/${claimOf(other.pid)}`]: '',
    [silent]: '',
  });
  try {
    utimesSync(join(folder, silent), 1000, 1000);
    await create('t (n INT)', 't', 'csv');
    const controller = new AbortController();
    let reports = 0;
    const onProgress = ({ task }) => task === 'writing t' && ++reports > 3 && controller.abort();
    const waiting = () => env.executeSql('INSERT OVERWRITE t VALUES (2)', { signal: controller.signal, onProgress });
    assert.is((await errorOf(waiting)).code, 'CANCELLED');
    assert.ok(listing().includes('t/old'));
  } finally {
    other.stdin.end();
    await once(other, 'close');
  }
  assert.equal(await rows('INSERT OVERWRITE t VALUES (3); SELECT * FROM t'), [[3]]);
  assert.is(listing().length, 2);
});

test('a process that is killed between two moves loses no row', async () => {
  const program = `import files from 'node:fs/promises';
    import { syncBuiltinESMExports } from 'node:module';
    import { Staging } from './src/engines/files/staging.ts';
    const [table, moves] = process.argv.slice(1);
    const { rename } = files;
    let done = 0;
    files.rename = (from, to) => (done++ < moves ? rename(from, to) : process.kill(process.pid, 'SIGKILL'));
    syncBuiltinESMExports();
    const staging = new Staging();
    const folder = await staging.folderIn(table);
    await files.writeFile(folder + '/new', '3');
    const arrivals = new Map([[table + '/new', folder + '/new']]);
    staging.add({ folder, arrivals, replaced: async () => [table + '/a', table + '/b'] });
    await staging.commit();`;
  for (const [moves, left] of [
    [1, [1, 2, 3]],
    [2, [2, 3]],
  ] as const) {
    const { create, rows, folder } = project({ 't/a': '1', 't/b': '2' });
    spawnSync(process.execPath, [
      '--import',
      'tsx',
      '--input-type=module',
      '-e',
      program,
      join(folder, 't'),
      `${moves}`,
    ]);
    await create('t (n INT)', 't', 'csv');
    assert.equal((await rows('SELECT * FROM t ORDER BY n')).flat(), left);
    assert.equal(await rows('INSERT OVERWRITE t VALUES (4); SELECT * FROM t'), [[4]]);
  }
});

test('in a statement set, an overwrite replaces what came before it', async () => {
  const { create, rows } = project({ 't/old': '0' });
  await create('t (n INT)', 't', 'csv');
  await rows('CREATE TABLE m (n INT)');
  for (const table of ['t', 'm']) {
    const inserts = ['INTO', 'OVERWRITE', 'OVERWRITE', 'INTO'].map((how, n) => `INSERT ${how} ${table} VALUES (${n});`);
    await rows(`EXECUTE STATEMENT SET BEGIN ${inserts.join(' ')} END`);
    assert.equal(await rows(`SELECT * FROM ${table} ORDER BY n`), [[2], [3]]);
  }
});

test('a single file is kept when a later move fails', async () => {
  const { create, rows } = project({ one: '1\n', 'blocked/p=2': 'a file where a folder must go' });
  await create('t (n INT)', 'one', 'csv');
  await create('blocked (n INT, p INT) PARTITIONED BY (p)', 'blocked', 'csv');
  const sql = 'EXECUTE STATEMENT SET BEGIN INSERT OVERWRITE t VALUES (5); INSERT INTO blocked VALUES (2, 2); END';
  assert.is((await errorOf(() => rows(sql))).code, 'IO');
  assert.equal(await rows('SELECT * FROM t'), [[1]]);
});

test.run();
