import type { Readable } from 'node:stream';

interface Output {
  /** False if the reader has fallen behind. */
  write(text: string): unknown;
  once?(event: 'drain', listener: () => void): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

/** The parts of a process that the command line uses. */
export interface Terminal {
  readonly stdin: Readable & { readonly isTTY?: boolean; setRawMode?(raw: boolean): unknown };
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
  once?(signal: 'SIGINT', listener: () => void): unknown;
  off?(signal: 'SIGINT', listener: () => void): unknown;
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 };

export type Style = keyof typeof STYLES;
export type Paint = (style: Style, text: string) => string;

export function painterFor(output: Output, { NO_COLOR, TERM }: Terminal['env']): Paint {
  const coloured = output.isTTY && !NO_COLOR && TERM !== 'dumb';
  return (style, text) => (coloured ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
}
