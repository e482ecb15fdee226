// One commit as text: a line of header, then a line for each changed record.
import { createHash } from 'node:crypto';
import type { Changes } from '../../environment/stored/store.ts';
import { fail } from '../../support/error.ts';

const FORMAT = 'scoria-catalog';
const VERSION = 1;

export interface Commit {
  /** It holds every record, so no earlier commit is needed. */
  readonly snapshot: boolean;
  readonly changes: Changes;
}

const checksumOf = (number: number, snapshot: unknown, body: string): string =>
  createHash('sha256').update(`${number} ${snapshot}\n${body}`).digest('hex');

/** A key is JSON, and so has no tab in it. */
export function formatCommit(number: number, { snapshot, changes }: Commit): string {
  const body = [...changes].map(([key, record]) => `${key}\t${record ?? 'null'}\n`).join('');
  return `${JSON.stringify({ format: FORMAT, version: VERSION, snapshot, sha256: checksumOf(number, snapshot, body) })}\n${body}`;
}

export function refuseDamaged(file: string, fault: string): never {
  fail(
    'BAD_DATA',
    `the stored catalog is damaged: ${file} ${fault}`,
    undefined,
    'nothing was changed; restore the folder from a backup',
  );
}

export function parseCommit(number: number, text: string, file: string): Commit {
  // A checkout on Windows may have changed the line ends.
  const [first, ...lines] = text.split(/\r?\n/);
  const { format, version, snapshot, sha256 } = parseHeader(first);
  if (format !== FORMAT || typeof version !== 'number') refuseDamaged(file, 'has no header');
  if (version > VERSION) {
    fail(
      'BAD_DATA',
      `${file} is in version ${version} of the catalog format, and this Scoria reads up to ${VERSION}`,
      undefined,
      'upgrade Scoria',
    );
  }
  if (sha256 !== checksumOf(number, snapshot, lines.join('\n'))) refuseDamaged(file, 'does not match its checksum');
  const records = lines.slice(0, -1).map((line) => line.split('\t'));
  return {
    snapshot: snapshot === true,
    changes: new Map(records.map(([key, record]) => [key, record === 'null' ? undefined : record])),
  };
}

function parseHeader(line: string): Record<string, unknown> {
  try {
    return JSON.parse(line) ?? {};
  } catch {
    return {};
  }
}
