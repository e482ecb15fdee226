import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as assert from 'uvu/assert';
import { MARKUP, scriptWith } from '../test/viewer/scripts.ts';
import { browserSuite, cardsNamed, textsOf } from './browser.ts';

const { test, folder, run } = browserSuite('the playground');
const COMMAND = ['dist/cli.cjs', 'playground'];
execFileSync(process.execPath, [...COMMAND, '--out', join(folder, 'site')]);

const settled = (page) => page.waitForSelector('body[aria-busy=false]');
const editor = (page, name: string) => page.getByRole('textbox', { name });

async function open(page, url = pathToFileURL(join(folder, 'site/index.html')).href) {
  await page.goto(url);
  await settled(page);
}

async function replace(page, name: string, text: string) {
  await editor(page, name).press('ControlOrMeta+a');
  await page.keyboard.insertText(text);
  await settled(page);
}

test('one command serves it on loopback, and a reload keeps the draft', async (page) => {
  const server = spawn(process.execPath, [...COMMAND, '--port', '0']);
  try {
    const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(String(await once(server.stdout, 'data')));
    await open(page, url);
    assert.is(await cardsNamed(page, 'TableSourceScan').count(), 3);
    await replace(page, 'SQL', 'SELECT 42');
    await open(page, url);
    assert.is(await editor(page, 'SQL').textContent(), 'SELECT 42');
    assert.is((await fetch(`${url}package.json`)).status, 404);
    assert.is((await fetch(url, { method: 'POST' })).status, 405);
    assert.match(String(spawnSync(process.execPath, [...COMMAND, '--port', port]).stderr), `port ${port} is in use`);
  } finally {
    server.kill();
  }
});

test('the plan follows the statistics', async (page) => {
  await open(page);
  await replace(page, 'SQL', 'CREATE TABLE a (x INT); CREATE TABLE b (y INT); SELECT * FROM a JOIN b ON x = y');
  const distributionsWith = async (rowCount: number) => {
    await replace(page, 'Statistics', JSON.stringify({ a: { rowCount: 1e8 }, b: { rowCount } }));
    return (await cardsNamed(page, 'Exchange').locator('.line').allTextContents()).sort();
  };
  assert.equal(await distributionsWith(10), ['broadcast']);
  assert.equal(await distributionsWith(1e8), ['hash[x]', 'hash[y]']);
  await replace(page, 'Statistics', '{ "a": ');
  assert.match((await textsOf(page, '.problem'))[0], /not JSON.*statistics, line 1/);
});

test('errors come and go as one types', async (page) => {
  await open(page);
  await replace(page, 'Statistics', '{}');
  await replace(page, 'SQL', 'CREATE TABLE t (amount INT);\nSELECT * FROM t');
  await page.keyboard.type(' WHERE amoun > 7');
  await settled(page);
  assert.equal(await textsOf(page, '.cm-lintRange-error'), ['amoun']);
  assert.is(await page.locator('.stale .card').count(), 1);
  await page.locator('.problem', { hasText: "did you mean 'amount'" }).click();
  await page.keyboard.type('amount');
  await settled(page);
  assert.is(await page.locator('.stale, .badge.error').count(), 0);
  assert.match(await cardsNamed(page, 'Calc').textContent(), 'amount > 7');
  await page.keyboard.press('Tab');
  assert.is(await page.locator(':focus').getAttribute('aria-label'), 'Statistics');
});

test('advice goes when its cause does', async (page) => {
  await open(page);
  await page.getByLabel('Examples').selectOption('Changelog and advice');
  await settled(page);
  await page.locator('.problem', { hasText: 'non-deterministic-update' }).click();
  await page.keyboard.insertText('0');
  await settled(page);
  assert.is(await page.locator('.badge.error').count(), 0);
  assert.is(await page.getByText('non-deterministic-update').count(), 0);
});

test('a statement that would run for hours gives way to the next edit', async (page) => {
  await open(page);
  await editor(page, 'SQL').press('ControlOrMeta+a');
  await page.keyboard.insertText(`SELECT REGEXP('${'a'.repeat(60)}!', '(a+)+$')`);
  assert.is(await page.locator('body').getAttribute('aria-busy'), 'true');
  await replace(page, 'SQL', 'VALUES (1), (2)');
  assert.equal(await textsOf(page, '.card .rows'), ['2 rows']);
});

test('names and literals stay text, in plans and in errors', async (page) => {
  await open(page);
  const { table, query } = scriptWith(MARKUP[0]);
  await replace(page, 'SQL', `SELECT * FROM \`${MARKUP[0]}\`; ${table}; ${query}`);
  await page.locator('.cm-lintRange-error').first().hover();
  for (const part of ['.problem', '.cm-tooltip-lint', '.card'])
    assert.match(await page.locator(part).first().textContent(), MARKUP[0]);
  assert.is(await page.locator('img[src]').count(), 0);
});

run();
