import benny from 'benny';
import { Planner } from 'scoria/framework';
import { rounded } from '../figures.ts';
import type { Workload } from '../workload/index.ts';

const STAGES = ['parse', 'bind', 'rewrite', 'search'] as const;

/**
 * Mean milliseconds a query in each stage. Nodes remember what has been derived of them, so a stage cannot be run
 * twice on the same input: benny times the pipeline up to each stage, and a stage's time is what it adds.
 */
export async function timeStages({ name, cases }: Workload): Promise<Record<string, number>> {
  const queries = cases.map(({ env, sql }) => ({ planner: new Planner(env), sql }));
  const runThrough = (last: number): void => {
    for (const { planner, sql } of queries) {
      const statement = planner.parse(sql);
      const bound = last >= 1 && planner.bind(statement);
      const rewritten = bound && last >= 2 && planner.rewrite(bound);
      if (rewritten && last >= 3) planner.search(rewritten);
    }
  };
  const runs = STAGES.map((stage, i) => benny.add(`to ${stage}`, () => runThrough(i), { maxTime: 1, minSamples: 8 }));
  const { results } = await benny.suite(name, ...runs);
  const totals = results.map(({ details }) => (1000 * details.median) / queries.length);
  return Object.fromEntries(STAGES.map((stage, i) => [stage, rounded(totals[i] - (totals[i - 1] ?? 0))]));
}
