import { isAbsolute, relative } from 'node:path';
import { fail, ScoriaError } from '../../support/error.ts';

/** A path as its user would write it. */
export function shownPath(path: string): string {
  const near = relative('.', path);
  return near === '' || near.startsWith('..') || isAbsolute(near) ? path : near;
}

interface Place {
  readonly file: string;
  readonly line: number;
  /** A field's number or name, or a character's number. */
  readonly column?: string | number;
}

export function badData({ file, line, column }: Place, reason: string, hint?: string): never {
  const where = `${shownPath(file)}, line ${line}${column === undefined ? '' : `, column ${column}`}`;
  fail('BAD_DATA', `${where}: ${reason}`, undefined, hint);
}

/** Text from a file, short enough for a message and harmless to a terminal. */
export function shownText(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return `'${short.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`;
}

/** A value that cannot be read, before anyone has said where it stands. */
export class Misfit {
  constructor(
    readonly reason: string,
    readonly hint?: string,
    /** It could be read in two ways, so it is not among the errors that a table may ask to ignore. */
    readonly isAmbiguous = false,
  ) {}
}

const SYSTEM_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a part of the path is not a folder',
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** An error from the operating system as one of ours. Others stay as they are. */
export function systemFault(error: unknown): unknown {
  if (!(error instanceof Error) || !('syscall' in error)) return error;
  const { code = '', path, message } = error as NodeJS.ErrnoException;
  const isPattern = code === 'ENOENT' && /[*?]|[\\/]~[\\/]/.test(path ?? '');
  return new ScoriaError('IO', path ? `${shownPath(path)}: ${SYSTEM_FAULTS[code] ?? message}` : message, {
    cause: error,
    hint: isPattern
      ? "'*' and '~' are not expanded: name a folder, and pick files with 'source.path.regex-pattern'"
      : undefined,
  });
}
