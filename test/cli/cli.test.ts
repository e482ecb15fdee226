import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { main } from '../../src/cli/main.ts';

const folder = mkdtempSync(join(tmpdir(), 'scoria-cli-'));
const HISTORY = join(folder, 'history');
test.after(() => rmSync(folder, { recursive: true }));

function file(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function scoria(args: string[], { input = '', isTTY = false, env = {} } = {}) {
  const [stdin, stdout, stderr] = [0, 1, 2].map(() => Object.assign(new PassThrough(), { isTTY }));
  const printed = Promise.all([text(stdout), text(stderr)]);
  stdin.end(input);
  const status = await main(args, { stdin, stdout, stderr, env: { SCORIA_HISTORY: HISTORY, ...env } }, '1.2.3');
  stdout.end();
  stderr.end();
  const [out, err] = (await printed).map((each) => each.replaceAll(`${folder}/`, ''));
  return { status, out, err };
}

test('runs a script from -e, a file or standard input, after the -i files', async () => {
  const init = [
    '-i',
    file('a.sql', 'CREATE TABLE t (a INT); SELECT 1'),
    '-i',
    file('b.sql', 'INSERT INTO t VALUES (7)'),
  ];
  const sql = '-- a comment first\nSELECT a FROM t';
  const expected = { status: 0, out: '+---+\n| a |\n+---+\n| 7 |\n+---+\n1 row\n', err: '' };
  assert.equal(await scoria([...init, '-e', sql]), expected);
  assert.equal(await scoria([...init, file('c.sql', sql)]), expected);
  assert.equal(await scoria([...init, '-'], { input: sql }), expected);
  assert.equal(await scoria(init, { input: sql }), expected);
});

test('--json gives a line for each result, with every digit', async () => {
  const { out } = await scoria([
    '--json',
    '-e',
    "SET 'a' = 'b'; SELECT 9007199254740993 AS n; SELECT 1e0 / 0, x'0aff', '\"'",
  ]);
  const [first, second] = out.trimEnd().split('\n');
  assert.is(first, '{"columns":[{"name":"n","type":"BIGINT NOT NULL"}],"rows":[[9007199254740993]]}');
  assert.equal(JSON.parse(second).rows, [['Infinity', '0aff', '"']]);
});

test('a failure comes after the results before it, with its place and no stack', async () => {
  const { status, out, err } = await scoria([
    file('bad.sql', 'CREATE TABLE users (a INT);\nSELECT 41 + 1;\nDESCRIBE usres;\nSELECT 43'),
  ]);
  assert.equal([status, out.includes('42'), out.includes('43')], [1, true, false]);
  const lines = [
    "bad.sql:3:10: error[NOT_FOUND]: there is no table or view 'usres'",
    '3 | DESCRIBE usres;',
    '  |          ^^^^^',
    "hint: did you mean 'users'?",
  ];
  assert.is(err, `${lines.join('\n')}\n`);
});

test('wrong usage exits with 2, and a missing file with 1', async () => {
  for (const args of [
    ['--jsn'],
    ['-e'],
    ['--mode', 'fast'],
    ['--json=1'],
    ['a', 'b'],
    ['-e', 'x', 'a'],
    ['-e', 'x', '-e', 'y'],
    ['check'],
  ]) {
    const { status, out, err } = await scoria(args);
    assert.equal([status, out, err.includes('--help')], [2, '', true], args.join(' '));
  }
  assert.equal(await scoria(['none.sql']), {
    status: 1,
    out: '',
    err: 'scoria: error[IO]: cannot read none.sql: there is no such file\n',
  });
  assert.is((await scoria(['--version'])).out, '1.2.3\n');
  assert.match((await scoria(['check', '--help'])).out, 'Usage:');
});

test('scripts read the same however they were saved', async () => {
  const script = "-- größe\nSELECT 'é\n火' AS s";
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');
  const marked = `\uFEFF${script}`;
  for (const saved of [
    marked,
    script.replaceAll('\n', '\r\n'),
    utf16(script),
    utf16(marked),
    utf16(script).swap16(),
    utf16(marked).swap16(),
  ]) {
    assert.equal(JSON.parse((await scoria(['--json', file('saved.sql', saved)])).out).rows, [['é\n火']]);
  }
  assert.match(
    (await scoria([file('old.sql', Buffer.from("SELECT\n'é'", 'latin1'))])).err,
    'old.sql:2:2: error[BAD_DATA]',
  );
});

test('colour is for terminals, unless NO_COLOR is set', async () => {
  const isColoured = async (settings: object) => (await scoria(['-e', 'SELECT x'], settings)).err.includes('\x1b[');
  assert.equal(
    [
      await isColoured({ isTTY: true }),
      await isColoured({}),
      await isColoured({ isTTY: true, env: { NO_COLOR: '1' } }),
    ],
    [true, false, false],
  );
});

test('the prompt reads statements of several lines, outlives errors and keeps no secret', async () => {
  const input = "SELECT x;\nSELECT 'a;b' -- why;\n  AS s;\nSET 'my.password' = 'p';\nquit\nSELECT 99;\n";
  const { status, out, err } = await scoria([], { input, isTTY: true, env: { NO_COLOR: '1' } });
  assert.equal([status, out.includes('| a;b |'), out.includes('| 99 |')], [0, true, false]);
  assert.match(err, '<input>:1:8: error[NOT_FOUND]');
  assert.is(readFileSync(HISTORY, 'utf8'), "SELECT x;\nSELECT 'a;b' AS s;\n");
});

test('help is where a newcomer looks for it, and -f names a script', async () => {
  const { out, err } = await scoria([], { input: 'help;\nSELECT 42 AS n;\n', isTTY: true, env: { NO_COLOR: '1' } });
  assert.equal([out.includes('ANALYZE TABLE t'), out.includes('| 42 |'), err], [true, true, '']);
  assert.match((await scoria(['help'])).out, 'Usage:');
  assert.match((await scoria(['-f', file('one.sql', 'SELECT 42 AS n')])).out, '| 42 |');
});

const check = async (...args: string[]) => {
  const { status, out } = await scoria(['check', '--json', '--mode', 'batch', ...args]);
  const errors = JSON.parse(out).filter(({ severity }) => severity === 'error');
  return [status, ...errors.map(({ file, line, code }) => `${file}:${line} ${code}`)];
};

test('check reports every error, runs nothing, and keeps files apart', async () => {
  const schema = file('schema.sql', 'CREATE TABLE t (a INT); INSERT INTO t VALUES (1 / 0)');
  const job = file(
    'job.sql',
    'SELECT b FROM t;\nSELECT FROM;\nCREATE TABLE u AS SELECT * FROM t;\nEXPLAIN SELECT c FROM u',
  );
  const other = file('other.sql', 'SELECT * FROM u');
  assert.equal(await check('-i', schema, job, other), [
    1,
    'job.sql:1 NOT_FOUND',
    'job.sql:2 SYNTAX',
    'job.sql:4 NOT_FOUND',
    'other.sql:1 NOT_FOUND',
  ]);
  assert.equal(await check(schema), [0]);
});

test('check writes any number of findings whole', async () => {
  for (const count of [0, 1, 2500]) {
    const script = file('many.sql', 'SELECT b;\n'.repeat(count));
    const [json, plain] = [await scoria(['check', '--json', script]), await scoria(['check', script])];
    const found = JSON.parse(json.out);
    assert.is(json.out, `${JSON.stringify(found, undefined, 2)}\n`);
    assert.equal([found.length, plain.out.split('error[NOT_FOUND]').length - 1], [count, count]);
  }
});

test('check fails on a warning and not on advice, and a comment silences either', async () => {
  const tables = file(
    'streams.sql',
    `
     CREATE TABLE changes (k INT PRIMARY KEY NOT ENFORCED) WITH ('connector' = 'values', 'changelog-mode' = 'I,UB,UA,D');
     CREATE TABLE shown (k INT, r DOUBLE) WITH ('connector' = 'print')`,
  );
  const found = async (sql: string) => {
    const { status, out } = await scoria(['check', '--json', '-i', tables, '-e', sql]);
    return { status, diagnostics: JSON.parse(out) };
  };
  const random = 'INSERT INTO shown SELECT k, RAND() FROM changes';
  const {
    status,
    diagnostics: [warning],
  } = await found(`\n${random}`);
  assert.equal([status, warning.severity, warning.line], [1, 'warning', 2]);
  assert.equal(await found(`${random} -- scoria-ignore ${warning.code}`), { status: 0, diagnostics: [] });

  const advised = await found(`
    SET 'table.exec.mini-batch.enabled' = 'true'; SET 'table.exec.mini-batch.allow-latency' = '1 s';
    SET 'table.exec.mini-batch.size' = '9'; SET 'table.optimizer.agg-phase-strategy' = 'ONE_PHASE';
    SELECT COUNT(*) FROM changes -- scoria-ignore single-task`);
  assert.equal([advised.status, advised.diagnostics.map(({ severity }) => severity)], [0, ['advice']]);
});

test('a comment silences one code for one statement', async () => {
  const script = [
    '-- scoria-ignore NOT_FOUND',
    'SELECT a;',
    'SELECT b; -- scoria-ignore SYNTAX, not_found',
    'SELECT c;',
    'SELECT /* scoria-ignore NOT_FOUND: for now */ d;',
    "SELECT e, '-- scoria-ignore NOT_FOUND';",
    'SELECT f -- scoria-ignore SYNTAX',
  ];
  assert.equal(await check(file('quiet.sql', script.join('\n'))), [
    1,
    'quiet.sql:4 NOT_FOUND',
    'quiet.sql:6 NOT_FOUND',
    'quiet.sql:7 NOT_FOUND',
  ]);
});

const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));

test('the built command runs the tour', async () => {
  const child = spawn(process.execPath, [bin.scoria, 'examples/tour.sql']);
  const [out, [status]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  const [, before, analyzed, after, rows] = out.split(/\| \d\. /);
  assert.equal([status, before.includes('isBroadcast'), after.includes('isBroadcast')], [0, false, true]);
  assert.match(analyzed, /magnitude +\| +240 /);
  assert.match(rows, /Katla +\| +32 /);
});

test('the built command stops quietly when its reader does', async () => {
  const child = spawn(process.execPath, [bin.scoria, '-e', 'SHOW FUNCTIONS;'.repeat(200)]);
  child.stdout.once('data', () => child.stdout.destroy());
  assert.equal(await Promise.all([text(child.stderr), once(child, 'close')]), ['', [0, null]]);
});

test.run();
