// Runs the manual: a page's SQL blocks in order in one environment, and each TypeScript block as a program.
import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { TableEnvironment } from '../../src/index.ts';

const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith('.md') && existsSync(name),
);

function blocksOf(page: string, language: string) {
  const text = readFileSync(page, 'utf8');
  const blocks = text.matchAll(new RegExp(`^\`\`\`${language}\\r?\\n([\\s\\S]*?)^\`\`\``, 'gm'));
  return [...blocks].map(({ 1: code, index }) => ({ code, line: text.slice(0, index).split('\n').length }));
}

// A project in which 'scoria' is the built package.
const project = mkdtempSync(join(tmpdir(), 'scoria-docs-'));
mkdirSync(join(project, 'node_modules'));
symlinkSync(process.cwd(), join(project, 'node_modules/scoria'), 'junction');
test.after(() => rmSync(project, { recursive: true }));

for (const page of pages) {
  const scripts = blocksOf(page, 'sql');
  if (scripts.length > 0) {
    test(`the SQL of ${page}`, async () => {
      const env = TableEnvironment.create();
      for (const { code, line } of scripts) {
        const results = await env.executeScript('\n'.repeat(line) + code, { file: page });
        assert.ok(results.length > 0, `the block at line ${line} holds no statement`);
      }
    });
  }
  for (const { code, line } of blocksOf(page, 'ts')) {
    test(`the program at ${page}:${line}`, async () => {
      const file = join(project, 'program.mjs');
      writeFileSync(file, transformSync(code, { loader: 'ts' }).code);
      const { stderr } = await promisify(execFile)(process.execPath, [file], { cwd: project });
      assert.is(stderr, '');
    });
  }
}

test.run();
