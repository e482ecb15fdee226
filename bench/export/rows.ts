// Runs each query of a workload on DuckDB as it was written, and as Scoria plans and runs it, and compares the rows.
// Usage: npm run verify:workload -- [FOLDER=DATA]...
import { type Case, forDuckDB, forEachWorkload, type Workload } from '../workload/index.ts';
import { AS_FLINK, differenceOf, type Rows, WHOLE_AVERAGES, withWholeAverages } from './compare.ts';

/** What sets Scoria's rows apart from DuckDB's, if anything does, and whether the dialects explain it. */
async function compare(
  { sql, env }: Case,
  connection: Workload['connection'],
): Promise<[note?: string, isFault?: boolean]> {
  const run = async (text: string): Promise<Rows> => (await connection.runAndReadAll(forDuckDB(text))).getRows();
  const theirs = await run(sql);
  const ours = await env.executeSql(sql).catch((error: Error) => error);
  if (ours instanceof Error) {
    const hasNoQuotient = theirs
      .flat()
      .some((value) => value === null || (typeof value === 'number' && !Number.isFinite(value)));
    return ours.message.startsWith('division by zero') && hasNoQuotient
      ? ['Flink fails on a division by zero']
      : [ours.message, true];
  }
  const types = ours.columns.map(({ type }) => type);
  const difference = differenceOf(ours.rows, theirs, types);
  if (!difference) return [];
  const remains = differenceOf(ours.rows, await run(withWholeAverages(sql)), types);
  return remains ? [difference, true] : ['the rows are the same once integers average to integers'];
}

async function check({ name, cases, connection }: Workload): Promise<void> {
  await connection.run(`${AS_FLINK}; ${WHOLE_AVERAGES}`);
  let [same, faults] = [0, 0];
  for (const each of cases) {
    const [note, isFault] = await compare(each, connection);
    if (note) console.log(`${name} ${each.name}: ${note}`);
    else same++;
    if (isFault) faults++;
  }
  console.log(`${name}: ${same} the same, ${cases.length - same - faults} differ by dialect, ${faults} wrong`);
  if (faults > 0) process.exitCode = 1;
}

await forEachWorkload(process.argv.slice(2), check);
