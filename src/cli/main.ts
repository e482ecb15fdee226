import { duckdb } from '../engines/duckdb/index.ts';
import { catalogFolder } from '../engines/folder/index.ts';
import { diagnosticOf } from '../environment/check.ts';
import type { Plan } from '../environment/plan.ts';
import type { TableResult } from '../environment/result.ts';
import { TableEnvironment } from '../environment/table-environment.ts';
import { ScoriaError } from '../support/error.ts';
import type { Source } from '../support/source.ts';
import { type Arguments, HELP, parseArguments } from './arguments.ts';
import { check } from './check.ts';
import { formatDiagnostic, formatResult } from './output.ts';
import { readScript } from './scripts.ts';
import { exportStatistics, importStatistics } from './statistics.ts';
import { painterFor, type Terminal } from './terminal.ts';
import { Watch } from './watch.ts';

/** What a shell reports for a process that Ctrl-C has ended. */
const INTERRUPTED = 130;

/** Runs the command line and gives its exit status. */
export async function main(args: readonly string[], terminal: Terminal, version: string): Promise<number> {
  try {
    const parsed = parseArguments(args);
    if (parsed.command === 'help' || parsed.command === 'version') {
      terminal.stdout.write(parsed.command === 'help' ? HELP : `${version}\n`);
      return 0;
    }
    if (parsed.command === 'playground') return await (await import('./playground.ts')).playground(parsed, terminal);
    const cluster = parsed.gateway && (await (await import('./flink.ts')).connect(parsed.gateway, terminal));
    const env = TableEnvironment.create({
      catalog: parsed.catalog === undefined ? undefined : catalogFolder(parsed.catalog),
      mode: parsed.mode,
      engine: cluster?.engine ?? duckdb(),
    });
    try {
      await cluster?.importInto(env);
      if (parsed.bench) return await (await import('./bench/index.ts')).bench(parsed.bench, parsed, env, terminal);
      return await (parsed.command === 'check' ? check : run)(parsed, env, terminal);
    } finally {
      await env.close();
    }
  } catch (error) {
    reportError(error, terminal);
    if (error instanceof ScoriaError && error.code === 'CANCELLED') return INTERRUPTED;
    if (!(error instanceof ScoriaError) || error.code !== 'USAGE' || error.line !== undefined) return 1;
    terminal.stderr.write("Try 'scoria --help'.\n");
    return 2;
  }
}

async function run(
  { initFiles, files: [file], sql, json, importStats, exportStats, pictures }: Arguments,
  env: TableEnvironment,
  terminal: Terminal,
): Promise<number> {
  for (const init of initFiles) await execute(await readScript(init, terminal), env, terminal);
  if (importStats !== undefined) await importStatistics(importStats, env, terminal);
  const readsInput = sql === undefined && file === undefined && exportStats === undefined;
  const interactive = readsInput && terminal.stdin.isTTY;
  const plans: Plan[] = [];
  const onResult = (result: TableResult): void => {
    if (pictures.length > 0 && result.plan) plans.push(result.plan);
    if (pictures.some((picture) => picture.file === '-')) return;
    if (interactive || result.kind !== 'done')
      terminal.stdout.write(formatResult(result, json, painterFor(terminal.stdout, terminal.env)));
  };
  if (interactive) {
    const { prompt } = await import('./prompt.ts');
    await prompt(terminal, (text) =>
      execute({ text, name: '<input>' }, env, terminal, onResult).catch((error) => reportError(error, terminal)),
    );
  } else if (readsInput || sql !== undefined || file !== undefined) {
    const source = sql === undefined ? await readScript(file ?? '-', terminal) : { text: sql, name: '<-e>' };
    await execute(source, env, terminal, onResult);
  }
  if (exportStats !== undefined) exportStatistics(exportStats, env, terminal);
  if (pictures.length > 0) await (await import('./pictures.ts')).writePictures(plans, pictures, file, terminal);
  return 0;
}

async function execute(
  { text, name }: Source,
  env: TableEnvironment,
  terminal: Terminal,
  show?: (result: TableResult) => void,
): Promise<void> {
  const watch = new Watch(terminal);
  const onResult = (result: TableResult): void => {
    watch.rest();
    show?.(result);
  };
  try {
    await env.executeScript(text, { file: name, onResult, signal: watch.signal, onProgress: watch.onProgress });
  } finally {
    watch.rest();
  }
}

/** Only a fault in Scoria itself gets a stack trace. */
function reportError(error: unknown, { stderr, env }: Terminal): void {
  if (error instanceof ScoriaError) stderr.write(formatDiagnostic(diagnosticOf(error), painterFor(stderr, env)));
  else
    stderr.write(
      `scoria: internal error; please report it with the statement\n${error instanceof Error ? error.stack : error}\n`,
    );
}
