// Random queries over random tables, for comparing exported SQL with the query as it was written.
import { BATCH_COSTS } from '../../src/cost/batch-costs.ts';
import { BATCH_PROGRAM } from '../../src/rules/batch/program.ts';
import { optimize } from '../../src/search/optimize.ts';
import { optionsOf } from '../../src/verify/check-rule.ts';
import type { Choices } from '../../src/verify/choices.ts';
import { printDatabase } from '../../src/verify/print.ts';
import { checkAsyncProperty, type Verdict } from '../../src/verify/property.ts';
import { generateDatabase } from '../../src/verify/tables.ts';
import { generateSql } from '../verify/sql/queries.ts';
import { bind } from '../verify/sql/schema.ts';
import { staleEstimator } from '../verify/statistics.ts';

/** For a longer run: SEED=7 SCALE=20 node scripts/test.js export */
export const SCALE = Number(process.env.SCALE ?? 1);
const seed = Number(process.env.SEED ?? 1);
const options = optionsOf({});

function build(choices: Choices) {
  const sql = generateSql(choices);
  const query = bind(sql);
  const estimator = staleEstimator(choices, options);
  const plan = () => optimize([query], BATCH_PROGRAM, { options, estimator, costModel: BATCH_COSTS }).physical[0];
  return { sql, query, plan, database: generateDatabase(choices, query) };
}

export const checkQueries = (
  name: string,
  runs: number,
  judge: (each: ReturnType<typeof build>) => Verdict | Promise<Verdict>,
) =>
  checkAsyncProperty(
    {
      name,
      build,
      judge,
      identify: ({ sql }) => sql,
      describe: ({ sql, database }) => `${sql}\n${printDatabase(database)}`,
    },
    { seed, runs: runs * SCALE },
  );
