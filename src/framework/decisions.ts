import type { Plan } from '../environment/plan.ts';
import type { Cost, PhysicalNode, Traits } from '../rel/physical/index.ts';
import { ZERO_COST } from '../rel/physical/index.ts';
import { type Choice, extractPlans } from '../search/choice.ts';
import type { OptimizerSetup } from '../search/optimize.ts';
import { searchSpaceOf } from './rerun.ts';

export interface Contender {
  /** The implementation or enforcer that offered it. */
  readonly rule: string;
  /** With the best plan for each of its inputs. */
  readonly plan: PhysicalNode;
  readonly cost: number;
  /** For a loser, the part of the cost in which it lost most. Undefined for the winner, and in a tie. */
  readonly lostOn?: keyof Cost;
}

/** A place in the chosen plan where the search had a choice. */
export interface Decision {
  /** What the operator above asked for. */
  readonly required: Traits;
  /** Cheapest first, so the first is the winner. */
  readonly candidates: readonly Contender[];
}

const PARTS = Object.keys(ZERO_COST) as (keyof Cost)[];

/** From the root down. */
export function decisionsOf(plan: Plan): Decision[] {
  const { winners, contestOf, stages } = searchSpaceOf(plan);
  const decisions: Decision[] = [];
  const seen = new Set<Choice>();
  const pending = winners.toReversed();
  for (let choice = pending.pop(); choice; choice = pending.pop()) {
    if (seen.has(choice)) continue;
    seen.add(choice);
    pending.push(...choice.inputs.map((input) => input.choice).reverse());
    const contest = contestOf(choice);
    if (contest && contest.entrants.length > 1)
      decisions.push({ required: contest.required, candidates: contenders(contest.entrants, stages.setup) });
  }
  return decisions;
}

function contenders(
  entrants: readonly { rule: string; choice: Choice }[],
  { costModel, options }: OptimizerSetup,
): Contender[] {
  const ranked = entrants
    .map(({ rule, choice }) => ({ rule, plan: extractPlans([choice], costModel, options)[0], cost: choice.weight }))
    .sort((a, b) => a.cost - b.cost);
  const [winner] = ranked;
  return ranked.map((each) => {
    const excess = (part: keyof Cost): number =>
      costModel.weigh({ ...ZERO_COST, [part]: Math.max(0, each.plan.cost[part] - winner.plan.cost[part]) });
    return each.cost === winner.cost ? each : { ...each, lostOn: PARTS.toSorted((a, b) => excess(b) - excess(a))[0] };
  });
}
