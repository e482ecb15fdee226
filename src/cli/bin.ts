// The `scoria` command. Compiling JavaScript is most of a short run, so the build leaves V8's cache beside the bundle.
// Another version of Node ignores the cache, and only starts more slowly.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type * as Main from './main.ts';

/** Filled in by the build. */
declare const SCORIA_VERSION: string;

const filename = join(__dirname, 'cli-bundle.js');
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData: readFileSync(`${filename}.cache`) });
const { main }: typeof Main = script.runInThisContext()(require);

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
  process.stderr.write(`scoria: cannot write the results: ${error.message}\n`);
  process.exit(1);
});

main(process.argv.slice(2), process, SCORIA_VERSION).then((status) => {
  process.exitCode = status;
});
