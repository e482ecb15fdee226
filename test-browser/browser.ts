import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';

function findChromium() {
  const name = process.env.CHROMIUM ?? 'chromium';
  const found = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => resolve(folder, name))
    .find(existsSync);
  if (!found) throw new Error(`There is no ${name}. Install chromium, or set CHROMIUM to the path of such a browser.`);
  return found;
}

/** A suite whose tests each get a fresh page. A test fails if its page throws, logs, opens a dialog or loads a second file. */
export function browserSuite(name: string) {
  const tests = suite(name);
  const folder = mkdtempSync(join(tmpdir(), 'scoria-browser-'));
  let browser: Awaited<ReturnType<typeof chromium.launch>>;
  tests.before(async () => {
    browser = await chromium.launch({ executablePath: findChromium() });
  });
  tests.after(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  function test(title: string, body: (page: Page) => Promise<void>) {
    tests(title, async () => {
      const page = await browser.newPage({ viewport: { width: 1400, height: 860 } });
      const faults: string[] = [];
      page.setDefaultTimeout(15_000);
      page.on('pageerror', (error) => faults.push(String(error.stack)));
      page.on('console', (message) => faults.push(message.text()));
      page.on('dialog', (dialog) => dialog.dismiss().then(() => faults.push('a dialog')));
      page.on(
        'request',
        (request) => request.isNavigationRequest() || /^(blob|data):/.test(request.url()) || faults.push(request.url()),
      );
      try {
        await body(page);
        assert.equal(faults, []);
      } finally {
        await page.close();
      }
    });
  }
  return { test, folder, run: tests.run };
}

export const textsOf = (page: Page, selector: string) => page.locator(selector).allTextContents();

export const cardsNamed = (page: Page, name: string) =>
  page.locator('.card', { has: page.locator('.name').getByText(name, { exact: true }) });
