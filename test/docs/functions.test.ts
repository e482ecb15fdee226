import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FUNCTIONS_PAGE, functionsPage } from '../../scripts/docs/functions.ts';

test('docs/functions.md is current (npm test -- --update rewrites it)', () => {
  if (process.env.UPDATE_FIXTURES) writeFileSync(FUNCTIONS_PAGE, functionsPage());
  assert.fixture(readFileSync(FUNCTIONS_PAGE, 'utf8').replaceAll('\r\n', '\n'), functionsPage());
});

test.run();
