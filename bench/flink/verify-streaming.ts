// Compares the plans of the streaming fixtures with Flink's EXPLAIN.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { ScoriaError, TableEnvironment } from 'scoria';
import { Cluster } from '../../src/engines/flink/cluster.ts';
import { readFixture } from '../../test/helpers/fixture-file.ts';
import { statementsOf } from '../workload/index.ts';
import { runChecks } from './report.ts';

const HOME = new URL('../../test/streaming/', import.meta.url);
const read = (location: URL): string => readFileSync(location, 'utf8');

/** By the name of a case, why Scoria differs from Flink there. */
const KNOWN: Record<string, string> = JSON.parse(read(new URL('known-differences.json', import.meta.url)));

const IN_BATCH_MODE = "SET 'execution.runtime-mode' = 'batch'";

const STATELESS = [
  'Calc',
  'Exchange',
  'TableSourceScan',
  'Values',
  'Union',
  'Expand',
  'Correlate',
  'WatermarkAssigner',
  'DropUpdateBefore',
  'MiniBatchAssigner',
];
const DECISIONS = /\b(?:joinType|strategy|upsertMaterialize|changelogMode)=\[\w[\w,]*/g;

/** Undefined for a statement that is refused. */
type PlanText = string | undefined;

const physicalOf = (explained: string): PlanText =>
  /^== Optimized Physical Plan ==\n([\s\S]*?)\n+== /m.exec(explained)?.[1];

/** What a user's job depends on: what each root emits, and the operators that keep state. */
function stateOf(plan: PlanText): string[] {
  const lines = plan?.split('\n').filter(Boolean) ?? [];
  const described = lines.flatMap((line) => {
    const [name = '', decisions = ''] = [/\w+/.exec(line)?.[0], line.match(DECISIONS)?.join(' ')];
    const emitted = /^\w/.test(line) ? [`root ${/changelogMode=\S*/.exec(decisions)}`] : [];
    return STATELESS.includes(name) ? emitted : [...emitted, `${name} ${decisions}`];
  });
  return plan === undefined ? ['refused'] : described.sort();
}

async function ourPlan(setup: readonly string[], statement: string): Promise<PlanText> {
  const env = TableEnvironment.create();
  try {
    await env.executeScript(setup.join(';\n'));
    return physicalOf(env.explainSql(statement, 'CHANGELOG_MODE'));
  } catch (error) {
    if (error instanceof ScoriaError) return undefined;
    throw error;
  }
}

function flinkPlan(cluster: Cluster, setup: readonly string[], statement: string): Promise<PlanText> {
  const properties = { 'execution.runtime-mode': 'streaming', 'table.local-time-zone': 'UTC' };
  return cluster.inSession({ task: 'explaining', properties }, async (execute) => {
    try {
      for (const each of setup) await execute(each);
      return physicalOf(String((await execute(`EXPLAIN CHANGELOG_MODE ${statement.replace(/^EXECUTE /, '')}`))[0][0]));
    } catch (error) {
      if (Object(error).code === 'ENGINE') return undefined;
      throw error;
    }
  });
}

export async function verifyStreaming(gateway: string): Promise<void> {
  const cluster = new Cluster({ gateway });
  const schema = statementsOf(read(new URL('schema.sql', HOME)));
  const all = readdirSync(new URL('fixtures', HOME)).flatMap((file) => {
    const { setup, cases } = readFixture(new URL(`fixtures/${file}`, HOME));
    const common = [...schema, ...statementsOf(setup)];
    return cases.map(({ name, sql }) => ({ name, statements: [...common, ...statementsOf(sql)] }));
  });
  const cases = all.filter(({ statements }) => !statements.includes(IN_BATCH_MODE));
  let [sameText, planned, known] = [0, 0, 0];
  async function compare(name: string, statements: readonly string[]): Promise<void> {
    const [setup, statement] = [statements.slice(0, -1), statements[statements.length - 1]];
    const [ours, theirs] = [await ourPlan(setup, statement), await flinkPlan(cluster, setup, statement)];
    if (ours !== undefined) planned++;
    if (ours !== undefined && ours === theirs) sameText++;
    if (!(name in KNOWN)) return assert.deepEqual(stateOf(ours), stateOf(theirs));
    assert.notDeepEqual(stateOf(ours), stateOf(theirs), 'it is listed as a known difference, but Flink now agrees');
    known++;
  }
  await runChecks(
    'streaming fixtures',
    cases.map(({ name, statements }) => [name, () => compare(name, statements)]),
  );
  console.log(
    `streaming fixtures: ${known} of those are known differences; ${sameText} of ${planned} plans have Flink's very text`,
  );
}
