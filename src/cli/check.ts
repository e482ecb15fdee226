import { type Diagnostic, diagnosticOf } from '../environment/check.ts';
import type { TableEnvironment } from '../environment/table-environment.ts';
import { ScoriaError } from '../support/error.ts';
import { counted } from '../support/text.ts';
import type { Arguments } from './arguments.ts';
import { formatDiagnostic } from './output.ts';
import { readScript } from './scripts.ts';
import { importStatistics } from './statistics.ts';
import { painterFor, type Terminal } from './terminal.ts';

/** `scoria check`. Each file is a job of its own: it sees what the -i files define, and nothing of the other files. */
export async function check(
  { initFiles, files, sql, json, importStats }: Arguments,
  opened: TableEnvironment,
  terminal: Terminal,
): Promise<number> {
  // A fork, so that nothing is written to a stored catalog.
  const env = opened.fork();
  const found: Diagnostic[][] = [];
  for (const file of initFiles) found.push(await checkFile(file, env, terminal));
  if (importStats !== undefined) await importStatistics(importStats, env, terminal);
  for (const file of files) found.push(await checkFile(file, env.fork(), terminal));
  if (sql !== undefined) found.push(env.checkScript(sql, { file: '<-e>' }));
  const diagnostics = found.flat();
  if (json) terminal.stdout.write(`${JSON.stringify(diagnostics, undefined, 2)}\n`);
  else report(diagnostics, terminal);
  return diagnostics.some(({ severity }) => severity !== 'advice') ? 1 : 0;
}

async function checkFile(file: string, env: TableEnvironment, terminal: Terminal): Promise<Diagnostic[]> {
  try {
    const { name, text } = await readScript(file, terminal);
    return env.checkScript(text, { file: name });
  } catch (error) {
    if (error instanceof ScoriaError) return [{ ...diagnosticOf(error), file }];
    throw error;
  }
}

/** The findings are this command's result, so they go to standard output. */
function report(diagnostics: readonly Diagnostic[], { stdout, stderr, env }: Terminal): void {
  const paint = painterFor(stdout, env);
  for (const diagnostic of diagnostics) stdout.write(`${formatDiagnostic(diagnostic, paint)}\n`);
  const count = (severity: Diagnostic['severity'], noun: string): string => {
    const { length } = diagnostics.filter((diagnostic) => diagnostic.severity === severity);
    return counted(length, noun);
  };
  if (diagnostics.length > 0)
    stderr.write(`${count('error', 'error')}, ${count('warning', 'warning')}, ${count('advice', 'suggestion')}\n`);
}
