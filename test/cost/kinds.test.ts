import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { afterGrowth, inequalities, numberings, truncations } from '../../bench/estimates/kinds/queries.ts';
import { tablesOf, visits } from '../../bench/estimates/kinds/tables.ts';
import { qError } from '../../src/support/numbers.ts';
import { environment } from '../helpers/environment.ts';

/** More than a sample holds. */
const ROWS = 4400;

const analyzed = await environment(
  Object.entries(tablesOf(ROWS))
    .map(
      ([name, [columns, query]]) => `CREATE TABLE ${name} (${columns}); INSERT INTO ${name} ${query};
        ANALYZE TABLE ${name} COMPUTE STATISTICS FOR ALL COLUMNS`,
    )
    .join(';'),
);
const grown = analyzed.fork();
await grown.executeScript(`INSERT INTO visits ${visits(ROWS, ROWS, ROWS)}; ANALYZE TABLE visits COMPUTE STATISTICS`);

for (const [kind, env, queries] of [
  ['values beyond the analyzed range', grown, afterGrowth(ROWS)],
  ['groups of truncated values', analyzed, truncations()],
  ['bounds on row numbers', analyzed, numberings(ROWS)],
  ['inequalities', analyzed, inequalities(ROWS)],
] as const) {
  test(`${kind} are within 3 times of the rows that come`, async () => {
    const misses: string[] = [];
    for (const sql of queries) {
      const estimate = env.planSql(sql).rowCount;
      const truth = Number((await env.executeSql(`SELECT COUNT(*) FROM (${sql})`)).rows[0][0]);
      if (!(qError(estimate, truth) <= 3)) misses.push(`${Math.round(estimate)} for ${truth}: ${sql}`);
    }
    assert.equal(misses, []);
  });
}

test.run();
