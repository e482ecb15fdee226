import type { Row } from '../rel/values/value.ts';

/** The rows of a table after some more are written to it. Writing in one go or in several must give the same. */
export type Merge = (old: readonly Row[], written: readonly Row[]) => readonly Row[];

interface Write {
  readonly rows: readonly Row[];
  readonly merge: Merge;
  readonly earlier: Write | undefined;
  /** With those of the earlier writes. */
  readonly rowCount: number;
}

/**
 * The rows of an in-memory table, as an immutable value. Writes wait until the table is read, or until they
 * outgrow it, so that many small INSERTs take linear time in all.
 */
export class TableRows {
  private constructor(
    private merged: readonly Row[],
    private waiting: Write | undefined,
  ) {}

  static of(rows: readonly Row[]): TableRows {
    return new TableRows(rows, undefined);
  }

  get all(): readonly Row[] {
    const batches: (readonly Row[])[] = [];
    for (let write = this.waiting; write; write = write.earlier) batches.push(write.rows);
    if (this.waiting) this.merged = this.waiting.merge(this.merged, batches.reverse().flat());
    this.waiting = undefined;
    return this.merged;
  }

  /** `merge` must mean the same as in the writes before, unless the rows have been read since. */
  with(rows: readonly Row[], merge: Merge): TableRows {
    const rowCount = rows.length + (this.waiting?.rowCount ?? 0);
    const next = new TableRows(this.merged, { rows, merge, earlier: this.waiting, rowCount });
    return rowCount > this.merged.length ? TableRows.of(next.all) : next;
  }
}
