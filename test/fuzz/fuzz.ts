import fc from 'fast-check';
import { exportIfSupported } from '../../bench/size/family.ts';
import { ScoriaError, type TableEnvironment } from '../../src/index.ts';
import { checkPlan } from '../../src/rel/validate.ts';
import type { Group } from './corpus.ts';
import { mutate } from './mutate.ts';

interface Findings {
  accepted: number;
  refused: number;
  /** The shortest statement for each place that has crashed. */
  readonly crashes: Map<string, string>;
}

/** Takes a statement through every stage. */
async function exercise(env: TableEnvironment, sql: string) {
  if (!/^[\s(]*(SELECT|WITH|VALUES|INSERT|EXECUTE|STATEMENT)/i.test(sql)) return void (await env.executeSql(sql));
  const plan = env.planSql(sql);
  for (const root of [...plan.logical, ...plan.normalized]) checkPlan(root);
  plan.explain('ESTIMATED_COST', 'CHANGELOG_MODE', 'PLAN_ADVICE', 'JSON_EXECUTION_PLAN');
  if (Number.isNaN(plan.rowCount + plan.cost)) throw new Error('an estimate is not a number');
  exportIfSupported(plan);
}

/** What makes an error ours and not the statement's, if anything does. */
function faultIn(error: unknown): Error | undefined {
  if (!(error instanceof ScoriaError)) return error as Error;
  if (error.cause) return faultIn(error.cause);
  const isSound = error.code !== 'EXTENSION' && error.line !== undefined && !/undefined|\[object /.test(error.reason);
  return isSound ? undefined : error;
}

export async function fuzz(groups: readonly Group[], seed: number, runs: number): Promise<Findings> {
  const findings: Findings = { accepted: 0, refused: 0, crashes: new Map() };
  const throws = fc.sample(fc.noBias(fc.infiniteStream(fc.noBias(fc.nat()))), { seed, numRuns: 1 })[0];
  const dice = (bound: number) => throws.next().value % Math.max(1, bound);
  const all = groups.flatMap((group) => group.seeds.map((each) => ({ ...each, group })));
  for (let run = 0; run < runs; run++) {
    const { sql: original, env: base, group } = all[dice(all.length)];
    const sql = mutate(original, group.seeds[dice(group.seeds.length)].sql, dice);
    const env = base.fork();
    const mode = [undefined, undefined, 'batch', 'streaming'][dice(4)];
    if (mode) await env.executeSql(`SET 'execution.runtime-mode' = '${mode}'`);
    try {
      await exercise(env, sql);
      findings.accepted++;
    } catch (error) {
      const fault = faultIn(error);
      if (!fault) {
        findings.refused++;
        continue;
      }
      const place =
        fault.stack
          ?.match(/^ +at .*/gm)
          ?.slice(0, 3)
          .join('\n') ?? '';
      const report = `${fault.message}\n${place}\n${group.name}, ${mode ?? 'its own'} mode: ${sql}`;
      if (report.length < (findings.crashes.get(place)?.length ?? Number.POSITIVE_INFINITY))
        findings.crashes.set(place, report);
    }
  }
  return findings;
}
