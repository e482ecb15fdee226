import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ScoriaError, TableEnvironment } from '../../src/index.ts';
import { nodesOf } from '../../src/rel/physical/index.ts';
import { env } from './queries.ts';

const textOf = (sql: string, portable?: boolean, from = env) =>
  JSON.stringify(from.planSql(sql).toSubstrait({ portable }));
const count = (text: string, part: string) => text.split(part).length - 1;

test('functions are declared by URN and signature', () => {
  const { extensionUrns, extensions } = JSON.parse(textOf('SELECT SUM(m * 2), MIN(s) FROM t WHERE i + k > b'));
  const declared = extensions.map(({ extensionFunction: { name, extensionUrnReference } }) => {
    const { urn } = extensionUrns.find((each) => each.extensionUrnAnchor === extensionUrnReference);
    return `${urn} ${name}`;
  });
  assert.equal(declared.sort(), [
    'extension:io.substrait:functions_arithmetic add:i32_i32',
    'extension:io.substrait:functions_arithmetic_decimal multiply:dec_dec',
    'extension:io.substrait:functions_arithmetic_decimal sum:dec',
    'extension:io.substrait:functions_comparison gt:any_any',
    'extension:scoria:functions min:str',
  ]);
});

test('calls keep to the signatures that the release has', () => {
  for (const [items, expected] of [
    ['-m', 'subtract:dec_dec'],
    ['NTILE(2) OVER (ORDER BY k)', '"outputType":{"i32":{"nullability":"NULLABILITY_NULLABLE"}}'],
    ["d + INTERVAL '1' MONTH", 'add:pts_iyear'],
    ["CAST(ts AS TIMESTAMP(6)) + INTERVAL '0.5' SECOND", '"subseconds":"500000","precision":6'],
    ['MIN(CAST(ts AS TIME))', '"extensionUrns":[{"extensionUrnAnchor":1,"urn":"extension:scoria:functions"}]'],
  ])
    assert.match(textOf(`SELECT ${items} FROM t`), expected);
});

test('a decimal is 16 bytes, the lowest first', () => {
  assert.match(textOf('SELECT -2.57'), '{"value":"//7//////////////////w==","precision":3,"scale":2}');
});

test('tables come in the order of the joins, under names from the current database', async () => {
  const other = env.fork();
  await other.executeScript('CREATE DATABASE more; CREATE TABLE more.u (k INT, j INT); CREATE TABLE v (j INT)');
  const plan = other.planSql('SELECT t.s FROM t, v, more.u WHERE t.k = u.k AND u.j = v.j');
  const scans = nodesOf(plan.physical).flatMap((node) => (node.kind === 'TableSourceScan' ? [node.table.path[2]] : []));
  const text = JSON.stringify(plan.toSubstrait());
  const names = [...text.matchAll(/"namedTable":{"names":(\[.*?\])/g)].map(([, list]) => JSON.parse(list).join('.'));
  assert.equal(
    names,
    scans.map((name) => (name === 'u' ? 'more.u' : name)),
  );
  assert.is(count(text, '"cross"'), 0);
});

test('a shared subplan is referred to, or repeated in a portable plan while it is small', () => {
  const sql = 'WITH g AS (SELECT i, SUM(b) AS n FROM t GROUP BY i) SELECT x.i FROM g x JOIN g y ON x.n = y.i + y.n';
  assert.equal(
    [true, false].map((portable) => count(textOf(sql, portable), '"namedTable"')),
    [2, 1],
  );
  const levels = Array.from(
    { length: 24 },
    (_, n) => `g${n + 1} AS (SELECT x.i, SUM(y.n) AS n FROM g${n} x JOIN g${n} y ON x.n = y.i GROUP BY x.i)`,
  );
  const stacked = textOf(`WITH g0 AS (SELECT i, SUM(i) AS n FROM t GROUP BY i), ${levels} SELECT * FROM g24`);
  assert.ok(count(stacked, '"reference"') > 0 && stacked.length < 5e6);
});

test('an INSERT is a write', () => {
  const { relations } = JSON.parse(textOf('INSERT INTO t SELECT * FROM t WHERE p'));
  const { namedTable, op } = relations[0].root.input.write;
  assert.equal([namedTable.names, op], [['t'], 'WRITE_OP_INSERT']);
});

for (const [sql, named] of [
  ['SELECT MD5(s) FROM t', 'MD5(STRING)'],
  ['SELECT SUM(i) OVER (ORDER BY k RANGE 1 PRECEDING) FROM t', 'RANGE with a distance'],
  ['SELECT RAND() FROM t', 'RAND'],
  ["SELECT s LIKE 'a!%' ESCAPE '!' FROM t", 'LIKE with ESCAPE'],
  ['SELECT CAST(f AS STRING) FROM t', 'a cast from DOUBLE to STRING'],
  ['SELECT LISTAGG(s) FROM t', 'LISTAGG(STRING)'],
  ['SELECT x FROM t, UNNEST(ARRAY[i, k]) AS a (x)', 'UNNEST'],
  ["SELECT m['a'] FROM nested", 'the subscript in MAP<STRING, INT>['],
  ['SELECT HOUR(CAST(ts AS TIME)) FROM t', 'HOUR(TIME(0))'],
  ['SELECT ARRAY_AGG(i ORDER BY k) FROM t', 'ARRAY_AGG with ORDER BY'],
  ['SELECT LAG(i) IGNORE NULLS OVER (ORDER BY k) FROM t', 'LAG(INT) IGNORE NULLS'],
  ['SELECT JSON_ARRAYAGG(i NULL ON NULL) FROM t', 'JSON_ARRAYAGG(INT)'],
  ["SELECT STARTSWITH(X'00', s) FROM t", 'STARTSWITH(BINARY(1), STRING)'],
  ["SELECT COUNT(*) FROM t GROUP BY SESSION(ts, INTERVAL '1' DAY)", 'a SESSION window'],
  ['SELECT * FROM t MATCH_RECOGNIZE (ORDER BY ts MEASURES A.i AS v PATTERN (A) DEFINE A AS i > 0)', 'MATCH_RECOGNIZE'],
  ['SELECT k FROM t WHERE i = ?', 'a parameter'],
  ['INSERT OVERWRITE t SELECT * FROM t', 'INSERT OVERWRITE'],
]) {
  test(`${named} is refused by name, at its place`, () => {
    assert.throws(
      () => textOf(sql),
      (error) =>
        error instanceof ScoriaError &&
        error.code === 'UNSUPPORTED' &&
        error.reason.includes(named) &&
        error.line === 1,
    );
  });
}

test('a streaming plan is refused', () => {
  assert.throws(() => textOf('SELECT 1', true, TableEnvironment.create()), /a streaming plan in Substrait/);
});

test.run();
