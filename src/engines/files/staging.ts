import { randomUUID } from 'node:crypto';
import { copyFile, link, mkdir, open, realpath, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { lock } from './lock.ts';

/** What one INSERT does to a table's files. */
interface Change {
  /** The hidden folder that holds its new files. */
  readonly folder: string;
  /** For the path of each new file, where the file is until the commit. */
  readonly arrivals: ReadonlyMap<string, string>;
  /** The table is a single file, and the new one takes its place. */
  readonly isInPlace: boolean;
  /** The files that an overwrite replaces. It is asked once the table is locked. */
  readonly replaced?: () => Promise<string[]>;
  /** Called while the lock is awaited. It may throw, to give up. */
  readonly onWait: () => void;
}

/**
 * New files are written to a hidden folder beside the table's, and moved into place only when all are complete.
 * If a move fails, the earlier ones are undone.
 */
export class Staging {
  private readonly folders: string[] = [];
  private readonly changes: Change[] = [];
  private readonly undoing: [from: string, to: string][] = [];
  /** For each folder that was made here, the outermost of its parents that had to be made too. */
  private readonly made: [folder: string, outermost: string][] = [];

  /** A hidden folder, on the same disk as the files that it will replace. */
  async folderIn(parent: string): Promise<string> {
    const folder = join(parent, `.scoria-${randomUUID()}`);
    await this.make(folder);
    this.folders.push(folder);
    return folder;
  }

  add(change: Change): void {
    this.changes.push(change);
  }

  async commit(): Promise<void> {
    const waits = new Map<string, () => void>();
    for (const { folder, onWait } of this.changes) waits.set(await realpath(dirname(folder)), onWait);
    const releases: (() => void)[] = [];
    try {
      // Always in one order, or two statements could wait for each other.
      for (const [path, onWait] of [...waits].sort(([a], [b]) => (a < b ? -1 : 1)))
        releases.push(await lock(path, onWait));
      await this.moveAll();
      this.made.length = 0;
    } catch (error) {
      // Should undoing fail too, the hidden folders hold old files and must stay.
      const folders = this.folders.splice(0);
      for (const [from, to] of this.undoing.toReversed()) await rename(from, to);
      this.folders.push(...folders);
      throw error;
    } finally {
      for (const release of releases) release();
    }
  }

  /** Removes the hidden folders and, unless there was a commit, those made for it. */
  async close(): Promise<void> {
    for (const folder of this.folders) await rm(folder, { recursive: true, force: true });
    for (const [folder, outermost] of this.made.toReversed()) {
      for (let path = folder; path.length >= outermost.length; path = dirname(path)) await rmdir(path).catch(() => {});
    }
  }

  /** Old files go last, once the new are on the disk, so that a crash leaves too many rows and never too few. */
  private async moveAll(): Promise<void> {
    const arrivals = this.changes.filter(({ isInPlace }) => !isInPlace).flatMap((change) => [...change.arrivals]);
    for (const [path, staged] of arrivals) await this.move(staged, path);
    let flushed: Promise<void> | undefined;
    const settle = (): Promise<void> => (flushed ??= flush(arrivals.flatMap(([path]) => [path, dirname(path)])));
    for (const [i, { folder, arrivals: own, isInPlace, replaced }] of this.changes.entries()) {
      // In a statement set, an overwrite replaces what came before it, and not what follows.
      const later = this.changes.slice(i);
      const old = ((await replaced?.()) ?? []).filter((path) => !later.some((change) => change.arrivals.has(path)));
      if (isInPlace || old.length > 0) await settle();
      for (const [n, path] of old.entries()) await this.move(path, join(folder, `old-${n}`));
      if (isInPlace) for (const [path, staged] of own) await this.replace(path, staged, join(folder, randomUUID()));
    }
  }

  private async move(from: string, to: string): Promise<void> {
    await this.make(dirname(to));
    await rename(from, to);
    this.undoing.push([to, from]);
  }

  /** The path always has a whole file. */
  private async replace(path: string, staged: string, kept: string): Promise<void> {
    await flush([staged]);
    await link(path, kept).catch(() => copyFile(path, kept));
    await rename(staged, path);
    this.undoing.push([kept, path]);
  }

  private async make(folder: string): Promise<void> {
    const outermost = await mkdir(folder, { recursive: true });
    if (outermost) this.made.push([folder, outermost]);
  }
}

/** Not every system can flush a folder. */
const CANNOT_FLUSH = ['EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP'];
const FLUSHES_AT_ONCE = 16;

async function flush(paths: readonly string[]): Promise<void> {
  const waiting = new Set(paths).values();
  async function drain(): Promise<void> {
    for (const path of waiting) {
      try {
        const file = await open(path);
        await file.sync().finally(() => file.close());
      } catch (error) {
        if (!CANNOT_FLUSH.includes(Object(error).code)) throw error;
      }
    }
  }
  await Promise.all(Array.from({ length: FLUSHES_AT_ONCE }, drain));
}
