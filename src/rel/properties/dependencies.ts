import { ColumnSet } from '../column-set.ts';

/** Rows that are not distinct in `from` are not distinct in `to`. */
export interface Dependency {
  readonly from: ColumnSet;
  readonly to: ColumnSet;
}

/**
 * The functional dependencies of a relation. They may mention columns that it has projected away:
 * those still link the ones that remain, so a projection has nothing to recompute.
 */
export class Dependencies {
  static readonly NONE: Dependencies = new Dependencies([], undefined, ColumnSet.EMPTY);

  private constructor(
    readonly list: readonly Dependency[],
    /** One key, if the relation has any. Every other key is a set whose closure holds this one. */
    readonly key: ColumnSet | undefined,
    readonly mentioned: ColumnSet,
  ) {}

  /** All the columns that `columns` determine. */
  closure(columns: ColumnSet): ColumnSet {
    let known = columns;
    // Sweeping back and forth follows a chain of joins in either direction in one go.
    for (let before: ColumnSet | undefined, forward = true; before !== known; forward = !forward) {
      before = known;
      for (let i = 0; i < this.list.length; i++) {
        const { from, to } = this.list[forward ? i : this.list.length - 1 - i];
        if (from.isSubsetOf(known)) known = known.union(to);
      }
    }
    return known;
  }

  isUniqueOn(columns: ColumnSet): boolean {
    return this.key?.isSubsetOf(this.closure(columns)) ?? false;
  }

  and(more: readonly Dependency[]): Dependencies {
    if (more.length === 0) return this;
    const mentioned = this.mentioned.union(ColumnSet.unionOf(more, ({ from, to }) => from.union(to)));
    return new Dependencies(this.list.concat(more), this.key, mentioned);
  }

  /** With `key` as the key, which then determines all of `columns`. */
  keyedBy(key: ColumnSet | undefined, columns: ColumnSet): Dependencies {
    const { list, mentioned } = key && !columns.isSubsetOf(key) ? this.and([{ from: key, to: columns }]) : this;
    return new Dependencies(list, key, key ? mentioned.union(key) : mentioned);
  }

  /** Those of the cross product of two relations. */
  times(other: Dependencies): Dependencies {
    const key = this.key && other.key && this.key.union(other.key);
    return new Dependencies(this.list.concat(other.list), key, this.mentioned.union(other.mentioned));
  }
}
