// Checks every call that can be written against the standard's extension files.
// Then runs a workload's Substrait plans on DataFusion and compares the rows with DuckDB's for the query as it was written:
// first the plans that Scoria makes from the SQL, then DataFusion's own, read in, optimized and written out again.
// Usage: npm run verify:substrait -- [FOLDER=DATA]...

import { ScoriaError } from 'scoria';
import { planSubstrait } from 'scoria/substrait';
import { askDataFusion } from '../datafusion/index.ts';
import { AS_FLINK, differenceOf, type Rows, WHOLE_AVERAGES, withWholeAverages } from '../export/compare.ts';
import { type Case, forDuckDB, forEachWorkload, type Workload } from '../workload/index.ts';
import { checkSignatures } from './signatures.ts';

type Plan = ReturnType<typeof planSubstrait>;

/** DataFusion's meaning where DuckDB has a setting for it: NULL sorts high. */
const AS_DATAFUSION = "SET default_null_order = 'nulls_last_on_asc_first_on_desc'; SET integer_division = true";

interface Trial {
  readonly name: string;
  /** For DuckDB. */
  readonly sql: string;
  plan(): Plan;
}

function exported({ plan }: Trial): { json: string; types: string[] } | ScoriaError {
  try {
    const optimized = plan();
    return { json: JSON.stringify(optimized.toSubstrait()), types: optimized.columns.map(({ type }) => type) };
  } catch (error) {
    if (error instanceof ScoriaError && error.code === 'UNSUPPORTED') return error;
    throw error;
  }
}

async function check(
  workload: Workload,
  label: string,
  trials: readonly Trial[],
  averagesAreWhole = false,
): Promise<void> {
  const plans = trials.map(exported);
  const results = await askDataFusion(
    workload,
    'run',
    plans.flatMap((plan) => (plan instanceof Error ? [] : [plan.json])),
  );
  const counts = { 'the same': 0, unsupported: 0, 'failed on DataFusion': 0, different: 0 };
  for (const [i, { name, sql }] of trials.entries()) {
    const note = (outcome: keyof typeof counts, text?: string): void => {
      counts[outcome]++;
      if (text) console.log(`  ${name}, ${outcome}: ${text.split('\n')[0].slice(0, 300)}`);
    };
    const plan = plans[i];
    const rows = plan instanceof Error ? plan : (results.shift() as Rows | Error);
    if (plan instanceof Error) note('unsupported', plan.reason);
    else if (rows instanceof Error) note('failed on DataFusion', rows.message);
    else {
      const against = async (text: string): Promise<string | undefined> =>
        differenceOf(rows, (await workload.connection.runAndReadAll(text)).getRows(), plan.types);
      const first = await against(sql);
      const difference = first && averagesAreWhole ? await against(withWholeAverages(sql)).catch(() => first) : first;
      note(difference ? 'different' : 'the same', difference);
    }
  }
  const summary = Object.entries(counts).map(([outcome, count]) => `${count} ${outcome}`);
  console.log(`${workload.name}, ${label}: ${summary.join(', ')}`);
  if (counts['the same'] < trials.length) process.exitCode = 1;
}

checkSignatures();

await forEachWorkload(process.argv.slice(2), async (workload) => {
  if (!workload.data) throw new Error(`${workload.name} has no data: give it as FOLDER=DATA`);
  const cases = workload.cases.filter(({ mode }) => mode === 'batch');
  const fromSql = ({ name, sql, env }: Case): Trial => ({
    name,
    sql: forDuckDB(sql),
    plan: () => env.planSql(sql),
  });
  await workload.connection.run(`${AS_FLINK}; ${WHOLE_AVERAGES}`);
  await check(workload, "Scoria's plans", cases.map(fromSql), true);

  const theirs = await askDataFusion(
    workload,
    'produce',
    cases.map(({ sql }) => forDuckDB(sql)),
  );
  const trials = cases.flatMap(({ name, sql, env }, i): Trial[] => {
    const json = theirs[i];
    if (json instanceof Error) console.log(`  ${name} has no plan of DataFusion's: ${json.message.split('\n')[0]}`);
    return json instanceof Error ? [] : [{ name, sql: forDuckDB(sql), plan: () => planSubstrait(env, json) }];
  });
  await workload.connection.run(AS_DATAFUSION);
  await check(workload, "DataFusion's plans, optimized", trials);
});
