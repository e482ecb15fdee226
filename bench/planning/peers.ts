import { median, millisecondsOf } from '../figures.ts';
import { type Case, forDuckDB, type Workload } from '../workload/index.ts';

/** Warm milliseconds from text to physical plan, by case name. A case that the system cannot plan is left out. */
export type Timings = ReadonlyMap<string, number>;

/** A system in another process. */
export type Peer = (workload: Workload) => Promise<Timings>;

const WARM_UP_MS = 5000;
const ROUNDS = 15;

/** Times Scoria and DuckDB's prepare turn and turn about, so that both meet the same machine. */
export async function timeBesideDuckDB({ cases, connection }: Workload): Promise<Record<'Scoria' | 'DuckDB', Timings>> {
  const plan = ({ env, sql }: Case): unknown => env.planSql(sql);
  const prepare = async ({ sql }: Case): Promise<void> => (await connection.prepare(forDuckDB(sql))).destroySync();
  const comparable: Case[] = [];
  for (const each of cases) {
    if (each.mode === 'batch')
      await prepare(each).then(
        () => comparable.push(each),
        () => console.warn(`DuckDB refuses ${each.name}`),
      );
  }
  for (const start = performance.now(); performance.now() - start < WARM_UP_MS; ) cases.forEach(plan);

  const [ours, theirs] = [cases, comparable].map((some) => new Map(some.map((each) => [each, [] as number[]])));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [each, times] of ours) times.push(await millisecondsOf(() => plan(each)));
    for (const [each, times] of theirs) times.push(await millisecondsOf(() => prepare(each)));
  }
  const medians = (all: typeof ours): Timings => new Map([...all].map(([{ name }, times]) => [name, median(times)]));
  return { Scoria: medians(ours), DuckDB: medians(theirs) };
}

/** The opt-in peers, by the flag that asks for each. */
export const PEERS: Readonly<Record<string, () => Promise<Peer>>> = {
  datafusion: async () => (await import('../datafusion/index.ts')).timeDataFusion,
  flink: async () => (await import('../flink/planning.ts')).timeFlink,
};
