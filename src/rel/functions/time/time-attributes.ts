// Functions that only the planner calls, to make time attributes and to end them.
import { always, special } from '../define.ts';
import type { ScalarFunction } from '../function.ts';

/** Reads the clock for a processing-time attribute, which has no value until then. */
export const PROCTIME_MATERIALIZE: ScalarFunction = special({
  name: 'PROCTIME_MATERIALIZE',
  signature: 'PROCTIME_MATERIALIZE(time attribute)',
  nulls: 'strict',
  determinism: 'per-query',
  compile: (_, [time]) => time,
});

/** Marks a timestamp as the event time for which the source makes watermarks. */
export const REINTERPRET: ScalarFunction = special({
  name: 'Reinterpret',
  signature: 'Reinterpret(timestamp)',
  nulls: 'strict',
  isInjective: always,
  compile: (_, [time]) => time,
});

/** Stands for the watermarks that a source has of its own. */
export const SOURCE_WATERMARK: ScalarFunction = special({
  name: 'SOURCE_WATERMARK',
  signature: 'SOURCE_WATERMARK()',
  nulls: always,
  determinism: 'per-query',
  compile: () => () => null,
});
