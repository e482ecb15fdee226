import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { errorOf } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';

const { test, project } = fileSuite('running plans on DuckDB');

const AWKWARD = ['', ' ', 'a,b', '"', "it's", 'two\nlines', 'cr\r\n', '\\n', '#', 'é'];
const valuesOf = (texts: string[]) => texts.map((text, i) => `(${i}, '${text.replaceAll("'", "''")}')`).join(', ');

for (const [format, options] of [
  ['csv', {}],
  [
    'csv',
    { 'csv.escape-character': '\\', 'csv.allow-comments': 'true', 'csv.field-delimiter': ';', 'scoria.header': 'true' },
  ],
  ['json', {}],
  ['parquet', {}],
] as const) {
  test(`what is written as ${format} ${JSON.stringify(options)} is read back`, async () => {
    const { create, rows } = project();
    await create('t (n INT, s STRING)', 't', format, options);
    assert.equal(await rows(`INSERT INTO t VALUES ${valuesOf(AWKWARD)}`), [[10n]]);
    await rows("INSERT INTO t VALUES (CAST(NULL AS INT), '')");
    assert.equal(await rows('SELECT * FROM t ORDER BY n'), [[null, ''], ...AWKWARD.entries()]);
    assert.equal(await rows('INSERT OVERWRITE t SELECT n + 1, s FROM t WHERE n = 2; SELECT * FROM t'), [[3, 'a,b']]);
  });
}

for (const format of ['csv', 'json', 'parquet']) {
  test(`partitions of ${format} are written, and overwritten one by one`, async () => {
    const { create, rows, listing } = project();
    await create('t (n INT, p STRING) PARTITIONED BY (p)', 't', format);
    await rows(`INSERT INTO t VALUES ${valuesOf(['../a=b', '', 'x', 'y', '%41'])}`);
    assert.equal(
      listing().filter((path) => !path.includes('part-')),
      ['t', 't/p=%2541', 't/p=..%2Fa%3Db', 't/p=__DEFAULT_PARTITION__', 't/p=x', 't/p=y'],
    );
    await rows(
      "INSERT OVERWRITE t VALUES (7, 'x'); INSERT OVERWRITE t PARTITION (p = 'y') SELECT n FROM t WHERE n < 0",
    );
    assert.equal(await rows('SELECT * FROM t ORDER BY n'), [
      [0, '../a=b'],
      [1, ''],
      [4, '%41'],
      [7, 'x'],
    ]);
  });
}

test('written rows are not taken for a title, a header or another dialect', async () => {
  for (const texts of [['a'], ['x;y', 'a;d'], ['sep=;', 'q']]) {
    const { create, rows } = project();
    await create('t (a STRING)', 't', 'csv');
    const found = await rows(`INSERT INTO t VALUES ${texts.map((text) => `('${text}')`)}; SELECT * FROM t`);
    assert.equal(found.flat().sort(), texts.sort());
  }
});

test('JSON is written as Flink spells it', async () => {
  const { create, rows, listing, folder } = project();
  const options = { 'json.timestamp-format.standard': 'ISO-8601', 'json.encode.ignore-null-fields': 'true' };
  await create(
    't (at_ TIMESTAMP(3), d DECIMAL(30, 2), m MAP<INT, ARRAY<STRING>>, r ROW<x DOUBLE>, n INT)',
    't',
    'json',
    options,
  );
  await rows(`CREATE TABLE m LIKE t (EXCLUDING OPTIONS);
    INSERT INTO m VALUES (TIMESTAMP '2024-01-02 03:04:05.5', 12345678901234567890.25, MAP[1, ARRAY['a']], ROW(1.5e0), CAST(NULL AS INT));
    INSERT INTO t SELECT * FROM m`);
  assert.is(
    readFileSync(join(folder, listing()[1]), 'utf8'),
    '{"at_":"2024-01-02T03:04:05.5","d":12345678901234567890.25,"m":{"1":["a"]},"r":{"x":1.5}}\n',
  );
});

test('files and in-memory tables meet in one statement', async () => {
  const { create, rows, folder } = project({ f: '1,10\n2,20\n2,5\n' });
  await create('f (k INT, v BIGINT)', 'f', 'csv');
  await rows(`CREATE TABLE m (k INT, name STRING); INSERT INTO m VALUES (2, 'two');
    CREATE TABLE totals AS SELECT name, SUM(v) AS total FROM f JOIN m USING (k) GROUP BY name;
    CREATE TABLE saved WITH ('connector' = 'filesystem', 'format' = 'parquet', 'path' = '${folder}/saved') AS SELECT * FROM totals`);
  assert.equal(await rows("SET 'execution.runtime-mode' = 'streaming'; SELECT * FROM saved"), [['two', 25n]]);
});

test('the fields of a ROW keep their values, whatever their names', async () => {
  const { create, rows } = project({ t: '{"r":{"id":1,"ID":2},"s":{"__proto__":3,"constructor":4}}' });
  await create('t (r ROW<id INT, ID INT>, s ROW<`__proto__` INT, `constructor` INT>)', 't', 'json');
  const [[r, s, ...fields]] = await rows('SELECT r, s, t.r.ID, t.s.`__proto__` FROM t');
  assert.is(JSON.stringify([r, s, fields]), '[{"id":1,"ID":2},{"__proto__":3,"constructor":4},[2,3]]');
});

test('a failed statement adds nothing and loses nothing', async () => {
  const { create, rows, listing } = project({ 't/old': '1\n0\n', 'blocked/p=2': 'a file where a folder must go' });
  await create('t (n INT)', 't', 'csv');
  await create('fresh (n INT NOT NULL)', 'new/folder', 'json');
  await create('blocked (n INT, p INT) PARTITIONED BY (p)', 'blocked', 'csv');
  await rows('CREATE TABLE m (n INT NOT NULL)');
  const before = listing();
  const together = (last: string) =>
    `EXECUTE STATEMENT SET BEGIN INSERT OVERWRITE t VALUES (5); INSERT INTO fresh VALUES (5); ${last}; END`;
  for (const [code, sql] of [
    ['RUNTIME', 'INSERT OVERWRITE t SELECT 1 / n FROM t'],
    ['RUNTIME', 'INSERT INTO fresh SELECT NULLIF(n, 0) FROM t'],
    ['RUNTIME', together('INSERT INTO m SELECT NULLIF(n, 0) FROM t')],
    ['IO', together('INSERT INTO blocked VALUES (1, 1), (2, 2)')],
  ]) {
    assert.is((await errorOf(() => rows(sql))).code, code, sql);
    assert.equal(listing(), before, sql);
  }
  assert.equal(await rows('SELECT * FROM t'), [[1], [0]]);
});

test('a single file can be overwritten but not added to', async () => {
  const { create, rows, listing } = project({ 't.csv': '1\n' });
  await create('t (n INT)', 't.csv', 'csv');
  assert.is((await errorOf(() => rows('INSERT INTO t VALUES (2)'))).code, 'INVALID');
  assert.equal(await rows('INSERT OVERWRITE t SELECT n + 2 FROM t; SELECT * FROM t'), [[3]]);
  assert.equal(listing(), ['t.csv']);
});

test('Parquet columns must be there, of a fitting type, and without NULLs if so declared', async () => {
  const { create, rows } = project();
  await create('t (amount DOUBLE)', 't', 'parquet');
  await rows('INSERT INTO t VALUES (1.5), (CAST(NULL AS DOUBLE))');
  for (const [i, [column, message]] of [
    ['amuont DOUBLE', "did you mean 'amount'"],
    ['amount INT', 'is DOUBLE, not INT'],
    ['amount DOUBLE NOT NULL', 'has 1 NULL'],
  ].entries()) {
    await create(`u${i} (${column})`, 't', 'parquet');
    assert.match((await errorOf(() => rows(`SELECT * FROM u${i}`))).message, message);
  }
});

test('a signal stops a query that DuckDB is running', async () => {
  const { create, env } = project({ t: Array.from({ length: 5000 }, (_, i) => i).join('\n') });
  await create('t (n BIGINT)', 't', 'csv');
  const controller = new AbortController();
  let reports = 0;
  const onProgress = ({ task }) => task === 'running the query' && ++reports > 1 && controller.abort();
  const endless = 'SELECT COUNT(*) FROM t a, t b, t c WHERE MOD(a.n * b.n + c.n, 7) = 1';
  assert.is(
    (await errorOf(() => env.executeSql(endless, { signal: controller.signal, onProgress }))).code,
    'CANCELLED',
  );
});

test('other connectors are refused', async () => {
  const { rows } = project();
  const error = await errorOf(() =>
    rows("CREATE TABLE g (n INT) WITH ('connector' = 'values', 'bounded' = 'true'); SELECT * FROM g"),
  );
  assert.is(error.code, 'UNSUPPORTED');
});

test.run();
