import { option } from './option.ts';
import { flag } from './types.ts';

export const SAMPLES = option(
  'scoria.statistics.samples-enabled',
  flag,
  'true',
  'Whether ANALYZE stores a sample of rows, and estimates use it.',
);
