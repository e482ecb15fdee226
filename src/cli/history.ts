import { appendFileSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { mentionsSecret } from '../support/secrets.ts';
import type { Terminal } from './terminal.ts';

const QUOTED_OR_GAP = /('[^']*'|`[^`]*`|\/\*[\s\S]*?\*\/)|(?:\s|--.*)+/g;

/** The statements typed at the prompt, one a line, kept from one run to the next. */
export class History {
  static readonly SIZE = 1000;
  /** Newest first. */
  entries: readonly string[] = [];
  readonly #file: string;

  constructor(env: Terminal['env']) {
    this.#file = env.SCORIA_HISTORY ?? join(homedir(), '.scoria_history');
    ifPossible(() => {
      this.entries = readFileSync(this.#file, 'utf8').split('\n').filter(Boolean).slice(-History.SIZE).reverse();
    });
  }

  add(statement: string): void {
    const line = statement.replace(QUOTED_OR_GAP, (_, quoted) => quoted ?? ' ').trim();
    // A string with a line break in it would come back as a different string.
    if (line === '' || line === this.entries[0] || line.includes('\n')) return;
    this.entries = [line, ...this.entries].slice(0, History.SIZE);
    if (!mentionsSecret(line)) ifPossible(() => appendFileSync(this.#file, `${line}\n`, { mode: 0o600 }));
  }
}

function ifPossible(useFile: () => void): void {
  try {
    useFile();
  } catch {
    // The prompt works without a history file.
  }
}
