import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';

const COMMIT = /^commit-(\d+)\.log$/;
const DRAFT = /^draft-(\d+)-[\da-f-]+\.tmp$/;

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

function unlessMissing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/**
 * Numbered files that appear whole and never change. A file gets its number by a hard link, which fails if the number
 * is taken. So there is no lock for a killed process to leave behind.
 */
export class CommitFolder {
  constructor(readonly path: string) {}

  fileOf(number: number): string {
    return join(this.path, `commit-${String(number).padStart(8, '0')}.log`);
  }

  /** The highest number, or 0. */
  head(): number {
    return this.list(COMMIT).reduce((highest, { number }) => Math.max(highest, number), 0);
  }

  read(number: number): string | undefined {
    return unlessMissing(() => fs.readFileSync(this.fileOf(number), 'utf8'));
  }

  /** False if another writer has taken the number. */
  append(number: number, text: string): boolean {
    fs.mkdirSync(this.path, { recursive: true });
    const draft = join(this.path, `draft-${number}-${randomUUID()}.tmp`);
    try {
      fs.writeFileSync(draft, text);
      flush(draft, 'r+');
      // Checked once the draft exists: whoever frees this number later removes the draft first, and the link fails.
      if (this.head() !== number - 1) return false;
      fs.linkSync(draft, this.fileOf(number));
    } catch (error) {
      if (codeOf(error) === 'EEXIST' || (codeOf(error) === 'ENOENT' && this.head() >= number)) return false;
      throw error;
    } finally {
      tidy(() => fs.rmSync(draft, { force: true }));
    }
    tidy(() => flush(this.path, 'r'));
    return true;
  }

  /** Removes the commits before `number`, and the drafts that can no longer become commits. */
  removeBefore(number: number): void {
    tidy(() => {
      const outdated = [DRAFT, COMMIT].flatMap((pattern) => this.list(pattern).filter((file) => file.number < number));
      for (const { name } of outdated) fs.rmSync(join(this.path, name), { force: true });
    });
  }

  private list(pattern: RegExp): { name: string; number: number }[] {
    const names = unlessMissing(() => fs.readdirSync(this.path)) ?? [];
    return names
      .filter((name) => pattern.test(name))
      .map((name) => ({ name, number: Number(pattern.exec(name)?.[1]) }));
  }
}

function flush(path: string, mode: string): void {
  const descriptor = fs.openSync(path, mode);
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** For work whose failure must not fail a commit that has already been made. Windows cannot flush a folder, for one. */
function tidy(action: () => void): void {
  try {
    action();
  } catch {}
}
