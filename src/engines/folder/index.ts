import { resolve } from 'node:path';
import type { CatalogStore, Changes, StoreConnection } from '../../environment/stored/store.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import { sum } from '../../support/lists.ts';
import { type Commit, formatCommit, parseCommit, refuseDamaged } from './commit-file.ts';
import { CommitFolder } from './commit-folder.ts';

const MAX_COMMITS_AFTER_SNAPSHOT = 128;

/** Keeps a catalog in a folder, which is made on the first write. Any number of processes may share it. */
export function catalogFolder(path: string): CatalogStore {
  if (typeof path !== 'string' || path === '') fail('USAGE', 'a stored catalog needs the path of a folder');
  const folder = new CommitFolder(resolve(path));
  return { connect: () => new FolderConnection(folder) };
}

const sizeOf = (records: Iterable<string | undefined>): number => sum([...records], (record) => record?.length ?? 0);

function applied(records: ReadonlyMap<string, string>, commits: readonly Commit[]): Map<string, string> {
  const result = new Map(commits[0]?.snapshot ? [] : records);
  for (const [key, record] of commits.flatMap(({ changes }) => [...changes])) {
    if (record === undefined) result.delete(key);
    else result.set(key, record);
  }
  return result;
}

class FolderConnection implements StoreConnection {
  private records: ReadonlyMap<string, string> = new Map();
  private head = 0;
  /** What the folder holds from the last snapshot on. */
  private log = { commits: 0, size: 0 };

  constructor(private readonly folder: CommitFolder) {}

  read(): Changes {
    const before = this.records;
    this.attempt('read', () => this.advance(...this.unreadCommits()));
    const keys = before === this.records ? [] : [...before.keys(), ...this.records.keys()];
    return new Map(
      keys.filter((key) => before.get(key) !== this.records.get(key)).map((key) => [key, this.records.get(key)]),
    );
  }

  write(changes: Changes): boolean {
    const number = this.head + 1;
    const records = applied(this.records, [{ snapshot: false, changes }]);
    // A removal forces a snapshot, so that a dropped table's sample of real values leaves the disk with it.
    const snapshot =
      number === 1 ||
      [...changes.values()].includes(undefined) ||
      this.log.commits >= MAX_COMMITS_AFTER_SNAPSHOT ||
      this.log.size > 2 * sizeOf(records.values());
    const commit = { snapshot, changes: snapshot ? records : changes };
    if (!this.attempt('write', () => this.folder.append(number, formatCommit(number, commit)))) return false;
    this.advance(number, [commit]);
    if (snapshot) this.folder.removeBefore(number);
    return true;
  }

  /** The newest commit's number, and the commits up to it from the last one read or from a later snapshot. */
  private unreadCommits(): [number, Commit[]] {
    const head = this.folder.head();
    if (head < this.head) refuseDamaged(this.folder.fileOf(this.head), 'is missing');
    const commits: Commit[] = [];
    for (let number = head; number > this.head && !commits[0]?.snapshot; number--) {
      const text = this.folder.read(number);
      // Another process may have just made a snapshot, and removed what came before it.
      if (text === undefined && this.folder.head() > head) return this.unreadCommits();
      const file = this.folder.fileOf(number);
      commits.unshift(parseCommit(number, text ?? refuseDamaged(file, 'is missing'), file));
    }
    return [head, commits];
  }

  private advance(head: number, commits: readonly Commit[]): void {
    if (commits.length === 0) return;
    const { commits: count, size } = commits[0].snapshot ? { commits: 0, size: 0 } : this.log;
    this.log = {
      commits: count + commits.length,
      size: size + sum(commits, ({ changes }) => sizeOf(changes.values())),
    };
    this.records = applied(this.records, commits);
    this.head = head;
  }

  private attempt<T>(verb: string, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Error && 'syscall' in error)) throw error;
      throw new ScoriaError('IO', `cannot ${verb} the catalog in ${this.folder.path}: ${error.message}`, {
        cause: error,
      });
    }
  }
}
