import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { list } from '../../bench/size/family.ts';
import type { Rel } from '../../src/rel/logical/index.ts';
import { visitPlans } from '../../src/rel/transform.ts';
import { typeName } from '../../src/rel/types/format.ts';
import { checkPlan } from '../../src/rel/validate.ts';
import { textOf } from '../../src/support/source.ts';
import { bindScript, logicalText } from '../helpers/binding.ts';
import { errorOf } from '../helpers/environment.ts';
import { testFixtures } from '../helpers/fixtures.ts';

const here = (path: string) => new URL(`bind/${path}`, import.meta.url);

testFixtures(here('plans'), (env, sql) => {
  const { logical } = env.planSql(sql);
  for (const root of logical) checkPlan(root);
  return logicalText(logical);
});
testFixtures(here('columns.txt'), (env, sql) =>
  env
    .planSql(sql)
    .columns.map(({ name, type }) => `${name} ${type}`)
    .join('\n'),
);
testFixtures(here('errors'));
testFixtures(here('rows.txt'));

const bind = (script: string) => bindScript(`CREATE TABLE t (n INT, s VARCHAR(5), d DATE); ${script}`);

function nodesOf(script: string) {
  const nodes: Rel[] = [];
  visitPlans(bind(script).roots, (node) => nodes.push(node));
  return nodes;
}

test('parameters take their types from what they meet', () => {
  const typesIn = (sql: string) => bind(sql).parameters.map(typeName).join(', ');
  assert.is(typesIn('SELECT n + ? FROM t WHERE ? = s AND d BETWEEN ? AND ? AND ?'), 'INT, STRING, DATE, DATE, BOOLEAN');
  assert.is(typesIn('SELECT CAST(? AS BIGINT), UPPER(?), COALESCE(d, ?) FROM t'), 'BIGINT, STRING, DATE');
  assert.is(typesIn('SELECT 1 FROM t WHERE n IN (?, 2) AND ? IN (SELECT d FROM t)'), 'INT, DATE');
  assert.is(typesIn('SELECT SUBSTRING(? FROM ?), SQRT(?), LEFT(s, ?) FROM t'), 'STRING, INT, DOUBLE, INT');
  assert.is(typesIn('INSERT INTO t (d, s) VALUES (?, ?)'), 'DATE, VARCHAR(5)');
});

test('a hint goes to the operator that reads its table, with the side', () => {
  const hintsIn = (sql: string) =>
    nodesOf(sql).flatMap(({ kind, notes }) =>
      (notes.hints ?? []).map(({ name, side, options }) => `${kind} ${name} ${side} ${options}`),
    );
  assert.equal(hintsIn("SELECT /*+ broadcast(c), NEST_LOOP(b, a), STATE_TTL('c' = '1 h') */ 1 FROM t a, t b, t c"), [
    'Join BROADCAST right c,',
    'Join STATE_TTL right c,1 h',
    'Join NEST_LOOP right b,',
    'Join NEST_LOOP left a,',
  ]);
  assert.equal(hintsIn("SELECT /*+ STATE_TTL('t' = '2 d') */ COUNT(*) FROM t"), [
    'Aggregate STATE_TTL undefined t,2 d',
  ]);
  assert.equal(hintsIn('SELECT /*+ BROADCAST(t) */ n FROM t'), []);
});

test('operators know where they were written', () => {
  const nodes = nodesOf('SELECT RANK() OVER (ORDER BY n) FROM t a JOIN t b USING (n) LIMIT 5');
  assert.equal(
    nodes.flatMap(({ kind, notes }) => (notes.span && kind !== 'Result' ? [`${kind}: ${textOf(notes.span)}`] : [])),
    ['Limit: 5', 'Window: RANK() OVER (ORDER BY n)', 'Join: JOIN t b USING (n)', 'Scan: t', 'Scan: t'],
  );
});

test('stacked views that each use the one before twice are bound once each', () => {
  const views = list(60, (i) => `CREATE VIEW v${i + 1} AS SELECT n FROM v${i} UNION ALL SELECT n FROM v${i}`, ';');
  const nodes = nodesOf(`CREATE VIEW v0 AS TABLE t; ${views}; TABLE v60`);
  assert.is(nodes.filter(({ kind }) => kind === 'Scan').length, 1);
  assert.is(nodes.filter(({ kind }) => kind === 'Union').length, 60);
});

test('the INSERTs of a statement set share a view', () => {
  const nodes = nodesOf(
    'CREATE VIEW v AS TABLE t; STATEMENT SET BEGIN INSERT INTO t TABLE v; INSERT INTO t TABLE v; END',
  );
  assert.equal(
    nodes.map(({ kind }) => kind),
    ['Sink', 'Reference', 'Scan', 'Sink', 'Reference'],
  );
});

test('wide, long and deep statements bind', () => {
  assert.is(bind(`SELECT ${list(3000, () => 'n')} FROM t`).columns.at(-1)?.name, 'n2998');
  assert.is(bind(`SELECT * FROM ${list(200, (i) => `t t${i}`)}`).columns.length, 600);
  assert.is(bind(`SELECT ${list(1250, () => 'n', ' + ')} FROM t GROUP BY n`).columns.length, 1);
  assert.is(bind(`${'SELECT * FROM ('.repeat(240)}TABLE t${')'.repeat(240)}`).columns.length, 3);
});

test('what multiplies without bound is refused', async () => {
  const nested = `SELECT ${'CASE '.repeat(40)}n${' WHEN 1 THEN 2 WHEN 2 THEN 1 END'.repeat(40)} FROM t`;
  assert.is((await errorOf(() => bind(nested))).code, 'LIMIT_EXCEEDED');
  const chain = list(40, (i) => `w${i + 1} AS (TABLE w${i} UNION ALL TABLE w${i})`);
  const correlated = `SELECT (WITH w0 AS (SELECT t.n), ${chain} SELECT MAX(n) FROM w40) FROM t`;
  assert.is((await errorOf(() => bind(correlated))).code, 'LIMIT_EXCEEDED');
  const cube = `SELECT 1 FROM t GROUP BY CUBE (${list(40, (i) => `n + ${i}`)})`;
  assert.is((await errorOf(() => bind(cube))).code, 'LIMIT_EXCEEDED');
});

test.run();
