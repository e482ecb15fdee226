import { adaptiveOrder } from '../../search/join-order/enumerators.ts';
import type { Program } from '../../search/program.ts';
import { AGGREGATE_EXPLORATIONS } from '../aggregates/index.ts';
import { NORMALIZE_BATCH } from '../normalize.ts';
import { BATCH_ENFORCERS, BATCH_IMPLEMENTATIONS } from './implementations.ts';

export const BATCH_PROGRAM: Program = {
  phases: NORMALIZE_BATCH,
  joinEnumerator: adaptiveOrder,
  explorations: AGGREGATE_EXPLORATIONS,
  implementations: BATCH_IMPLEMENTATIONS,
  enforcers: BATCH_ENFORCERS,
};
