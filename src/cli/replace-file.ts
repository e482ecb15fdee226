import { existsSync, lstatSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { fail } from '../support/error.ts';

/** If the write fails, the file keeps what it had. A link, pipe or device is written through, and stays what it is. */
export function replaceFile(file: string, text: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    const isPlain = lstatSync(file, { throwIfNoEntry: false })?.isFile() ?? true;
    writeFileSync(isPlain ? draft : file, text);
    if (isPlain) renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    fail('IO', `cannot write ${file}: ${(error as Error).message.replace(draft, file)}`);
  }
}
