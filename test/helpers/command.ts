import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { main } from '../../src/cli/main.ts';

/** Runs the command line in this process, and gives its exit status and what it printed. */
export async function scoria(
  args: string[],
  { input = '', isTTY = false, env = {}, signals = new EventEmitter() } = {},
) {
  const printed = { out: '', err: '' };
  const [stdout, stderr] = ['out', 'err'].map((name) => ({ isTTY, write: (text: string) => (printed[name] += text) }));
  const terminal = Object.assign(signals, { stdin: new PassThrough().end(input), stdout, stderr, env });
  return { status: await main(args, terminal, '1.2.3'), ...printed };
}
