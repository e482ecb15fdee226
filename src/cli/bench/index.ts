import type { TableEnvironment } from '../../environment/table-environment.ts';
import type { Source } from '../../support/source.ts';
import type { Arguments } from '../arguments.ts';
import { replaceFile } from '../replace-file.ts';
import { readScript } from '../scripts.ts';
import { importStatistics } from '../statistics.ts';
import type { Terminal } from '../terminal.ts';
import type { BenchArguments } from './arguments.ts';
import { compare, parseBaseline } from './baseline.ts';
import { measure } from './measure.ts';
import { toCsv, toJson, toTable } from './report.ts';
import { readConfigurations, readWorkload } from './workload.ts';

const PRINTERS = { table: toTable, csv: toCsv, json: toJson };

/** `scoria bench`. It works in a fork, so a stored catalog is read and never changed. */
export async function bench(
  settings: BenchArguments,
  { initFiles, importStats }: Arguments,
  shared: TableEnvironment,
  terminal: Terminal,
): Promise<number> {
  const baseline =
    settings.baseline === undefined ? undefined : parseBaseline(await readScript(settings.baseline, terminal));
  const configurations = await readConfigurations(settings.configs, terminal);
  const workload = await readWorkload(settings.folder, [...initFiles, ...settings.configs], terminal);
  const env = shared.fork();
  const prepare = ({ text, name }: Source): Promise<unknown> => env.executeScript(text, { file: name });
  for (const file of initFiles) await prepare(await readScript(file, terminal));
  if (workload.schema) await prepare(workload.schema);
  if (importStats !== undefined) await importStatistics(importStats, env, terminal);

  const results = await measure(env, workload, configurations, settings);
  terminal.stdout.write(PRINTERS[settings.format](results));
  const comparison = baseline && compare(baseline, results, settings);
  if (comparison) (settings.format === 'table' ? terminal.stdout : terminal.stderr).write(`\n${comparison.text}`);
  if (settings.save !== undefined) replaceFile(settings.save, toJson(results));
  if (comparison) return comparison.regressions > 0 ? 1 : 0;
  const failures = results.filter(({ error }) => error !== undefined).length;
  if (failures > 0) terminal.stderr.write(`${failures} of ${results.length} failed\n`);
  return failures > 0 ? 1 : 0;
}
