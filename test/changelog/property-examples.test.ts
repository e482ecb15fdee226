// What single operators emit, change by change.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Change } from '../../src/eval/stream/changes.ts';
import { StreamRun } from '../../src/eval/stream/index.ts';
import { environment } from '../helpers/environment.ts';

const keyed = (name: string, mode: string) => `CREATE TABLE ${name} (k INT PRIMARY KEY NOT ENFORCED, v INT)
  WITH ('connector' = 'values', 'changelog-mode' = '${mode}', 'sink-insert-only' = 'false');`;

const SCHEMA = `${keyed('cdc', 'I,UB,UA,D')} ${keyed('other', 'I,UB,UA,D')} ${keyed('upserts', 'I,UA,D')} ${keyed('target', 'I')}
  CREATE TABLE log (k INT, v INT, pt AS PROCTIME()) WITH ('connector' = 'values');
  CREATE TABLE shown (k INT, v BIGINT) WITH ('connector' = 'print');`;

const parse = (text = ''): Change[] =>
  [...text.matchAll(/(\w+)\((.*?)\)/g)].map(([, kind, row]) => ({ kind, row: row.split(',').map(Number) }) as Change);

async function run(sql: string, tables: Record<string, string>) {
  const [root] = (await environment(SCHEMA, 'streaming')).planSql(sql).physical;
  const runtime = { now: 0, timeZone: 'UTC', random: () => 0 };
  const stream = new StreamRun({ runtime, changesOf: ({ path }) => parse(tables[path[2]]) }, 1);
  const changes = stream.emittedBy(root).map(({ kind, row }) => `${kind}(${row.map(String)})`);
  return { changes: changes.join(' '), table: stream.finalTable(root) };
}

const UPDATED = 'I(1,9) UB(1,9) UA(1,0)';

for (const [source, changes] of [
  ['cdc', UPDATED],
  ['upserts', 'UA(1,9) UA(1,0)'],
]) {
  test(`a row of ${source} that is updated out of a filter leaves a keyed sink`, async () => {
    assert.equal(
      (await run(`INSERT INTO target SELECT * FROM ${source} WHERE v > 5`, { [source]: changes })).table,
      [],
    );
    assert.equal((await run(`INSERT INTO target SELECT * FROM ${source} WHERE v < 5`, { [source]: changes })).table, [
      [1, 0],
    ]);
  });
}

test('a filter on the key needs no old rows', async () => {
  assert.is(
    (await run('INSERT INTO target SELECT * FROM cdc WHERE k > 0', { cdc: UPDATED })).changes,
    'I(1,9) UA(1,0)',
  );
});

test('a row that is updated out of a join condition leaves a keyed sink', async () => {
  const sql = 'INSERT INTO target SELECT o.k, c.v FROM other o JOIN cdc c ON o.k = c.k AND o.v < c.v';
  assert.equal(await run(sql, { other: 'I(1,5)', cdc: UPDATED }), { changes: 'I(1,9) UB(1,9)', table: [] });
});

test('a row that is pushed out of a numbered top-N leaves a sink that has its key', async () => {
  const sql = `INSERT INTO target SELECT k, CAST(n AS INT)
    FROM (SELECT k, ROW_NUMBER() OVER (ORDER BY v) AS n FROM cdc) WHERE n <= 2`;
  assert.equal((await run(sql, { cdc: 'I(1,5) I(2,6) I(3,4)' })).table.toSorted(), [
    [1, 2],
    [3, 1],
  ]);
});

const EMITTED: readonly (readonly [string, Record<string, string>, string])[] = [
  ['SELECT k, COUNT(*) FROM log GROUP BY k', { log: 'I(1,5) I(1,6)' }, 'I(1,1) UB(1,1) UA(1,2)'],
  ['SELECT * FROM upserts', { upserts: 'UA(1,5) UA(1,5) UA(1,6) D(1,0)' }, 'I(1,5) UB(1,5) UA(1,6) D(1,6)'],
  [
    'SELECT l.k, c.v FROM log l LEFT JOIN cdc c ON l.k = c.k',
    { log: 'I(1,0)', cdc: 'I(1,7) D(1,7)' },
    'I(1,null) D(1,null) I(1,7) D(1,7) I(1,null)',
  ],
  ...[
    ['ASC', 'I(1,5)'],
    ['DESC', 'I(1,5) UB(1,5) UA(1,6)'],
  ].map(
    ([direction, changes]) =>
      [
        `SELECT k, v FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY pt ${direction}) AS n FROM log) WHERE n = 1`,
        { log: 'I(1,5) I(1,6)' },
        changes,
      ] as const,
  ),
];

for (const [query, tables, changes] of EMITTED) {
  test(query, async () => assert.is((await run(`INSERT INTO shown ${query}`, tables)).changes, changes));
}

test.run();
