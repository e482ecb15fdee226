import { spawnSync } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { copyFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { main } from '../../src/cli/main.ts';

const folder = mkdtempSync(join(tmpdir(), 'scoria-cli-engine-'));
test.after(() => rmSync(folder, { recursive: true }));

const numbers = join(folder, 'numbers.csv');
writeFileSync(numbers, Array.from({ length: 5000 }, (_, i) => i).join('\n'));
const CREATE = `CREATE TABLE t (n BIGINT) WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '${numbers}')`;

test('long work shows its progress on a terminal, and Ctrl-C stops it', async () => {
  const signals = new EventEmitter();
  let shown = '';
  const write = (text: string) => {
    shown += text;
    signals.emit('SIGINT');
  };
  const terminal = Object.assign(signals, { stdout: { write }, stderr: { write, isTTY: true }, env: {} });
  const endless = 'SELECT COUNT(*) FROM t a, t b, t c WHERE MOD(a.n * b.n + c.n, 7) = 1';
  assert.is(await main(['-e', `${CREATE}; ${endless}`], terminal, '1.2.3'), 130);
  assert.match(shown, /Ctrl-C stops.*cancelled/s);
  assert.is(signals.listenerCount('SIGINT'), 0);
});

test('without DuckDB the built command plans, and says what to install for more', () => {
  for (const name of readdirSync('dist').filter((each) => each.startsWith('cli')))
    copyFileSync(join('dist', name), join(folder, name));
  const script = `${CREATE}; EXPLAIN SELECT * FROM t; ANALYZE TABLE t COMPUTE STATISTICS`;
  const args = ['--no-global-search-paths', join(folder, 'cli.cjs'), '--mode', 'batch', '-e', script];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  assert.is(status, 1);
  assert.match(stdout, 'TableSourceScan');
  assert.match(stderr, /DuckDB, which is not installed.*npm install @duckdb\/node-api/s);
});

test.run();
