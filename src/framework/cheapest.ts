import { Plan } from '../environment/plan.ts';
import { printPhysical } from '../explain/physical.ts';
import type { Choice } from '../search/choice.ts';
import { getOrAdd } from '../support/cache.ts';
import { fail } from '../support/error.ts';
import { reordered } from './reordered.ts';
import { type SearchSpace, searchSpaceOf } from './rerun.ts';

interface Combination {
  readonly picks: readonly Choice[];
  readonly weight: number;
}

const lightest = <T extends { readonly weight: number }>(items: T[], k: number): T[] =>
  items.sort((a, b) => a.weight - b.weight).slice(0, k);

/** The k lightest ways to pick one from each list. The lists are in order of weight. */
function combine(lists: readonly (readonly Choice[])[], k: number): Combination[] {
  let best: Combination[] = [{ picks: [], weight: 0 }];
  for (const list of lists) {
    // The i-th of one list with the j-th of the other has i × j - 1 pairs before it.
    const longer = best.flatMap(({ picks, weight }, i) =>
      list.slice(0, Math.floor(k / (i + 1))).map((pick) => ({ picks: [...picks, pick], weight: weight + pick.weight })),
    );
    best = lightest(longer, k);
  }
  return best;
}

/** Costs add up, so each of the k best plans is made of parts that are among the k best for their own place. */
function lightestChoices({ winners, contestOf }: SearchSpace, k: number): Combination[] {
  const ranked = new Map<Choice, readonly Choice[]>();
  const inPlaceOf = (winner: Choice): readonly Choice[] =>
    getOrAdd(ranked, winner, () => {
      const rivals = contestOf(winner)?.entrants.map(({ choice }) => choice) ?? [winner];
      return lightest(rivals.flatMap(variantsOf), k);
    });

  function variantsOf(choice: Choice): Choice[] {
    const lists = choice.inputs.map((input) => (input.isShared ? [input.choice] : inPlaceOf(input.choice)));
    return combine(lists, k).map(({ picks }) => ({
      ...choice,
      inputs: choice.inputs.map((input, i) => ({ ...input, choice: picks[i] })),
      weight: picks.reduce((weight, pick, i) => weight + (pick.weight - choice.inputs[i].choice.weight), choice.weight),
    }));
  }

  return combine(winners.map(inPlaceOf), k);
}

/** The k cheapest different plans in the space that the search had for a plan. */
function cheapestInSpaceOf(plan: Plan, k: number): Plan[] {
  const space = searchSpaceOf(plan);
  const { stages } = space;
  const planOf = ({ picks }: Combination): Plan =>
    new Plan({ ...stages, optimized: { ...stages.optimized, physical: space.finish(picks) }, actualRows: undefined });
  // Two routes through the search can end in the same plan, so it may take more than k to have k different ones.
  for (let asked = k; ; asked *= 2) {
    const found = lightestChoices(space, asked);
    const plans = cheapestDistinct(found.map(planOf), k);
    if (plans.length === k || found.length < asked || asked >= 64 * k) return plans;
  }
}

function cheapestDistinct(plans: readonly Plan[], k: number): Plan[] {
  const byText = new Map<string, Plan>();
  for (const plan of plans.toSorted((a, b) => a.cost - b.cost)) {
    if (byText.size < k) getOrAdd(byText, printPhysical(plan.physical), () => plan);
  }
  return [...byText.values()];
}

interface RankingSettings {
  /** Also search this many of the best orders of each tree of joins. By default only the optimizer's own are. */
  readonly joinOrders?: number;
}

/** The k cheapest plans for a plan's statement, cheapest first. There may be fewer. */
export function cheapestPlans(plan: Plan, k: number, { joinOrders }: RankingSettings = {}): Plan[] {
  for (const count of [k, joinOrders ?? 1])
    if (!Number.isInteger(count) || count < 1)
      fail('USAGE', `a number of plans must be a whole number from 1, not ${count}`);
  const starts = [plan, ...(joinOrders ? reordered(plan, joinOrders) : [])];
  return cheapestDistinct(
    starts.flatMap((start) => cheapestInSpaceOf(start, k)),
    k,
  );
}
