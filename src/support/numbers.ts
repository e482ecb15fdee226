export const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

/** The position of the lowest bit that is set. */
export const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

/** The factor by which an estimate of rows is off, in either direction. Fewer than one row count as one. */
export const qError = (estimate: number, truth: number): number =>
  Math.max(1, estimate, truth) / Math.max(1, Math.min(estimate, truth));
