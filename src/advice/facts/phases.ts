import type { Options } from '../../options/option.ts';
import { AGG_PHASE_STRATEGY, RUNTIME_MODE } from '../../options/planner.ts';
import { MINI_BATCH, MINI_BATCH_LATENCY, MINI_BATCH_SIZE } from '../../options/streaming.ts';
import { canRunInTwoPhases } from '../../rel/logical/index.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';

export const lacksMiniBatch = (options: Options): boolean =>
  options.get(RUNTIME_MODE) === 'streaming' && !options.get(MINI_BATCH);

export const forbidsTwoPhases = (options: Options): boolean => options.get(AGG_PHASE_STRATEGY) === 'ONE_PHASE';

/** The statements that would give an aggregate a local phase, if only settings stand in the way. */
export function enableLocalPhase(node: PhysicalNode, options: Options): string | undefined {
  if (
    !('phase' in node) ||
    node.kind === 'WindowAggregate' ||
    node.phase !== 'complete' ||
    !canRunInTwoPhases(node.calls)
  )
    return undefined;
  const miniBatch = [
    [MINI_BATCH.key, 'true'],
    [MINI_BATCH_LATENCY.key, '1 s'],
    [MINI_BATCH_SIZE.key, '5000'],
  ];
  const settings = [
    ...(lacksMiniBatch(options) ? miniBatch : []),
    ...(forbidsTwoPhases(options) ? [[AGG_PHASE_STRATEGY.key, 'AUTO']] : []),
  ];
  return settings.map(([key, text]) => `SET '${key}' = '${text}'`).join('; ') || undefined;
}
