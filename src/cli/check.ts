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
  if (json) await writeJson(diagnostics, terminal);
  else await report(diagnostics, terminal);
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

/** Findings that are written at once. The whole text of a long script's may not fit in memory. */
const BATCH = 1000;

/** The findings are this command's result, so they go to standard output. */
async function writeAll(
  diagnostics: readonly Diagnostic[],
  format: (diagnostic: Diagnostic, index: number) => string,
  { stdout }: Terminal,
): Promise<void> {
  for (let first = 0; first < diagnostics.length; first += BATCH) {
    const texts = diagnostics.slice(first, first + BATCH).map((diagnostic, i) => format(diagnostic, first + i));
    if (stdout.write(texts.join('')) === false)
      await new Promise<void>((resume) => stdout.once?.('drain', resume) ?? resume());
  }
}

async function writeJson(diagnostics: readonly Diagnostic[], terminal: Terminal): Promise<void> {
  const item = (diagnostic: Diagnostic): string => JSON.stringify([diagnostic], undefined, 2).slice(1, -2);
  await writeAll(diagnostics, (diagnostic, i) => (i === 0 ? '[' : ',') + item(diagnostic), terminal);
  terminal.stdout.write(diagnostics.length > 0 ? '\n]\n' : '[]\n');
}

async function report(diagnostics: readonly Diagnostic[], terminal: Terminal): Promise<void> {
  const { stdout, stderr, env } = terminal;
  const paint = painterFor(stdout, env);
  await writeAll(diagnostics, (diagnostic) => `${formatDiagnostic(diagnostic, paint)}\n`, terminal);
  const count = (severity: Diagnostic['severity'], noun: string): string => {
    const { length } = diagnostics.filter((diagnostic) => diagnostic.severity === severity);
    return counted(length, noun);
  };
  if (diagnostics.length > 0)
    stderr.write(`${count('error', 'error')}, ${count('warning', 'warning')}, ${count('advice', 'suggestion')}\n`);
}
