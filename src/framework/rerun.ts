// The trace and the k best plans come from optimizing a plan's statement again, with an observer.
// So a plan that nobody asks about pays nothing for them.
import { guarded } from '../environment/guard.ts';
import { Plan, type Stages } from '../environment/plan.ts';
import { programOf } from '../environment/program.ts';
import { PRUNE_BY_COST, SEARCH_BUDGET } from '../options/planner.ts';
import type { Rel } from '../rel/logical/index.ts';
import type { PhysicalNode, Traits } from '../rel/physical/index.ts';
import type { Choice } from '../search/choice.ts';
import type { Observer } from '../search/observer.ts';
import { optimize } from '../search/optimize.ts';
import { getOrAdd } from '../support/cache.ts';

/** All the plans that the search costed for one relation with some traits. */
interface Contest {
  readonly required: Traits;
  readonly entrants: { readonly rule: string; readonly choice: Choice }[];
}

export interface SearchSpace {
  readonly stages: Stages;
  readonly winners: readonly Choice[];
  /** Undefined for a step inside a candidate, which has no rivals. */
  contestOf(choice: Choice): Contest | undefined;
  finish(choices: readonly Choice[]): readonly PhysicalNode[];
}

/** Without pruning, a search that was complete needs more room to be so again. */
const EXTRA_BUDGET = 50;

/** Searches without pruning, so that every candidate has a cost. */
export function searchSpaceOf(plan: Plan): SearchSpace {
  const stages = Plan.stagesOf(plan);
  const { statement, session, bound, setup } = stages;
  const contests = new Map<Rel, Map<Traits, Contest>>();
  const entered = new Map<Choice, Contest>();
  let outcome: Pick<SearchSpace, 'winners' | 'finish'> = { winners: [], finish: () => [] };
  const observer: Observer = {
    considered({ rule, rel, required, choice }) {
      if (!choice) return;
      const contest = getOrAdd(
        getOrAdd(contests, rel, () => new Map()),
        required,
        () => ({ required, entrants: [] }),
      );
      contest.entrants.push({ rule, choice });
      entered.set(choice, contest);
    },
    searched(winners, finish) {
      outcome = { winners, finish };
    },
  };
  const budget = setup.options.get(SEARCH_BUDGET) * EXTRA_BUDGET;
  const options =
    plan.stopReason === 'budget'
      ? setup.options
      : setup.options.set(PRUNE_BY_COST.key, 'false').set(SEARCH_BUDGET.key, String(Math.min(budget, 2 ** 31 - 1)));
  guarded(statement.span, () => optimize(bound.roots, programOf(session), { ...setup, options, observer }));
  return { stages, ...outcome, contestOf: (choice) => entered.get(choice) };
}
