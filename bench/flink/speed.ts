// Times a workload's queries on Flink: as they were written, with Flink's own join reordering, and as Scoria writes them.
// Usage: npm run bench:flink -- [--gateway URL] [--rounds N] [--limit SECONDS] [FOLDER=DATA]...
import { parseArgs } from 'node:util';
import { Cluster, type Execute } from '../../src/engines/flink/cluster.ts';
import { geometricMean, median, millisecondsOf, rounded } from '../figures.ts';
import { type Case, forEachWorkload, type Workload } from '../workload/index.ts';
import { withGateway } from './gateway.ts';
import { analyzeStatement, schemaFor, tablesOf } from './workload.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    gateway: { type: 'string' },
    rounds: { type: 'string', default: '1' },
    limit: { type: 'string', default: '60' },
  },
});
const [ROUNDS, LIMIT] = [Number(flags.rounds), 1000 * Number(flags.limit)];
if (!(ROUNDS >= 1 && LIMIT > 0)) throw new Error('--rounds and --limit take positive numbers');

const BATCH = { 'execution.runtime-mode': 'batch' };
const REORDERING = { ...BATCH, 'table.optimizer.join-reorder-enabled': 'true' };
const WAYS = ['as written', 'reordered', 'Scoria'] as const;

/** Milliseconds from the text to the last row. A run that is stopped counts as the limit. */
async function timeOf(cluster: Cluster, setup: readonly string[], text: () => string): Promise<number> {
  const controller = new AbortController();
  return cluster.inSession({ task: 'timing', properties: BATCH, signal: controller.signal }, async (execute) => {
    for (const statement of setup) await execute(statement);
    const timer = setTimeout(() => controller.abort(), LIMIT);
    return millisecondsOf(() => execute(text()))
      .catch((error) => (controller.signal.aborted ? LIMIT : Promise.reject(error)))
      .finally(() => clearTimeout(timer));
  });
}

/** `tuned` is a session that has analyzed the tables and reorders joins. */
async function measure(cluster: Cluster, workload: Workload, tuned: Execute): Promise<void> {
  const schema = schemaFor(workload);
  for (const statement of [...schema, ...(await tablesOf(workload)).map(analyzeStatement)]) await tuned(statement);
  const runs = ({ sql, env }: Case): (() => Promise<number>)[] => [
    () => timeOf(cluster, schema, () => sql),
    () => millisecondsOf(() => tuned(sql)),
    () => timeOf(cluster, schema, () => env.planSql(sql).toSql('flink')),
  ];
  const cases = workload.cases.filter(({ mode, setup }) => mode === 'batch' && setup.length === 0);
  // To warm the JVM, which favours no way over another.
  for (const each of cases.slice(0, 3)) await runs(each)[2]();
  const medians: number[][] = [];
  for (const [place, each] of cases.entries()) {
    const times = WAYS.map((): number[] => []);
    for (let turn = 0; turn < ROUNDS * WAYS.length; turn++) {
      const way = (place + turn) % WAYS.length;
      times[way].push(await runs(each)[way]());
    }
    medians.push(times.map(median));
    const shown = medians[place].map(
      (time, way) => `${WAYS[way]} ${time === LIMIT ? 'over ' : ''}${rounded(time / 1000)} s`,
    );
    console.log(`${workload.name} ${each.name}: ${shown.join(', ')}`);
  }
  const summaryOf = (way: number): object => {
    const ratios = medians.map((times) => times[way] / times[2]);
    return {
      seconds: rounded(geometricMean(medians.map((times) => times[way] / 1000))),
      "times Scoria's": rounded(geometricMean(ratios)),
      least: rounded(Math.min(...ratios)),
      most: rounded(Math.max(...ratios)),
      stopped: medians.filter((times) => times[way] === LIMIT).length,
    };
  };
  console.log(`${workload.name}: geometric means over ${cases.length} queries`);
  console.table(Object.fromEntries(WAYS.map((name, way) => [name, summaryOf(way)])));
}

await withGateway(flags.gateway, async (gateway) => {
  const cluster = new Cluster({ gateway });
  await forEachWorkload(positionals, async (workload) => {
    if (!workload.data) throw new Error(`${workload.name} needs its data: give FOLDER=DATA`);
    await cluster.inSession({ task: 'timing', properties: REORDERING }, (tuned) => measure(cluster, workload, tuned));
  });
});
