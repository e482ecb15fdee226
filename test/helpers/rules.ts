// For fixtures that show what the logical rules make of a query.
import * as assert from 'uvu/assert';
import { createEstimator } from '../../src/cost/statistical-estimator.ts';
import { Options } from '../../src/options/option.ts';
import { RUNTIME_MODE } from '../../src/options/planner.ts';
import { columnFactoryFor } from '../../src/rel/transform.ts';
import { checkPlan } from '../../src/rel/validate.ts';
import { BATCH_PROGRAM } from '../../src/rules/batch/program.ts';
import { STREAMING_PROGRAM } from '../../src/rules/streaming/program.ts';
import { rewrite } from '../../src/search/rewriter.ts';
import { printPlan } from '../../src/verify/print.ts';
import type { Render } from './fixtures.ts';

/**
 * A query's plan after the logical rules, before its joins are ordered. Lines of SET may come first.
 * `-- fires: A, B` asserts that those rules took part, and `-- does not fire: C` that one did not.
 */
export const normalized: Render = async (env, sql) => {
  let options = Options.DEFAULTS.set(RUNTIME_MODE.key, 'batch');
  const settings = /^SET '(.*)' = '(.*)';$/gm;
  for (const [statement, key, value] of sql.matchAll(settings)) {
    options = options.set(key, value);
    await env.executeSql(statement);
  }
  const roots = env.planSql(sql.replace(settings, '')).logical;
  const fired = new Set<string>();
  const note = (rule: string) => void fired.add(rule);
  const { phases } = options.get(RUNTIME_MODE) === 'batch' ? BATCH_PROGRAM : STREAMING_PROGRAM;
  const context = { options, columns: columnFactoryFor(roots), estimator: createEstimator(() => undefined, options) };
  const [plan] = rewrite(roots, phases, context, { ruleFired: note, expressionRuleFired: note, passRan: note });
  checkPlan(plan);
  for (const [, verb, rules] of sql.matchAll(/^-- (fires|does not fire): (.*)$/gm)) {
    for (const rule of rules.split(', ')) assert.is(fired.has(rule), verb === 'fires', `${rule} ${verb}`);
  }
  return printPlan(plan).replace(/#\d+/g, '');
};
