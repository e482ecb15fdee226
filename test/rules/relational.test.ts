import { type Render, testFixtures } from '../helpers/fixtures.ts';
import { normalized } from '../helpers/rules.ts';

/** The plan, and the rows that the query gives, sorted. */
const planAndRows: Render = async (env, sql) => {
  const plan = await normalized(env, sql);
  const rows = (await env.executeScript(sql)).at(-1)?.rows ?? [];
  return `${plan}\nrows: ${rows
    .map((row) => `(${row.map(String).join(', ')})`)
    .sort()
    .join(' ')}`;
};

testFixtures(new URL('fixtures/relational/', import.meta.url), planAndRows);
