import { inferChangelog } from '../../changelog/infer.ts';
import { resolveNonDeterminism } from '../../changelog/try-resolve.ts';
import { adaptiveOrder } from '../../search/join-order/enumerators.ts';
import { fixpoint, type Program } from '../../search/program.ts';
import { inferFiltersAcrossEqualities } from '../filters/inference.ts';
import { exchangeEnforcer } from '../implement-common.ts';
import { tryFailingJoinKeys } from '../joins/index.ts';
import { preparation, SHARED_RULES, simplification } from '../normalize.ts';
import { PROJECTION_RULES, pruneColumns } from '../projections/index.ts';
import { settleCalcs } from './calcs.ts';
import { STREAMING_IMPLEMENTATIONS } from './implementations.ts';
import { applyMiniBatch } from './mini-batch.ts';
import { settleStreamOrder } from './order.ts';
import { PROJECTION_PLACEMENT, pushProjectIntoUnion } from './projections.ts';
import {
  filterBothSidesOfJoin,
  pushFilterBelowGroupWindow,
  removeConstantRank,
  removeImpliedNotNull,
} from './rewrites.ts';
import { shareNormalize } from './shared-normalize.ts';
import { shareSubplans } from './sharing.ts';
import { shareSinks } from './sinks.ts';
import { splitDistinct } from './split-distinct.ts';
import { resolveTime } from './time/resolve.ts';
import { pushWatermarksIntoSources } from './time/watermarks.ts';
import { normalizeUpserts, pushFilterIntoNormalize } from './upserts.ts';

// Flink copies fewer filters across joins than can be inferred: FilterBothSidesOfJoin does those.
const SIMPLIFICATION = simplification(
  [filterBothSidesOfJoin, ...SHARED_RULES, pushFilterIntoNormalize, pushFilterBelowGroupWindow],
  [removeConstantRank, pushProjectIntoUnion],
).filter((phase) => phase !== inferFiltersAcrossEqualities);

export const STREAMING_PROGRAM: Program = {
  phases: [
    settleStreamOrder,
    // Flink simplifies ON and WHERE each by itself, before it moves any condition.
    fixpoint('SimplifyAsWritten', [removeImpliedNotNull]),
    // Normalizing needs the key, so it must come before unused columns go.
    ...SIMPLIFICATION.toSpliced(SIMPLIFICATION.indexOf(pruneColumns), 0, pushWatermarksIntoSources, normalizeUpserts),
    resolveTime,
    ...preparation([tryFailingJoinKeys], [splitDistinct, ...PROJECTION_RULES, ...PROJECTION_PLACEMENT]),
    shareNormalize,
  ],
  joinEnumerator: adaptiveOrder,
  explorations: [],
  implementations: STREAMING_IMPLEMENTATIONS,
  enforcers: [exchangeEnforcer],
  finishing: [
    settleCalcs,
    (roots, { options }) => resolveNonDeterminism(inferChangelog(roots, options), options),
    applyMiniBatch,
    shareSubplans,
    shareSinks,
  ],
};
