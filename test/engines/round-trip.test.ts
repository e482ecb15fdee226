// For a longer run: ROUND_TRIPS=5000 ROUND_TRIP_SEED=2 node scripts/test.js engines round-trip
import { inspect } from 'node:util';
import fc from 'fast-check';
import * as assert from 'uvu/assert';
import { ScoriaError } from '../../src/index.ts';
import { errorOf } from '../helpers/environment.ts';
import { fileSuite, inMachineZone } from '../helpers/files.ts';
import { tablesIn } from './round-trip.ts';

const { test, project } = fileSuite('what is written comes back');

const numRuns = Number(process.env.ROUND_TRIPS ?? 60);
const seed = Number(process.env.ROUND_TRIP_SEED ?? 1);

/** Each is a limit of the format or of the options, and is in the manual. */
const REFUSALS = [
  /CSV cannot keep a value/,
  /needs quotes|header with a NUL/,
  /two meanings|cannot both be true/,
  /would not be read back/,
  /regex-pattern' would hide/,
];

/** SQL has one zero, and a partition has one folder for it. */
const bagOf = (rows: readonly unknown[], isPartitioned: boolean) =>
  rows
    .map((row) => inspect(row, { depth: null }))
    .map((row) => (isPartitioned ? row.replace(/-0\b(?!\.)/g, '0') : row))
    .sort();

for (const format of ['csv', 'json', 'parquet']) {
  test(`rows come back from ${format}, or are refused and replace nothing`, async () => {
    let refused = 0;
    const property = fc.asyncProperty(tablesIn(format), (table) =>
      inMachineZone(table.machineZone, async () => {
        const { columns, types, key, options, file, rows: given } = table;
        const path = (key.length === 0 && file) || 't';
        const { env, create, rows, listing } = project(path === 't' ? {} : { [path]: '' });
        await create(`t (${columns})${key.length > 0 ? ` PARTITIONED BY (${key})` : ''}`, path, format, options);
        await rows(`SET 'table.local-time-zone' = '${table.sessionZone}'; CREATE TABLE m (${columns})`);
        for (const parameters of given)
          await env.executeSql(`INSERT INTO m VALUES (${types.map(() => '?')})`, { parameters });
        const before = listing();
        try {
          await rows('INSERT OVERWRITE t SELECT * FROM m');
        } catch (error) {
          if (!(error instanceof ScoriaError && REFUSALS.some((refusal) => refusal.test(error.message)))) throw error;
          refused++;
          return assert.equal(listing(), before);
        }
        const expected = bagOf(await rows('SELECT * FROM m'), key.length > 0);
        assert.equal(bagOf(await rows('SELECT * FROM t'), key.length > 0), expected);
      }),
    );
    await fc.assert(property, { seed, numRuns, includeErrorInReport: true });
    assert.ok(refused < numRuns / 3, `${refused} were refused`);
  });
}

test('what CSV spells alike for Flink is told apart', async () => {
  const { create, rows } = project();
  await create('t (s STRING, b BYTES, a ARRAY<INT>)', 't', 'csv');
  await create('u (s STRING)', 'u', 'csv', { 'csv.null-literal': 'n/a' });
  await rows(`CREATE TABLE m LIKE t (EXCLUDING OPTIONS); INSERT INTO m VALUES (NULL, NULL, NULL);
    INSERT INTO m VALUES ('', x'', ARRAY_REMOVE(ARRAY[1], 1)); INSERT INTO t SELECT * FROM m`);
  assert.equal(await rows('SELECT * FROM t'), await rows('SELECT * FROM m'));
  await rows("INSERT INTO u VALUES ('n/a'), (''), (CAST(NULL AS STRING)), (U&'\\FEFFa')");
  assert.equal(await rows('SELECT * FROM u'), [['n/a'], [''], [null], ['\ufeffa']]);
});

test('a value that shares the folder of NULL is a partition of its own', async () => {
  const { create, rows } = project();
  await create('t (n INT, p STRING) PARTITIONED BY (p)', 't', 'json', { 'partition.default-name': 'none' });
  await rows("INSERT INTO t VALUES (1, ''), (2, 'none'), (3, CAST(NULL AS STRING))");
  await rows("INSERT OVERWRITE t VALUES (4, '')");
  assert.equal(await rows("SELECT n FROM t WHERE p = ''"), [[4]]);
  assert.equal((await rows('SELECT * FROM t ORDER BY n')).flat(), [2, 'none', 3, null, 4, '']);
});

for (const [columns, path, options, values, message] of [
  ['a STRING', 'old.csv', {}, "('a'), ('b')", 'would not be read back'],
  ['a STRING', 'old.csv', {}, '(CAST(NULL AS STRING))', 'NULL would be read as an empty value'],
  ['a STRING', '', { 'source.path.regex-pattern': '.*/old.*' }, "('b')", 'would hide'],
  ['a ARRAY<STRING>', '', {}, "(ARRAY['b;c'])", "holds the delimiter ';'"],
  ['a STRING', '', { 'csv.field-delimiter': '"' }, "('b')", 'two meanings'],
] as const) {
  test(`an overwrite is refused: ${message}`, async () => {
    const { create, rows, listing } = project({ 'old.csv': 'old\n' });
    await create(`t (${columns})`, path, 'csv', options);
    assert.match((await errorOf(() => rows(`INSERT OVERWRITE t VALUES ${values}`))).reason, message);
    assert.equal([listing(), String(await rows('SELECT * FROM t'))], [['old.csv'], 'old']);
  });
}

test('nanoseconds that DuckDB cannot hold are refused', async () => {
  const { create, rows } = project();
  await create('t (seen TIMESTAMP_LTZ(9))', 't', 'json');
  await rows(
    "CREATE TABLE m LIKE t (EXCLUDING OPTIONS); INSERT INTO m VALUES (TIMESTAMP '2024-01-01 00:00:00.000000001')",
  );
  assert.match((await errorOf(() => rows('INSERT INTO t SELECT * FROM m'))).reason, 'only to the microsecond');
});

test.run();
