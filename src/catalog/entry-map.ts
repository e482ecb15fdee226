import { Map as ImmutableMap } from 'immutable';
import type { TablePath } from '../rel/table.ts';
import type { CatalogEntry } from './entries.ts';

/** A function may have the name of a table. */
export type Namespace = 'relation' | 'function';

const namespaceOf = ({ kind }: CatalogEntry): Namespace => (kind === 'function' ? kind : 'relation');

/** An immutable set of entries, at most one for each namespace and path, and as many again that are temporary. */
export class EntryMap {
  static readonly EMPTY: EntryMap = new EntryMap(ImmutableMap());

  /** By the last part of the path, so that a look-up has no key to build. */
  private constructor(private readonly byName: ImmutableMap<string, readonly CatalogEntry[]>) {}

  get(namespace: Namespace, path: TablePath, temporary: boolean): CatalogEntry | undefined {
    const isWanted = (entry: CatalogEntry): boolean =>
      entry.temporary === temporary &&
      namespaceOf(entry) === namespace &&
      entry.path[1] === path[1] &&
      entry.path[0] === path[0];
    return this.byName.get(path[2])?.find(isWanted);
  }

  /** In any namespace and database. */
  named(name: string): readonly CatalogEntry[] {
    return this.byName.get(name) ?? [];
  }

  with(entry: CatalogEntry): EntryMap {
    return new EntryMap(this.byName.set(entry.path[2], [...this.namesakesOf(entry), entry]));
  }

  without(entry: CatalogEntry): EntryMap {
    const rest = this.namesakesOf(entry);
    return new EntryMap(rest.length > 0 ? this.byName.set(entry.path[2], rest) : this.byName.remove(entry.path[2]));
  }

  filter(test: (entry: CatalogEntry) => boolean): EntryMap {
    return new EntryMap(this.byName.map((namesakes) => namesakes.filter(test)).filter(({ length }) => length > 0));
  }

  toArray(): CatalogEntry[] {
    return [...this.byName.values()].flat();
  }

  /** The entries that share its name but not its place. */
  private namesakesOf(entry: CatalogEntry): readonly CatalogEntry[] {
    const occupant = this.get(namespaceOf(entry), entry.path, entry.temporary);
    return this.byName.get(entry.path[2])?.filter((other) => other !== occupant) ?? [];
  }
}
