import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/**
 * New files are written to a hidden folder beside the table's, and moved into place only when all are complete.
 * If a move fails, the earlier ones are undone.
 */
export class Staging {
  private readonly folders: string[] = [];
  private readonly arrivals: [from: string, to: string][] = [];
  private readonly departures = new Map<string, string>();
  /** For each folder that was made here, the outermost of its parents that had to be made too. */
  private readonly made: [folder: string, outermost: string][] = [];

  /** A hidden folder, on the same disk as the files that it will replace. */
  async folderIn(parent: string): Promise<string> {
    const folder = join(parent, `.scoria-${randomUUID()}`);
    await this.make(parent);
    await mkdir(folder);
    this.folders.push(folder);
    return folder;
  }

  add(staged: string, path: string): void {
    this.arrivals.push([staged, path]);
  }

  remove(path: string, hiddenFolder: string): void {
    if (!this.departures.has(path)) this.departures.set(path, join(hiddenFolder, `old-${this.departures.size}`));
  }

  /** Old files go last, so that a kill in between leaves too many rows and never too few. */
  async commit(): Promise<void> {
    const moved: [from: string, to: string][] = [];
    try {
      for (const [from, to] of [...this.arrivals, ...this.departures]) {
        await this.make(dirname(to));
        await rename(from, to);
        moved.push([from, to]);
      }
    } catch (error) {
      // Should undoing fail too, the hidden folders hold old files and must stay.
      const folders = this.folders.splice(0);
      for (const [from, to] of moved.toReversed()) await rename(to, from);
      this.folders.push(...folders);
      throw error;
    }
    this.made.length = 0;
  }

  /** Removes the hidden folders and, unless there was a commit, those made for it. */
  async close(): Promise<void> {
    for (const folder of this.folders) await rm(folder, { recursive: true, force: true });
    for (const [folder, outermost] of this.made.toReversed()) {
      for (let path = folder; path.length >= outermost.length; path = dirname(path)) await rmdir(path).catch(() => {});
    }
  }

  private async make(folder: string): Promise<void> {
    const outermost = await mkdir(folder, { recursive: true });
    if (outermost) this.made.push([folder, outermost]);
  }
}
