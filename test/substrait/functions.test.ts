// Each function that can be written must come back with the same values and types, in both forms of plan.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runPlan } from '../../src/framework/index.ts';
import { planSubstrait } from '../../src/substrait/index.ts';
import { env, QUERIES } from './queries.ts';

const sorted = (rows: readonly unknown[]) =>
  rows.map((row) => JSON.stringify(row, (_, v) => (typeof v === 'bigint' ? `${v}n` : v))).sort();
/** Lengths and NOT NULL are not kept. */
const kindOf = ({ type }: { type: string }) => type.replace(/ NOT NULL/g, '').replace(/(VAR)?CHAR\(\d+\)/, 'STRING');

for (const sql of QUERIES) {
  test(sql, async () => {
    const expected = await env.executeSql(sql);
    for (const portable of sql.includes('RANGE') ? [false] : [true, false]) {
      const actual = await runPlan(planSubstrait(env, JSON.stringify(env.planSql(sql).toSubstrait({ portable }))));
      assert.equal(sorted(actual.rows), sorted(expected.rows));
      assert.equal(actual.columns.map(kindOf), expected.columns.map(kindOf));
    }
  });
}

test.run();
