// Runs the soundness checks on fresh seeds. Usage: npm run verify:long -- [MINUTES] [--only PATTERN] [--seed N]
import { parseArgs } from 'node:util';
import { checkStreams } from '../changelog/property/check.ts';
import { PIPELINE_CHECKS, RULE_CHECKS } from './checks.ts';

/** Each round is this many times as long as the tests. */
const LENGTH = 3;

const { values, positionals } = parseArgs({
  options: { only: { type: 'string' }, seed: { type: 'string' } },
  allowPositionals: true,
});
const minutes = Number(positionals[0] ?? 20);
const fixedSeed = values.seed === undefined ? undefined : Number(values.seed);
const pending = new Set(
  [...PIPELINE_CHECKS, { name: 'changelogs', runs: 300, run: checkStreams }, ...RULE_CHECKS].filter(({ name }) =>
    new RegExp(`^(${values.only ?? '.*'})$`).test(name),
  ),
);
if (!(minutes > 0) || pending.size === 0 || !Number.isInteger(fixedSeed ?? 0)) {
  console.error(
    'usage: npm run verify:long -- [MINUTES] [--only PATTERN] [--seed N], where PATTERN matches the names of checks',
  );
  process.exit(2);
}

const deadline = Date.now() + minutes * 60_000;
const tally = { checks: 0, plans: 0, failures: 0 };

do {
  const seed = fixedSeed ?? Math.floor(Math.random() * 2 ** 31);
  for (const check of pending) {
    if (Date.now() > deadline) break;
    tally.checks++;
    try {
      tally.plans += (await check.run({ seed, runs: LENGTH * check.runs })).plans;
    } catch (error) {
      console.log(
        `${(error as Error).message}\n\nTo see it again: npm run verify:long -- --only ${check.name} --seed ${seed}\n`,
      );
      tally.failures++;
      pending.delete(check);
    }
  }
  console.log(`${tally.checks} checks, ${tally.plans} plans, ${tally.failures} failures`);
} while (fixedSeed === undefined && pending.size > 0 && Date.now() < deadline);

process.exitCode = tally.failures > 0 ? 1 : 0;
