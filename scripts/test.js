// Runs uvu on each folder of test/, several at a time. Usage: test.js [--update] [FOLDER [FILE-PATTERN]]
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs, stripVTControlCharacters } from 'node:util';
import { writeParser } from './parser-generator/index.js';

writeParser();

const { values, positionals } = parseArgs({ options: { update: { type: 'boolean' } }, allowPositionals: true });
const [only, pattern = ''] = positionals;
const hasTests = (folder) => readdirSync(`test/${folder}`, { recursive: true }).some((f) => f.endsWith('.test.ts'));
const folders = only ? [only] : readdirSync('test').filter(hasTests);
// uvu sets FORCE_COLOR, and the programs that tests start would warn that it clashes with NO_COLOR.
const env = { ...process.env, NO_COLOR: undefined, ...(values.update && { UPDATE_FIXTURES: '1' }) };
const tally = { passed: 0, failed: 0 };

function runFolder(folder) {
  const args = ['--import', 'tsx', 'node_modules/uvu/bin.js', `test/${folder}`, `${pattern}.*\\.test\\.ts$`];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { env, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
      const figure = (label) => new RegExp(`${label}: +([\\d.]+)`).exec(stripVTControlCharacters(stdout))?.[1] ?? 0;
      const passed = Number(figure('Passed'));
      // A folder that crashed or ran nothing counts as a failure.
      const failed = Math.max(figure('Total') - passed, error || passed === 0 ? 1 : 0);
      if (failed > 0) console.log(stdout, stderr);
      console.log(
        `${failed > 0 ? 'FAIL' : 'ok  '} ${folder} (${passed} in ${(figure('Duration') / 1000).toFixed(1)} s)`,
      );
      tally.passed += passed;
      tally.failed += failed;
      resolve();
    });
  });
}

async function drain() {
  while (folders.length > 0) await runFolder(folders.pop());
}

await Promise.all(Array.from({ length: availableParallelism() }, drain));
console.log(`${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.passed > 0 && tally.failed === 0 ? 0 : 1;
