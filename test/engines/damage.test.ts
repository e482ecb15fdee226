import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import * as assert from 'uvu/assert';
import { errorOf } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';

const { test, project } = fileSuite('damaged files');

const NUMBERS = Array.from({ length: 30_000 }, (_, i) => i);
const TEXTS = { csv: NUMBERS.join('\n'), json: NUMBERS.map((n) => `{"n":${n}}`).join('\n') };

const PROGRAMS = { bz2: 'bzip2', xz: 'xz', zst: 'zstd' };
const isInstalled = (program: string) => !spawnSync(program, ['--help']).error;
const COMPRESSORS: Record<string, (text: string) => Buffer> = {
  gz: (text) => gzipSync(text, { level: 0 }),
  gzip: gzipSync,
  deflate: deflateSync,
  ...Object.fromEntries(
    Object.entries(PROGRAMS)
      .filter(([, program]) => isInstalled(program))
      .map(([ending, program]) => [ending, (input: string) => spawnSync(program, ['-c1'], { input }).stdout]),
  ),
};

const flipped = (bytes: Buffer, place: number) => Buffer.from(bytes).fill(bytes[place] ^ 1, place, place + 1);

const DAMAGES: Record<string, (bytes: Buffer) => Buffer> = {
  'a changed byte': (bytes) => flipped(bytes, bytes.length - 30),
  'no last byte': (bytes) => bytes.subarray(0, -1),
  'no second half': (bytes) => bytes.subarray(0, bytes.length / 2),
  'a second member that begins wrongly': (bytes) => Buffer.concat([bytes, flipped(bytes, 0)]),
  'no bytes': () => Buffer.alloc(0),
};

for (const [i, [ending, compress]] of Object.entries(COMPRESSORS).entries()) {
  test(`a .${ending} file is read and overwritten when sound, and refused when not`, async () => {
    const format = i % 2 === 0 ? 'csv' : 'json';
    const [name, sound] = [`t.${ending}`, compress(TEXTS[format])];
    const { create, rows, write } = project({ [name]: sound });
    await create('t (n INT)', name, format, { [`${format}.ignore-parse-errors`]: 'true' });
    assert.equal(await rows('SELECT COUNT(*), MAX(n) FROM t'), [[30_000n, 29_999]]);
    assert.equal(await rows('INSERT OVERWRITE t SELECT MAX(n) FROM t; SELECT * FROM t'), [[29_999]]);
    for (const [damage, harm] of Object.entries(DAMAGES)) {
      write(name, harm(sound));
      for (const sql of ['SELECT * FROM t LIMIT 1', 'ANALYZE TABLE t COMPUTE STATISTICS'])
        assert.match((await errorOf(() => rows(sql))).reason, `${name} cannot be decompressed`, damage);
    }
  });
}

test('every member of a gzip file is read, and padding is passed over', async () => {
  const { create, rows } = project({ 't.gz': Buffer.concat([gzipSync('1\n'), gzipSync('2\n'), Buffer.alloc(9)]) });
  await create('t (n INT)', 't.gz', 'csv');
  assert.equal(await rows('SELECT * FROM t'), [[1], [2]]);
});

test('a missing decompressor is named', async () => {
  const { create, rows, folder } = project({ 't.xz': 'x' });
  await create('t (n INT)', 't.xz', 'csv');
  const { PATH } = process.env;
  process.env.PATH = folder;
  const error = await errorOf(() => rows('SELECT * FROM t')).finally(() => Object.assign(process.env, { PATH }));
  assert.match(error.reason, 'needs the program xz');
});

test('a Parquet file that is rewritten at the same size and time is read anew', async () => {
  const { create, rows, folder } = project({ t: '', u: '' });
  for (const name of ['t', 'u']) await create(`${name} (n INT)`, name, 'parquet');
  await rows('INSERT OVERWRITE t VALUES (1), (2); INSERT OVERWRITE u VALUES (7), (8)');
  const [t, u] = [join(folder, 't'), join(folder, 'u')];
  assert.is(statSync(t).size, statSync(u).size);
  utimesSync(t, 1000, 1000);
  assert.equal(await rows('SELECT * FROM t WHERE n > 1'), [[2]]);
  writeFileSync(t, readFileSync(u));
  utimesSync(t, 1000, 1000);
  assert.equal(await rows('SELECT * FROM t WHERE n > 2'), [[7], [8]]);
});

test('a Parquet file that is cut short is refused, and no damage to its footer is a crash', async () => {
  const { create, rows, folder, write } = project({ t: '' });
  await create('t (n INT NOT NULL, r ROW<a ARRAY<TIMESTAMP(9)>>)', 't', 'parquet');
  await rows("INSERT OVERWRITE t VALUES (1, ROW(ARRAY[TIMESTAMP '2024-01-01 00:00:00']))");
  const sound = readFileSync(join(folder, 't'));
  for (const length of [0, 3, 12, sound.length - 1]) {
    write('t', sound.subarray(0, length));
    assert.is((await errorOf(() => rows('SELECT COUNT(*) FROM t'))).code, 'BAD_DATA');
  }
  const footerLength = sound.readUInt32LE(sound.length - 8);
  for (let place = sound.length - 8 - footerLength; place < sound.length; place += 7) {
    write('t', Buffer.from(sound).fill(0x1c, place, place + 1));
    await rows('SELECT * FROM t').catch((error) => assert.is(error.name, 'ScoriaError', error.stack));
  }
});

test.run();
