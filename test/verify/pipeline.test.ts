import { test } from 'uvu';
import { PIPELINE_CHECKS } from './checks.ts';

for (const { name, runs, run } of PIPELINE_CHECKS) test(name, async () => void (await run({ seed: 1, runs })));

test.run();
