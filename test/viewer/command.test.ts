import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { paintPlan } from '../../src/cli/paint-plan.ts';
import { scoria } from '../helpers/command.ts';
import { JOIN, NON_DETERMINISTIC, STREAM_TABLES, scriptWith, TABLES } from './scripts.ts';

const folder = mkdtempSync(join(tmpdir(), 'scoria-pictures-'));
const path = (name: string) => join(folder, name);
const read = (name: string) => readFileSync(path(name), 'utf8');
test.after(() => rmSync(folder, { recursive: true }));

test('each file gets the plan of every EXPLAIN, and the results are still printed', async () => {
  writeFileSync(path('job.sql'), `${TABLES} EXPLAIN ${JOIN}; SELECT 42; EXPLAIN SELECT id FROM customers`);
  const files = ['html', 'dot', 'mermaid'].flatMap((format) => [`--${format}`, path(format)]);
  assert.equal(await scoria([...files, path('job.sql')]), await scoria([path('job.sql')]));
  const { title, pictures } = JSON.parse(/id="data">(.*?)<\/script>/s.exec(read('html'))[1]);
  assert.equal([title, ...pictures.map(({ sql }) => sql)], ['job.sql', JOIN, 'SELECT id FROM customers']);
  assert.is(read('dot').match(/TableSourceScan/g).length, 3);
  assert.is((await scoria(['--mermaid', '-', path('job.sql')])).out, read('mermaid'));
});

test('a script that fails or explains nothing leaves the file alone', async () => {
  writeFileSync(path('kept'), 'kept');
  assert.is((await scoria(['--html', path('kept'), '-e', 'EXPLAIN SELECT 1; SELECT x'])).status, 1);
  const { status, err } = await scoria(['--html', path('kept'), '-e', 'SELECT 1']);
  assert.equal([status, read('kept')], [2, 'kept']);
  assert.match(err, 'put EXPLAIN before');
  assert.match((await scoria(['--html', path('kept/page'), '-e', 'EXPLAIN SELECT 1'])).err, 'error[IO]: cannot write');
});

test('wrong usage is refused before anything runs', async () => {
  for (const [args, message] of [
    [['--html', path('query.sql')], 'would write over the script'],
    [['--dot', path('query'), path('query')], 'would write over the script'],
    [['--dot', '-', '--mermaid', '-'], 'a file of its own'],
    [['check', '--html', path('page'), '-e', 'SELECT 1'], 'check takes no --html'],
    [['--port', '1', '-e', 'SELECT 1'], 'options of scoria playground'],
    [['playground', '--port', 'x'], '--port takes a number'],
    [['playground', 'job.sql'], 'and nothing else'],
  ]) {
    const { status, err } = await scoria(args);
    assert.is(status, 2);
    assert.match(err, message);
  }
  assert.not.ok(existsSync(path('query.sql')));
});

test('a plan has colour on a terminal only, and colour changes no text', async () => {
  const args = ['-e', `${STREAM_TABLES} EXPLAIN CHANGELOG_MODE, ESTIMATED_COST, PLAN_ADVICE ${NON_DETERMINISTIC}`];
  const { out: plain } = await scoria(args);
  const { out: coloured } = await scoria(args, { isTTY: true });
  for (const part of [
    '[36mSink',
    '[32mchangelogMode=[I]',
    '[35mchangelogMode=[I,UB,UA]',
    '[31madvice[',
    '[2m: rowcount',
  ]) {
    assert.match(coloured, `\x1b${part}`);
  }
  assert.is(stripVTControlCharacters(coloured), plain);
  assert.is((await scoria(args, { isTTY: true, env: { NO_COLOR: '1' } })).out, plain);
});

test('an estimate that is ten times off is red', () => {
  const styleOf = (actual: number) =>
    /<(\w+)>actual/.exec(
      paintPlan(`Calc(select=[a]): rowcount = 1.0E3, actual rows = ${actual}`, (style, text) => `<${style}>${text}`),
    )[1];
  assert.equal([900, 100, 20_000].map(styleOf), ['bold', 'red', 'red']);
});

test('a name or a literal gives the terminal no orders', async () => {
  const { table, query } = scriptWith('\x1b[2J\x07');
  const { out } = await scoria(['-e', `${table}; EXPLAIN ${query}`], { isTTY: true, env: { NO_COLOR: '1' } });
  assert.match(out, '\\x1b[2J\\x07');
  assert.not.match(out, /[^\n -~]/);
  assert.not.match((await scoria(['-e', query])).err, /[^\n\P{Cc}]/u);
});

test('the pages are in no bundle that starts without them', () => {
  const marker = 'Zoom in';
  assert.ok(readFileSync('dist/viewer-page.cjs', 'utf8').includes(marker));
  for (const file of ['index.js', 'cli-bundle.js'])
    assert.not.ok(readFileSync(`dist/${file}`, 'utf8').includes(marker), file);
});

test.run();
