import { readFileSync } from 'node:fs';
import type { TableEnvironment } from '../../src/index.ts';
import { physicalSection } from '../helpers/environment.ts';
import { type Render, testFixtures } from '../helpers/fixtures.ts';

const SCHEMA = readFileSync(new URL('schema.sql', import.meta.url), 'utf8');

const shortened = (plan: string) =>
  plan.replace(/default_catalog(, |\.)default_database(, |\.)/g, '').replaceAll(', changelogMode=[I]', '');

/** Runs a case's statements in streaming mode, and gives the last one's plan. A mode that is only [I] is left out. */
function plansBy(section: (explained: string) => string): Render {
  return async (env: TableEnvironment, sql) => {
    await env.executeScript(`SET 'execution.runtime-mode' = 'streaming'; ${SCHEMA}`);
    const [, setup = '', statement] = /^([\s\S]*;\n\n)?([\s\S]*)$/.exec(sql) ?? [];
    await env.executeScript(setup);
    return shortened(section(env.explainSql(statement, 'CHANGELOG_MODE')));
  };
}

testFixtures(new URL('fixtures/', import.meta.url), plansBy(physicalSection));
testFixtures(
  new URL('sharing.txt', import.meta.url),
  plansBy((explained) => explained.split('Execution Plan ==\n')[1]),
);
