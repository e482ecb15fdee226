// Text fixtures: files of SQL cases with their expected output, which `npm test -- --update` rewrites.
import { readdirSync, writeFileSync } from 'node:fs';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { ScoriaError, type TableEnvironment } from '../../src/index.ts';
import { environment } from './environment.ts';
import { readFixture } from './fixture-file.ts';

/** Makes a case's output. `env` is the case's own, and has run the setup in batch mode. */
export type Render = (env: TableEnvironment, sql: string) => string | Promise<string>;

/** What the command line would print. */
const printed: Render = async (env, sql) =>
  (await env.executeScript(sql)).filter(({ kind }) => kind !== 'done').join('\n');

/** Tests a .txt file, or each in a folder: `testFixtures(new URL('fixtures/', import.meta.url))`. */
export function testFixtures(location: URL, render: Render = printed) {
  const isFile = location.pathname.endsWith('.txt');
  const folder = new URL(`${location.href.replace(/\/$/, '')}/`);
  const files = isFile
    ? [location]
    : readdirSync(folder)
        .filter((name) => name.endsWith('.txt'))
        .map((name) => new URL(name, folder));
  assert.ok(files.length > 0, `no fixtures in ${location}`);
  for (const file of files) testFile(file, render);
}

function testFile(file: URL, render: Render) {
  const { setup, cases } = readFixture(file);
  assert.ok(cases.length > 0, `no cases in ${file}`);
  const test = suite(file.pathname.split('/test/').at(-1));
  let base: Promise<TableEnvironment>;
  for (const each of cases) {
    test(each.name, async () => {
      base ??= environment(setup);
      const output = await outputOf(render, (await base).fork(), each.sql);
      if (process.env.UPDATE_FIXTURES) each.expected = output;
      else assert.fixture(output, each.expected);
    });
  }
  if (process.env.UPDATE_FIXTURES) {
    test.after(() =>
      writeFileSync(
        file,
        setup + cases.map(({ name, sql, expected }) => `=== ${name}\n${sql}\n----\n${expected}\n`).join('\n'),
      ),
    );
  }
  test.run();
}

async function outputOf(render: Render, env: TableEnvironment, sql: string) {
  try {
    return (await render(env, sql)).trimEnd();
  } catch (error) {
    if (error instanceof ScoriaError) return `${error.code}: ${error.message}`;
    throw error;
  }
}
