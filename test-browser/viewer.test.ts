import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TableEnvironment } from 'scoria';
import { toHtml } from 'scoria/viewer';
import * as assert from 'uvu/assert';
import {
  JOIN,
  MARKUP,
  NON_DETERMINISTIC,
  STATISTICS,
  STREAM_TABLES,
  scriptWith,
  TABLES,
} from '../test/viewer/scripts.ts';
import { browserSuite, cardsNamed, textsOf } from './browser.ts';

const { test, folder, run } = browserSuite('the page of --html');
const file = join(folder, 'plan.html');
const env = TableEnvironment.create({ mode: 'batch' });
await env.executeScript(TABLES);
for (const [table, statistics] of Object.entries(STATISTICS)) env.setStatistics(table, statistics);

async function open(page, plans, settings?) {
  writeFileSync(file, toHtml(plans, settings));
  await page.goto(pathToFileURL(file).href);
}

async function openScript(page, sql: string) {
  execFileSync(process.execPath, ['dist/cli.cjs', '--html', file, '-e', sql]);
  await page.goto(pathToFileURL(file).href);
}

const boxesOf = (page, selector: string) =>
  page.$$eval(selector, (all) => all.map((each) => each.getBoundingClientRect().toJSON()));
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const focused = (page) => page.locator(':focus .name').textContent();

test('shows hot spots, and edges as wide as their rows', async (page) => {
  await open(page, env.planSql(JOIN));
  const scans = cardsNamed(page, 'TableSourceScan');
  assert.match(await scans.filter({ hasText: '50M rows' }).getAttribute('class'), 'hot');
  assert.not.match(await scans.filter({ hasText: '2K rows' }).getAttribute('class'), 'hot');
  const widths = await page.$$eval('.edge', (edges) =>
    edges.map((edge) => Number.parseFloat(getComputedStyle(edge).strokeWidth)),
  );
  assert.ok(Math.max(...widths) > 4 * Math.min(...widths));
  await page.locator('.entry', { hasText: 'orders' }).click();
  assert.match(await page.getByLabel('Details').textContent(), 'Estimated rows50,000,000');
});

test('shows changelog modes and advice on their operators', async (page) => {
  await openScript(page, `${STREAM_TABLES} EXPLAIN ${NON_DETERMINISTIC}`);
  assert.equal(await cardsNamed(page, 'GroupAggregate').locator('abbr').allTextContents(), ['I', 'UB', 'UA']);
  await page.locator('.card', { hasText: 'NOW()' }).getByLabel('warning').click();
  assert.match(await page.getByLabel('Details').textContent(), /non-deterministic-update.*Fix: /s);
});

test('sets the rows of EXPLAIN ANALYZE against the estimates', async (page) => {
  const fill = 'INSERT INTO orders VALUES (1, 1), (1, 2), (2, 3)';
  await openScript(
    page,
    `SET 'execution.runtime-mode' = 'batch'; ${TABLES} ${fill}; EXPLAIN ANALYZE SELECT * FROM orders WHERE amount > 1`,
  );
  assert.equal(await textsOf(page, '.card .rows'), ['2 rows', '3 rows']);
  await open(
    page,
    env.planSql('SELECT * FROM customers').withActualRows(() => 20),
  );
  assert.equal(await textsOf(page, '.card .off'), ['estimated 2K']);
  assert.match(await page.getByLabel('Details').textContent(), '100× too high');
});

test('is usable by keyboard alone', async (page) => {
  await open(page, env.planSql(JOIN));
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press('Tab', 'Tab', 'Tab', 'Tab');
  assert.is(await focused(page), (await textsOf(page, '.card .name'))[0]);
  await press('/');
  await page.keyboard.type('HashJoin');
  await press('Tab');
  assert.is(await focused(page), 'HashJoin');
  await press('ArrowDown');
  const left = await focused(page);
  await press('ArrowRight');
  assert.equal([left, await focused(page)].sort(), ['Calc', 'Exchange']);
  await press('ArrowUp');
  assert.equal(await textsOf(page, '.inspector h2'), ['HashJoin']);
  const [before] = await boxesOf(page, '.card');
  await press('+');
  assert.ok((await boxesOf(page, '.card'))[0].width > before.width);
  await press('Escape');
  assert.equal(await textsOf(page, '.inspector h2'), []);

  await press('Shift+Tab', 'Shift+Tab', 'ArrowRight', 'Tab', 'Tab', 'Tab', 'ArrowDown', 'ArrowDown');
  assert.match(await page.locator('.stepper output').textContent(), /^2 of \d+$/);
});

test('steps through the rewrites', async (page) => {
  await open(page, env.planSql(JOIN));
  await page.getByRole('tab', { name: 'Rewrites' }).click();
  assert.equal(
    [
      await page.locator('.before .card', { hasText: 'Filter' }).count(),
      await page.locator('.after .card', { hasText: 'Filter' }).count(),
    ],
    [1, 2],
  );
  await page.getByRole('button', { name: 'FoldConstant' }).first().click();
  assert.equal(await textsOf(page, '.changed .line'), ['2 * 7', '14']);
});

test('a plan of over 100 operators is legible, and any of them can be found', async (page) => {
  const branches = Array.from(
    { length: 24 },
    (_, i) =>
      `SELECT amount + ${i} FROM orders JOIN customers ON id = customer WHERE country = 'c${i}.' AND amount > ${i}`,
  );
  await open(page, env.planSql(branches.join(' UNION ALL ')));
  const cards = await boxesOf(page, '.card');
  assert.ok(cards.length > 100, `${cards.length} operators`);
  assert.not.ok(cards.some((a, i) => cards.slice(0, i).some((b) => overlap(a, b))));
  const letterSize = await page.$eval(
    '.card .name',
    (name) =>
      (Number.parseFloat(getComputedStyle(name).fontSize) * name.getBoundingClientRect().height) / name.offsetHeight,
  );
  assert.ok(letterSize >= 11, `${letterSize} px`);
  assert.ok(await page.locator('.minimap').isVisible());

  const [frame] = await boxesOf(page, '.frame');
  await page.getByLabel('Find an operator').fill("'c23.'");
  const [found] = await boxesOf(page, '.card[aria-current]');
  assert.ok(overlap(found, frame));
  await page.mouse.move(frame.left + 200, frame.top + 10);
  await page.mouse.down();
  await page.mouse.move(frame.left + 300, frame.top + 10, { steps: 2 });
  await page.mouse.up();
  assert.is(Math.round((await boxesOf(page, '.card[aria-current]'))[0].left - found.left), 100);
  await page.getByLabel('Show all').click();
  assert.ok((await boxesOf(page, '.card')).every((card) => overlap(card, frame)));
});

test('a plan too large to draw says so, and has its text', async (page) => {
  const branches = Array.from({ length: 1001 }, (_, i) => `SELECT id + ${i} FROM customers`);
  await open(page, env.planSql(branches.join(' UNION ALL ')));
  assert.match(await page.locator('.notice').textContent(), 'too large to draw');
  await page.getByRole('tab', { name: 'Text' }).click();
  assert.match(await page.locator('pre').last().textContent(), '(id + 1000)');
});

test('follows the system into the dark, until told otherwise', async (page) => {
  const isDark = async () =>
    Number((await page.$eval('body', (body) => getComputedStyle(body).backgroundColor)).match(/\d+/)[0]) < 128;
  await page.emulateMedia({ colorScheme: 'dark' });
  await open(page, env.planSql(JOIN));
  assert.ok(await isDark());
  await page.getByLabel('Switch between light and dark').click();
  assert.not.ok(await isDark());
});

test('names and literals stay text in every tab', async (page) => {
  const own = env.fork();
  for (const text of MARKUP) await own.executeSql(scriptWith(text).table);
  await open(
    page,
    MARKUP.map((text) => own.planSql(scriptWith(text).query)),
    { title: MARKUP[0] },
  );
  assert.equal(await textsOf(page, 'h1'), [MARKUP[0]]);
  for (const tab of ['Plan', 'Rewrites', 'Text']) {
    await page.getByRole('tab', { name: tab }).click();
    for (const [index, text] of MARKUP.entries()) {
      await page.getByLabel('Statement').selectOption({ index });
      assert.ok((await page.getByRole('tabpanel').textContent()).includes(text), `${text} in ${tab}`);
      assert.is(await page.locator('img, main script').count(), 0);
    }
  }
});

run();
