import { test } from 'uvu';
import { RULE_CHECKS } from './checks.ts';

for (const { name, runs, run } of RULE_CHECKS)
  test(`${name} is sound`, async () => void (await run({ seed: 1, runs })));

test.run();
