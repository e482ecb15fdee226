/**
 * The smallest 32-bit hashes of a column's distinct values. How tightly they crowd tells how many values there are,
 * and the sketches of several partitions merge without counting a value twice.
 */
export interface DistinctSketch {
  /** Names the hash function. Sketches made with different ones cannot be merged. */
  readonly hashing: string;
  /** Ascending and distinct: the hash of every value that hashes below `limit`. */
  readonly hashes: Uint32Array;
  readonly limit: number;
}

export const HASH_RANGE = 2 ** 32;

/** A sketch of at most `size` hashes. `hashes` has all those below `limit`, or at least the smallest `size + 1`. */
export function sketchOf(hashing: string, hashes: Iterable<number>, size: number, limit = HASH_RANGE): DistinctSketch {
  const ascending = Uint32Array.from(new Set(hashes)).sort();
  return { hashing, hashes: ascending.slice(0, size), limit: ascending[size] ?? limit };
}

export const distinctIn = ({ hashes, limit }: DistinctSketch): number => (hashes.length * HASH_RANGE) / limit;

export function mergeSketches(parts: readonly DistinctSketch[], size: number): DistinctSketch | undefined {
  const { hashing } = parts[0];
  if (parts.some((part) => part.hashing !== hashing)) return undefined;
  const limit = parts.reduce((least, part) => Math.min(least, part.limit), HASH_RANGE);
  const union = new Set<number>();
  for (const { hashes } of parts) for (let i = 0; i < hashes.length && hashes[i] < limit; i++) union.add(hashes[i]);
  return sketchOf(hashing, union, size, limit);
}
