import { AGG_PHASE_STRATEGY } from '../options/planner.ts';
import { MINI_BATCH, MINI_BATCH_LATENCY, MINI_BATCH_SIZE } from '../options/streaming.ts';
import { eachNode } from './analyzer.ts';
import { enableLocalPhase, forbidsTwoPhases, lacksMiniBatch } from './facts/phases.ts';

const MINI_BATCH_CHANGES = [
  `'${MINI_BATCH.key}' to 'true'`,
  ...[MINI_BATCH_LATENCY, MINI_BATCH_SIZE].map(({ key }) => `'${key}' to a positive long value`),
];

/** Without a local phase, every row of a popular key goes to one task. The message is EXPLAIN's, as Flink prints it. */
export const twoPhaseAggregation = eachNode('two-phase-aggregation', (node, { options }) => {
  const fix = enableLocalPhase(node, options);
  if (!fix) return undefined;
  const changes = [
    ...(lacksMiniBatch(options) ? MINI_BATCH_CHANGES : []),
    ...(forbidsTwoPhases(options) ? [`'${AGG_PHASE_STRATEGY.key}' to 'AUTO'`] : []),
  ];
  const message = `You might want to enable local-global two-phase optimization by configuring (${changes.join(', ')}).`;
  return { message, isFlinks: true, fix };
});
