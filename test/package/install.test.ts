// Installs the package as users do. It builds in a copy, so that the other tests keep their dist/.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const SOURCES = [
  '.gitignore',
  'LICENSE',
  'docs',
  'examples',
  'grammar.ohm',
  'package-lock.json',
  'package.json',
  'scripts',
  'src',
  'tsconfig.json',
];
const PROGRAM = `
import { type Plan, ScoriaError, TableEnvironment } from 'scoria';
import 'scoria/verify';
import { toHtml } from 'scoria/viewer';

const env = TableEnvironment.create({ mode: 'batch' });
await env.executeScript('CREATE TABLE t (a INT); INSERT INTO t VALUES (1), (2)');
const plan: Plan = env.planSql('SELECT SUM(a) AS total FROM t');
const { rows } = await env.executeSql('SELECT SUM(a) FROM t');
const code = await env.executeSql('SELECT b FROM t').catch((error) => error instanceof ScoriaError && error.code);
if (!toHtml(plan).includes('SUM(a) AS total')) throw new Error('the page lacks its plan');
console.log(JSON.stringify([plan.columns, rows, code]));

// @ts-expect-error: the declarations must be real ones, which know the modes
const misuse = () => TableEnvironment.create({ mode: 'fast' });
`;

const scratch = mkdtempSync(join(tmpdir(), 'scoria-package-'));
// Under `npm test`, these would point npm back at this repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^(npm_config_local_prefix|npm_package_|GIT_)/.test(key)),
);

async function run(cwd: string, command: string, ...args: string[]) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

function copySources(name: string) {
  const folder = join(scratch, name);
  for (const source of SOURCES)
    cpSync(source, join(folder, source), { recursive: true, filter: (file) => !file.includes('.generated.') });
  return folder;
}

/** What each example prints, among other things. */
const EXAMPLES = {
  engine: /IndexJoin[\s\S]*book 1001/,
  rule: /is unsound[\s\S]*mended rule passed/,
  experiment: /1000x/,
};

async function installAndUse(name: string, specifier: string, examples: string[] = []) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module", "private": true }');
  writeFileSync(join(project, 'main.ts'), PROGRAM);
  for (const example of examples) cpSync(`examples/${example}.ts`, join(project, `${example}.ts`));
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', specifier);
  await run(
    project,
    resolve('node_modules/.bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'main.ts',
    ...examples.map((example) => `${example}.ts`),
  );
  await Promise.all(
    examples.map(async (example) =>
      assert.match(await run(project, process.execPath, `${example}.js`), EXAMPLES[example]),
    ),
  );
  assert.equal(JSON.parse(await run(project, process.execPath, 'main.js')), [
    [{ name: 'total', type: 'INT' }],
    [[3]],
    'NOT_FOUND',
  ]);

  const command = join(project, 'node_modules/.bin/scoria');
  assert.is(
    (await run(project, command, '--version')).trim(),
    JSON.parse(readFileSync('package.json', 'utf8')).version,
  );
  assert.match(await run(project, command, '-e', 'SELECT 6 * 7'), '42');
  assert.match(await run(project, command, '--html', '-', '-e', 'EXPLAIN SELECT 1'), '<!doctype html>');
}

test.after(() => rmSync(scratch, { recursive: true }));

test('works when installed from npm pack', async () => {
  const copy = copySources('packed');
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');
  const tarball = (await run(copy, 'npm', 'pack', '--silent')).trim().split('\n').at(-1);
  await installAndUse('from-tarball', join(copy, tarball), Object.keys(EXAMPLES));
});

test('works when installed from a git URL', async () => {
  const repository = copySources('repository');
  await run(repository, 'git', 'init', '--quiet');
  await run(repository, 'git', 'add', '.');
  await run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '--quiet',
    '-m',
    'Test',
  );
  await installAndUse('from-git', `git+${pathToFileURL(repository)}`);
});

test.run();
