import type { TableEnvironment } from '../environment/table-environment.ts';
import { fail } from '../support/error.ts';
import { replaceFile } from './replace-file.ts';
import { readScript } from './scripts.ts';
import type { Terminal } from './terminal.ts';

export async function importStatistics(file: string, env: TableEnvironment, terminal: Terminal): Promise<void> {
  const { text, name } = await readScript(file, terminal);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    fail('BAD_DATA', `${name} is not JSON: ${(error as Error).message}`);
  }
  env.importStatistics(document);
}

export function exportStatistics(file: string, env: TableEnvironment, { stdout }: Terminal): void {
  const text = `${JSON.stringify(env.exportStatistics())}\n`;
  if (file === '-') stdout.write(text);
  else replaceFile(file, text);
}
