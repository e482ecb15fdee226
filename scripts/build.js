// Builds dist/: the library, the command, and the type declarations unless --no-types is given.
import { execSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { buildPages } from './build-pages.js';
import { writeParser } from './parser-generator/index.js';

const { version, bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const PAGES = ['#viewer-page', '#playground-page'];
const COMMON = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning', external: PAGES };
const CLI_BUNDLE = 'dist/cli-bundle.js';

/** The entry points share chunks, so that a class is the same class through each of them. */
function buildLibrary() {
  const entryPoints = {
    index: 'src/index.ts',
    duckdb: 'src/engines/duckdb/index.ts',
    flink: 'src/engines/flink/index.ts',
    folder: 'src/engines/folder/index.ts',
    framework: 'src/framework/index.ts',
    substrait: 'src/substrait/index.ts',
    verify: 'src/verify/index.ts',
    viewer: 'src/viewer/index.ts',
  };
  return build({ ...COMMON, entryPoints, outdir: 'dist', format: 'esm', splitting: true, packages: 'external' });
}

function buildLauncher() {
  const define = { SCORIA_VERSION: JSON.stringify(version) };
  return build({
    ...COMMON,
    entryPoints: ['src/cli/bin.ts'],
    outfile: bin.scoria,
    format: 'cjs',
    define,
    banner: { js: '#!/usr/bin/env node' },
  });
}

/** One file, dependencies included, whose value is a function from `require` to the exports: see src/cli/bin.ts. */
function buildCliBundle() {
  return build({
    ...COMMON,
    entryPoints: ['src/cli/main.ts'],
    outfile: CLI_BUNDLE,
    format: 'cjs',
    external: [...PAGES, '@duckdb/node-api'],
    mainFields: ['module', 'main'],
    supported: { 'dynamic-import': false },
    banner: { js: '(function (require) {\n"use strict";\nconst module = {};' },
    footer: { js: 'return module.exports;\n})' },
  });
}

/** V8 compiles a function when it is first called, so the cache is taken after a typical run. */
async function writeCodeCache() {
  const script = new Script(readFileSync(CLI_BUNDLE, 'utf8'), { filename: CLI_BUNDLE });
  const { main } = script.runInThisContext()(createRequire(import.meta.url));
  await main(['scripts/warm-up.sql'], { stdout: { write() {} }, stderr: process.stderr, env: {} }, version);
  writeFileSync(`${CLI_BUNDLE}.cache`, script.createCachedData());
}

writeParser();
rmSync('dist', { recursive: true, force: true });
await Promise.all([buildLibrary(), buildLauncher(), buildCliBundle(), buildPages()]);
await writeCodeCache();
// The types are checked by `npm run typecheck`, which needs DuckDB's. The build does without.
if (!process.argv.includes('--no-types')) execSync('npx tsc --noCheck', { stdio: 'inherit' });
