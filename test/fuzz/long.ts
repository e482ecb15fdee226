// Usage: npm run fuzz -- [--seed N] [--runs N] [WORKLOAD-FOLDER]...
import { parseArgs } from 'node:util';
import { fixtureGroups, workloadGroup } from './corpus.ts';
import { fuzz } from './fuzz.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: { type: 'string', default: '2' }, runs: { type: 'string', default: '100000' } },
});
const groups = positionals.length > 0 ? positionals.map(workloadGroup) : fixtureGroups();
const { accepted, refused, crashes } = await fuzz(groups, Number(values.seed), Number(values.runs));
for (const report of crashes.values()) console.log(`${report}\n`);
console.log(`${accepted} accepted, ${refused} refused, ${crashes.size} kinds of crash`);
process.exitCode = crashes.size > 0 ? 1 : 0;
