// Random queries: written as Substrait and read back, they must give what the reference evaluator gives for the SQL.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Catalog } from '../../src/catalog/catalog.ts';
import { evaluatePhysical } from '../../src/eval/index.ts';
import { toSubstrait } from '../../src/export/substrait/plan.ts';
import { TableEnvironment } from '../../src/index.ts';
import { planSubstrait } from '../../src/substrait/index.ts';
import { ScoriaError } from '../../src/support/error.ts';
import { isAmong, mismatch } from '../../src/verify/compare.ts';
import { outcomesOf, worldOf } from '../../src/verify/outcomes.ts';
import { checkQueries, SCALE } from '../export/random.ts';

/** It has no tables, so the plans' own schemas are all there is. */
const env = TableEnvironment.create();

for (const portable of [true, false]) {
  test(`a ${portable ? 'portable' : 'full'} plan keeps its rows through two round trips`, async () => {
    let compared = 0;
    await checkQueries('The round trip', 80, ({ query, database, plan }) => {
      const expected = outcomesOf(query, { database });
      if (!expected.isComplete) return 'undecided';
      let written: object;
      try {
        written = toSubstrait([plan()], Catalog.EMPTY.current, { portable });
      } catch (error) {
        if (error instanceof ScoriaError && error.code === 'UNSUPPORTED') return 'undecided';
        throw error;
      }
      const once = planSubstrait(env, JSON.stringify(written));
      const twice = planSubstrait(env, once.toSubstrait({ portable }));
      for (const { physical, columns } of [once, twice]) {
        const [rows] = evaluatePhysical(physical, worldOf({ database }), 1);
        if (!isAmong(rows, expected)) return { fault: mismatch(query, expected, rows) };
        assert.equal(
          columns.map(({ name }) => name),
          query.columns.map(({ name }) => name),
        );
      }
      compared++;
      return 'holds';
    });
    assert.ok(compared >= 60 * SCALE, `only ${compared} queries were compared`);
  });
}

test.run();
