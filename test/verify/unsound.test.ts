import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkRule } from '../../src/verify/index.ts';
import { variants } from './variants.ts';

let caught = 0;

for (const [index, { name }] of variants(() => true).entries()) {
  test(`${name} passes with its guards, and is caught without any one of them`, () => {
    const guards = new Set<string>();
    const sound = variants((guard, holds) => guards.add(guard) && holds)[index];
    checkRule(sound, { seed: 1, runs: 100 });
    for (const dropped of guards) {
      const unsound = variants((guard, holds) => holds || guard === dropped)[index];
      assert.throws(
        () => checkRule(unsound, { seed: 1, runs: 1000 }),
        /is unsound \(seed 1\)/,
        `not caught without: ${dropped}`,
      );
      caught++;
    }
  });
}

test('at least 20 unsound variants were caught', () => assert.ok(caught >= 20));

test.run();
