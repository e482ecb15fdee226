import { execFileSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

test('examples/rule.ts shows the counterexample of the first rule, and passes the mended one', () => {
  const output = execFileSync(process.execPath, ['--import', 'tsx', 'examples/rule.ts'], { encoding: 'utf8' });
  assert.match(
    output,
    /^PushFilterRight is unsound \(seed 1\)[\s\S]*Join (left|full)[\s\S]*The mended rule passed on \d+ plans/,
  );
});

test.run();
