import { readFileSync } from 'node:fs';
import { markedEncoding } from '../support/encoding.ts';
import { fail } from '../support/error.ts';
import type { Source } from '../support/source.ts';
import type { Terminal } from './terminal.ts';

const FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};

/** The script in a file, or for '-' on standard input. */
export async function readScript(file: string, terminal: Terminal): Promise<Source> {
  const name = file === '-' ? '<stdin>' : file;
  const bytes = file === '-' ? await readAll(terminal.stdin) : readBytes(file);
  return { name, text: decode(bytes, name).replace(/\r\n?/g, '\n') };
}

async function readAll(stream: AsyncIterable<string | Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of stream) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks);
}

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const hint = code === 'ENOENT' && /^\w+\s/.test(file) ? 'to run SQL given as an argument, use -e' : undefined;
    return fail('IO', `cannot read ${file}: ${FAULTS[code] ?? message}`, undefined, hint);
  }
}

/** A legacy code page cannot be told from another, so it is refused and not guessed. */
function decode(bytes: Buffer, name: string): string {
  const encoding = markedEncoding(bytes) ?? 'utf-8';
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const start = text.indexOf('\uFFFD');
    const span = { source: { text, name }, start, end: start + 1 };
    fail('BAD_DATA', `this character is not valid ${encoding.toUpperCase()}`, span, 'save the script as UTF-8');
  }
  return fail('BAD_DATA', `${name} is not text in UTF-8 or UTF-16`);
}
