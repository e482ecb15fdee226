import type { Column } from '../rel/expr/expr.ts';
import type { Rel } from '../rel/logical/index.ts';
import { copyPlan } from '../rel/substitute.ts';
import { anyNode, type Pattern } from '../search/pattern.ts';
import { fail } from '../support/error.ts';
import type { Choices, Weighted } from './choices.ts';
import { Draft, type Extensions, type Inputs } from './draft.ts';
import { OPERATORS } from './operators.ts';

export const createDraft = (choices: Choices, extensions: Extensions): Draft =>
  new Draft(choices, extensions, (draft, outer, depth) => generatePlan(draft, anyNode, outer, depth));

const LEAVES: readonly string[] = ['Scan', 'Values'];

/** A well-typed plan whose top has the shape of `pattern`, with up to `depth` more levels of anything below that. */
export function generatePlan(draft: Draft, pattern: Pattern, outer: readonly Column[], depth: number): Rel {
  const { choices } = draft;
  const { generators: added = {} } = draft.extensions;
  const isFree = pattern.kinds === undefined;
  const canNest = isFree && depth > 0 && draft.operatorsLeft-- > 0;
  const below = isFree ? depth - 1 : depth;
  const inputs: Inputs = {
    make: (index, readable = []) =>
      generatePlan(draft, pattern.inputs[index] ?? anyNode, outer.concat(readable), below),
    over: (...rels) => ({ columns: rels.flatMap((rel) => rel.columns), outer, depth: below }),
  };
  const options: Record<string, Weighted<() => Rel>> = {};
  for (const kind of pattern.kinds ?? (canNest ? Object.keys({ ...OPERATORS, ...added }) : LEAVES)) {
    const [weight, generator] = OPERATORS[kind] ?? [2, added[kind]];
    const boost = kind === 'Join' ? 20 * draft.features.joins : 0;
    if (generator)
      options[kind] = [isFree ? weight + boost : 1, () => choices.part(kind, () => generator(draft, inputs))];
  }
  if (Object.keys(options).length === 0) fail('USAGE', `The checker cannot generate ${pattern.kinds?.join(' or ')}`);
  options.repeat = [
    isFree && draft.plans.length > 0 ? 4 : 0,
    () => copyPlan(choices.of(draft.plans), draft.columns).plan,
  ];
  const plan = choices.part('plan', () => choices.oneOf(options));
  if (plan.outerColumns.isEmpty) draft.plans.push(plan);
  return plan;
}
