import type { CostModel } from '../cost/cost-model.ts';
import type { Estimator } from '../cost/estimator.ts';
import type { Options } from '../options/option.ts';
import { JOIN_REORDER, RUNTIME_MODE, SEARCH_BUDGET } from '../options/planner.ts';
import type { Root } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { columnFactoryFor } from '../rel/transform.ts';
import { Budget } from './budget.ts';
import { type Choice, extractPlans } from './choice.ts';
import { type Reordered, reorderJoins } from './join-order/reorder.ts';
import { Memo } from './memo.ts';
import type { Observer } from './observer.ts';
import type { Program } from './program.ts';
import { recost } from './recost.ts';
import { rewrite } from './rewriter.ts';
import type { RuleContext } from './rule.ts';
import { Volcano } from './volcano.ts';

export interface OptimizerSetup {
  readonly options: Options;
  readonly estimator: Estimator;
  readonly costModel: CostModel;
  readonly observer?: Observer;
}

/** 'budget' means that the search was cut short, and the plan is the best that it had found. */
export type StopReason = 'complete' | 'budget';

export interface Optimized {
  /** The logical plans after rewriting and join ordering. */
  readonly normalized: readonly Root[];
  readonly physical: readonly PhysicalNode[];
  readonly stopReason: StopReason;
}

/** Rewrites a statement's plans to their normal form, then searches for the cheapest physical plan of each. */
export function optimize(roots: readonly Root[], program: Program, setup: OptimizerSetup): Optimized {
  const { options, estimator, costModel, observer } = setup;
  const context = { columns: columnFactoryFor(roots), options, estimator };
  const rewritten = rewrite(roots, program.phases, context, observer);
  const { roots: normalized, alternatives } = orderJoins(rewritten, program, context, observer);

  observer?.phaseStarted?.('Search', normalized);
  const budget = new Budget(options.get(SEARCH_BUDGET));
  const memo = new Memo();
  for (const [chosen, other] of alternatives) memo.add(memo.groupOf(chosen), other);
  const search = new Volcano(program, memo, context, costModel, budget, observer);
  const winners = normalized.map((root) => search.plan(root));
  const finish = (choices: readonly Choice[]): readonly PhysicalNode[] => {
    const chosen: readonly PhysicalNode[] = extractPlans(choices, costModel, options);
    const finished = (program.finishing ?? []).reduce((plans, pass) => pass(plans, context), chosen);
    return finished === chosen ? chosen : recost(finished, setup);
  };
  observer?.searched?.(winners, finish);
  return { normalized, physical: finish(winners), stopReason: budget.isExhausted ? 'budget' : 'complete' };
}

function orderJoins(
  roots: readonly Root[],
  { joinEnumerator }: Program,
  context: RuleContext,
  observer?: Observer,
): Reordered {
  const setting = context.options.get(JOIN_REORDER);
  const isOn = setting === 'auto' ? context.options.get(RUNTIME_MODE) === 'batch' : setting === 'true';
  if (!isOn || !joinEnumerator) return { roots, alternatives: [] };
  observer?.phaseStarted?.('ReorderJoins', roots);
  const reordered = reorderJoins(roots, joinEnumerator, context);
  if (reordered.roots !== roots) observer?.passRan?.('ReorderJoins', roots, reordered.roots);
  return reordered;
}
