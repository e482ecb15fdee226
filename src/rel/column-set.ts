import { lowestBit } from '../support/numbers.ts';

interface Identified {
  readonly id: number;
}

/** Most queries have fewer columns than this, and share these sets. */
const SHARED_SINGLES = 2048;
const singles: ColumnSet[] = new Array(SHARED_SINGLES);

/** An immutable set of column ids: a bitset that skips its leading zeros, so that it stays small in a huge query. */
export class ColumnSet implements Iterable<number> {
  static readonly EMPTY: ColumnSet = new ColumnSet(0, zeros(0));
  private readonly end: number;

  /** `words[0]` holds the ids from `32 * base`. The first and last words are never zero. */
  private constructor(
    private readonly base: number,
    private readonly words: readonly number[],
  ) {
    this.end = base + words.length;
  }

  static single(id: number): ColumnSet {
    if (id >= SHARED_SINGLES) return ColumnSet.of([{ id }]);
    singles[id] ??= ColumnSet.of([{ id }]);
    return singles[id];
  }

  static of(columns: readonly Identified[]): ColumnSet {
    if (columns.length === 0) return ColumnSet.EMPTY;
    let low = columns[0].id;
    let high = low;
    for (let i = 1; i < columns.length; i++) {
      const { id } = columns[i];
      if (id < low) low = id;
      else if (id > high) high = id;
    }
    const base = low >> 5;
    const words = zeros((high >> 5) - base + 1);
    for (let i = 0; i < columns.length; i++) words[(columns[i].id >> 5) - base] |= 1 << columns[i].id;
    return new ColumnSet(base, words);
  }

  static unionOf<T>(items: readonly T[], setOf: (item: T) => ColumnSet): ColumnSet {
    let union = ColumnSet.EMPTY;
    for (let i = 0; i < items.length; i++) union = union.union(setOf(items[i]));
    return union;
  }

  get isEmpty(): boolean {
    return this.end === 0;
  }

  get size(): number {
    let size = 0;
    for (let word of this.words) for (; word !== 0; word &= word - 1) size++;
    return size;
  }

  /** The largest id, or -1. */
  get max(): number {
    return this.isEmpty ? -1 : this.end * 32 - 1 - Math.clz32(this.words[this.words.length - 1]);
  }

  has({ id }: Identified): boolean {
    return (this.wordAt(id >> 5) & (1 << id)) !== 0;
  }

  with(column: Identified): ColumnSet {
    return this.has(column) ? this : this.union(ColumnSet.single(column.id));
  }

  without(column: Identified): ColumnSet {
    return this.has(column) ? this.minus(ColumnSet.single(column.id)) : this;
  }

  union(other: ColumnSet): ColumnSet {
    if (this.end === 0) return other;
    if (other.isSubsetOf(this)) return this;
    const base = Math.min(this.base, other.base);
    const words = zeros(Math.max(this.end, other.end) - base);
    for (let i = this.base; i < this.end; i++) words[i - base] = this.words[i - this.base];
    for (let i = other.base; i < other.end; i++) words[i - base] |= other.words[i - other.base];
    return new ColumnSet(base, words);
  }

  intersect(other: ColumnSet): ColumnSet {
    return this.isSubsetOf(other) ? this : this.masked(other, 0);
  }

  minus(other: ColumnSet): ColumnSet {
    return this.intersects(other) ? this.masked(other, -1) : this;
  }

  intersects(other: ColumnSet): boolean {
    for (let i = Math.max(this.base, other.base); i < Math.min(this.end, other.end); i++) {
      if ((this.words[i - this.base] & other.words[i - other.base]) !== 0) return true;
    }
    return false;
  }

  isSubsetOf(other: ColumnSet): boolean {
    if (this.end === 0) return true;
    if (this.base < other.base || this.end > other.end) return false;
    for (let i = this.base; i < this.end; i++) {
      if ((this.words[i - this.base] & ~other.words[i - other.base]) !== 0) return false;
    }
    return true;
  }

  equals(other: ColumnSet): boolean {
    return this === other || (this.isSubsetOf(other) && other.isSubsetOf(this));
  }

  /** The ids, ascending. */
  toArray(): number[] {
    const ids: number[] = [];
    this.words.forEach((bits, i) => {
      for (let word = bits; word !== 0; word &= word - 1) ids.push((this.base + i) * 32 + lowestBit(word));
    });
    return ids;
  }

  [Symbol.iterator](): Iterator<number> {
    return this.toArray()[Symbol.iterator]();
  }

  private wordAt(index: number): number {
    return index >= this.base && index < this.end ? this.words[index - this.base] : 0;
  }

  /** Keeps the ids that are in `other` (flip = 0), or those that are not (flip = -1). */
  private masked(other: ColumnSet, flip: number): ColumnSet {
    const wordAt = (index: number): number => this.words[index - this.base] & (other.wordAt(index) ^ flip);
    let { base, end } = this;
    while (base < end && wordAt(base) === 0) base++;
    while (base < end && wordAt(end - 1) === 0) end--;
    if (base === end) return ColumnSet.EMPTY;
    const words = zeros(end - base);
    for (let i = base; i < end; i++) words[i - base] = wordAt(i);
    return new ColumnSet(base, words);
  }
}

/** Of just this size: an array that grows starts with room for seventeen. */
function zeros(length: number): number[] {
  const words = new Array<number>(length);
  for (let i = 0; i < length; i++) words[i] = 0;
  return words;
}
