import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scoria } from '../helpers/command.ts';

const scratch = mkdtempSync(join(tmpdir(), 'scoria-bench-'));
test.after(() => rmSync(scratch, { recursive: true }));

const SCHEMA = `CREATE TABLE a (x INT); CREATE TABLE b (x INT, y INT); CREATE TABLE c (y INT);
  INSERT INTO a VALUES (1), (2), (3); INSERT INTO b VALUES (1, 1), (2, 1), (2, 2), (9, 9); INSERT INTO c VALUES (1), (2), (5);
  ${['a', 'b', 'c'].map((table) => `ANALYZE TABLE ${table} COMPUTE STATISTICS FOR ALL COLUMNS;`).join('')}`;
const QUERIES = {
  'q10.sql': 'SELECT * FROM a, c, b WHERE a.x = b.x AND b.y = c.y',
  'q2.sql': 'CREATE VIEW v AS SELECT x FROM a WHERE x > 1; SELECT * FROM v; INSERT INTO c SELECT * FROM v',
};
const AS_WRITTEN = 'table.optimizer.join-reorder-enabled=false';

let folders = 0;
function workload(files: Record<string, string> = {}) {
  const folder = join(scratch, String(folders++));
  mkdirSync(folder);
  for (const [name, text] of Object.entries({ 'schema.sql': SCHEMA, ...QUERIES, ...files }))
    writeFileSync(join(folder, name), text);
  return folder;
}

const bench = (...args: string[]) => scoria(['bench', '--mode', 'batch', '--runs', '1', ...args]);

test('measures each query under each configuration, and runs no INSERT', async () => {
  const folder = workload({ 'big.sql': "SET 'scoria.optimizer.parallelism' = '512'" });
  const { status, out } = await bench(
    folder,
    '--json',
    '--run',
    '--config',
    `written:${AS_WRITTEN}`,
    '--config',
    join(folder, 'big.sql'),
  );
  const { results } = JSON.parse(out);
  assert.is(status, 0);
  assert.equal(
    results.map(({ query, configuration, rows }) => `${query} ${configuration} ${rows}`),
    [
      ['q2#1', 2],
      ['q2#2', undefined],
      ['q10', 3],
    ].flatMap(([query, rows]) => ['default', 'written', 'big'].map((name) => `${query} ${name} ${rows}`)),
  );
  const [reordered, written] = results.slice(6);
  assert.ok(written.cost > reordered.cost && written.plan !== reordered.plan);
  assert.ok(reordered.planMs > 0 && reordered.runMs > 0 && reordered.worstQError >= reordered.qError);
  assert.is(reordered.qError, Math.max(reordered.estimatedRows / 3, 3 / reordered.estimatedRows));
});

test('prints a table or CSV, and goes on after a query that fails', async () => {
  const folder = workload({ '=a,"b".sql': 'SELECT nothing FROM a', 'z.sql': 'SELEC 1' });
  const table = await bench(folder, '--config', AS_WRITTEN);
  assert.is(table.status, 1);
  assert.match(
    table.out,
    /NOT_FOUND: there is no column 'nothing'[\s\S]*q10 .*another plan[\s\S]*SYNTAX[\s\S]*means of 3 of 5 queries/,
  );
  const [heading, first] = (await bench(folder, '--csv')).out.split('\n');
  assert.is(heading, 'query,configuration,planMs,cost,estimatedRows,rows,qError,worstQError,runMs,error');
  assert.is(first, `"'=a,""b""",default,,,,,,,,NOT_FOUND: there is no column 'nothing'`);
});

test('against a baseline it shows the plans that changed, and exits 1 only on a regression', async () => {
  const known = { 'known.sql': 'SELECT nothing FROM a' };
  const [good, bad] = [
    workload(known),
    workload({ ...known, 'schema.sql': `${SCHEMA} SET 'table.optimizer.join-reorder-enabled' = 'false'` }),
  ];
  const [fromGood, fromBad] = [join(scratch, 'good.json'), join(scratch, 'bad.json')];
  await bench(good, '--run', '--save', fromGood);
  await bench(bad, '--save', fromBad);
  const outcome = async (...args: string[]) => {
    const { status, out } = await bench(...args);
    return `${status} ${out.slice(out.lastIndexOf('+\n\n') + 3)}`;
  };
  assert.is(await outcome(good, '--baseline', fromGood), '0 Against the baseline: 0 changed plans, 0 regressions.\n');
  assert.match(
    await outcome(bad, '--baseline', fromGood),
    /^1 q10 \(default\): the plan changed[\s\S]*\n\+ .*NestedLoopJoin[\s\S]*REGRESSION: cost/,
  );
  assert.match(await outcome(good, '--baseline', fromBad), /^0 [\s\S]*1 changed plan, 0 regressions/);
  assert.match(await outcome(bad, '--baseline', fromGood, '--tolerance', '100000'), /^0 /);
  assert.match(
    await outcome(workload({ 'q10.sql': 'SELECT * FROM gone' }), '--baseline', fromGood),
    /^1 .*REGRESSION: it fails[\s\S]*known .*only in the baseline/,
  );
  assert.match(
    await outcome(
      workload({ 'schema.sql': `${SCHEMA} INSERT INTO a VALUES (9), (8)` }),
      '--run',
      '--baseline',
      fromGood,
    ),
    /^1 .*rows 2 → 4/,
  );

  writeFileSync(fromGood, readFileSync(fromGood, 'utf8').replace(/"planMs": [^,\n]+/g, '"planMs": 1e-9'));
  assert.match(await outcome(good, '--baseline', fromGood), /^0 /);
  assert.match(await outcome(good, '--baseline', fromGood, '--max-slowdown', '2'), /^1 .*plan ms/);
});

test('wrong usage exits 2, and unreadable input 1', async () => {
  const folder = workload();
  const misuses = [
    [],
    [folder, '--config', 'greedy'],
    [folder, '--tolerance', 'x'],
    [folder, '--json', '--csv'],
    [folder, '-e', 'SELECT 1'],
    [folder, '--save', 'q.sql'],
    [scratch],
  ];
  for (const args of misuses) assert.is((await bench(...args)).status, 2, String(args));
  const faults = [
    [join(folder, 'none')],
    [folder, '--baseline', join(folder, 'q2.sql')],
    [folder, '--config', 'scoria.optimizer.join-enumerater=greedy'],
  ];
  for (const args of faults)
    assert.match(await bench(...args).then(({ status, err }) => `${status} ${err}`), /^1 scoria: error\[/);
});

test.run();
