import type { Extension } from '../environment/extensions/extension.ts';
import { AGG_PHASE_STRATEGY, BROADCAST_THRESHOLD, PARALLELISM } from '../options/planner.ts';
import { ANY, type Traits } from '../rel/physical/index.ts';
import type { Implementation, Requirement, Step } from '../search/implementation.ts';

const anywhere = (traits: Traits): Traits =>
  traits.distribution.kind === 'any' ? traits : { ...traits, distribution: ANY };

const exchanges = (input: Requirement | Step): boolean =>
  'operator' in input && (input.operator.kind === 'Exchange' || input.inputs.some(exchanges));

const local = (input: Requirement | Step): Requirement | Step =>
  'rel' in input ? { ...input, traits: anywhere(input.traits) } : { ...input, inputs: input.inputs.map(local) };

/** On one task every distribution holds, so no operator asks for one, and none needs a local phase. */
const onOneTask = (rule: Implementation): Implementation => ({
  ...rule,
  apply(node, context) {
    const offered = rule.apply(node, context);
    const whole = offered.filter(({ inputs }) => !inputs.some(exchanges));
    return (whole.length > 0 ? whole : offered).map(({ operator, delivers, inputs }) => ({
      operator,
      delivers: anywhere(delivers),
      inputs: inputs.map(local),
    }));
  },
});

/** Batch plans for an engine that is not distributed: no exchanges, and no operator in two phases. */
export const SINGLE_NODE: Extension = {
  options: { [PARALLELISM.key]: '1', [BROADCAST_THRESHOLD.key]: '-1', [AGG_PHASE_STRATEGY.key]: 'ONE_PHASE' },
  program: (base, mode) =>
    mode === 'batch' ? { ...base, implementations: base.implementations.map(onOneTask) } : base,
};
