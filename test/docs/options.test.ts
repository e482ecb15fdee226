import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { OPTIONS_PAGE, optionsPage } from '../../scripts/docs/options.ts';
import { KNOWN_OPTIONS } from '../../src/options/known.ts';

test('docs/options.md is current (npm test -- --update rewrites it)', () => {
  if (process.env.UPDATE_FIXTURES) writeFileSync(OPTIONS_PAGE, optionsPage());
  assert.fixture(readFileSync(OPTIONS_PAGE, 'utf8').replaceAll('\r\n', '\n'), optionsPage());
});

test('src/options/known.ts lists every option', async () => {
  const folder = new URL('../../src/options/', import.meta.url);
  const modules = await Promise.all(readdirSync(folder).map((file) => import(new URL(file, folder).href)));
  const declared = modules
    .flatMap((module) => Object.values(module))
    .filter((value) => value?.defaultText !== undefined);
  assert.equal(KNOWN_OPTIONS.map(({ key }) => key).sort(), declared.map(({ key }) => key).sort());
});

test.run();
