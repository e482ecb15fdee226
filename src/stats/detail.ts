import { clamp } from '../support/numbers.ts';
import type { Draw } from './sample.ts';

/** How much is collected of a column beyond Flink's figures. */
export interface Detail {
  readonly commonValues: number;
  readonly buckets: number;
  readonly hashes: number;
}

export const FULL_DETAIL: Detail = { commonValues: 1024, buckets: 128, hashes: 4096 };

/** The most rows that a sample has. */
export const FULL_SAMPLE: Draw = { uniform: 4096, extreme: 2048 };

/** The most extreme rows that one column adds to a sample. */
export const EXTREME_ROWS = 256;

/** Text that is longer on average is neither sampled nor listed among the common values. */
export const MAX_AVERAGE_LENGTH = 512;

/** Up to this many partitions each get a table's detail. More share it, until each is down to the least. */
const PARTITIONS_IN_FULL = 16;

export function detailFor(partitions: number): Detail {
  const shared = (full: number, least: number): number =>
    clamp(Math.floor((full * PARTITIONS_IN_FULL) / partitions), least, full);
  const { commonValues, buckets, hashes } = FULL_DETAIL;
  return { commonValues: shared(commonValues, 8), buckets: shared(buckets, 4), hashes: shared(hashes, 256) };
}

/** The chance that each of a table's rows has of being offered to its partition's sample. */
export const samplingRate = (rows: number): number => Math.min(1, (FULL_SAMPLE.uniform * PARTITIONS_IN_FULL) / rows);
