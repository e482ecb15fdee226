import { compareValues, type Row, type Value } from '../rel/values/value.ts';

/** For each column of a partition key, the value that is asked for, or undefined for any. */
export type PartitionPattern = readonly (Value | undefined)[];

export const matchesPartition = (pattern: PartitionPattern, values: Row): boolean =>
  pattern.every((wanted, i) => wanted === undefined || compareValues(wanted, values[i]) === 0);
