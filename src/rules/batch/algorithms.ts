import type { Options } from '../../options/option.ts';
import { DISABLED_OPERATORS } from '../../options/planner.ts';

/** An algorithm under the name that Flink's options know it by. */
export type Algorithm =
  'BroadcastHashJoin' | 'ShuffleHashJoin' | 'SortMergeJoin' | 'NestedLoopJoin' | 'HashAgg' | 'SortAgg';

/** The offers whose algorithm has not been disabled; all of them, if that would leave none. */
export function preferEnabled<T>(
  offers: readonly T[],
  algorithmOf: (offer: T) => Algorithm,
  options: Options,
): readonly T[] {
  const disabled = options.get(DISABLED_OPERATORS);
  const enabled = disabled.length === 0 ? offers : offers.filter((offer) => !disabled.includes(algorithmOf(offer)));
  return enabled.length > 0 ? enabled : offers;
}
