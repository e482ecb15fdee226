import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { RULES_PAGE, rulesPage } from '../../scripts/docs/rules.ts';

test('every rule has a comment, and docs/rules.md is current (npm test -- --update rewrites it)', () => {
  if (process.env.UPDATE_FIXTURES) writeFileSync(RULES_PAGE, rulesPage());
  assert.fixture(readFileSync(RULES_PAGE, 'utf8').replaceAll('\r\n', '\n'), rulesPage());
});

test.run();
