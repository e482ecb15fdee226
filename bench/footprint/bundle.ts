import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** All that `scoria` exports, with its dependencies, minified as one file for a browser. In KB of 1,024 bytes. */
export async function coreSize(): Promise<{ readonly minified: number; readonly gzipped: number }> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(import.meta.resolve('scoria'))],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  const [{ contents }] = outputFiles;
  return { minified: contents.length / 1024, gzipped: gzipSync(contents, { level: 9 }).length / 1024 };
}
