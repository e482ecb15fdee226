import type { CostModel, Size } from '../cost/cost-model.ts';
import { PRUNE_BY_COST } from '../options/planner.ts';
import type { Column } from '../rel/expr/expr.ts';
import { NO_NOTES, type Notes, type Rel } from '../rel/logical/index.ts';
import { meets, NO_TRAITS, type PhysicalOperator, sameTraits, type Traits } from '../rel/physical/index.ts';
import { unsupported } from '../support/error.ts';
import { sum } from '../support/lists.ts';
import type { Budget } from './budget.ts';
import type { Choice, Input } from './choice.ts';
import { applyRule, blame } from './guard.ts';
import type { Candidate, Implementation, Requirement, Step } from './implementation.ts';
import type { Goal, Group, Memo } from './memo.ts';
import type { Observer } from './observer.ts';
import { type Kind, variantsMatching } from './pattern.ts';
import type { Program } from './program.ts';
import type { Rule, RuleContext } from './rule.ts';
import { indexImplementations, indexRules } from './rule-index.ts';

/** An open goal takes over 1 KB of the stack, and a long chain of joins would open thousands. */
const GOALS_IN_A_DESCENT = 100;

/** An operator to be costed, with all that a choice of it needs. */
interface Proposal {
  readonly operator: PhysicalOperator;
  readonly inputs: readonly (Requirement | Step)[];
  readonly columns: readonly Column[] | undefined;
  readonly notes: Notes;
  readonly size: Size;
}

/**
 * The top-down search of Volcano. Each goal is pursued once and its winner kept. The winner so far bounds the
 * goal's other candidates: one is given up, and its remaining inputs left unplanned, as soon as it costs as much.
 */
export class Volcano {
  private readonly explorationsFor: (kind: Kind) => readonly Rule[];
  private readonly implementationsFor: (kind: Kind) => readonly Implementation[];
  private readonly prunes: boolean;
  private firstWithoutPlan: Rel | undefined;
  private openGoals = 0;

  constructor(
    private readonly program: Program,
    private readonly memo: Memo,
    private readonly context: RuleContext,
    private readonly costModel: CostModel,
    private readonly budget: Budget,
    private readonly observer?: Observer,
  ) {
    this.explorationsFor = indexRules(program.explorations, context.options).forKind;
    this.implementationsFor = indexImplementations(program.implementations);
    this.prunes = context.options.get(PRUNE_BY_COST);
  }

  plan(root: Rel): Choice {
    const winner = this.best(this.memo.groupOf(root), this.program.rootTraits ?? NO_TRAITS);
    const culprit = this.firstWithoutPlan ?? root;
    return winner ?? unsupported(`Running a ${culprit.kind} in this mode`, culprit.notes.span);
  }

  private best(group: Group, required: Traits): Choice | undefined {
    for (const known of group.goals) {
      // A goal that is still open has come back to itself, through enforcers or a rule that undoes another.
      if (sameTraits(known.required, required)) return known.isOpen ? undefined : known.winner;
    }
    const goal: Goal = { group, required, winner: undefined, isOpen: true };
    group.goals.push(goal);
    this.explore(group);
    if (++this.openGoals % GOALS_IN_A_DESCENT === 0) this.planFromBelow(group.representative);
    this.implement(goal);
    this.enforce(goal);
    this.openGoals--;
    goal.isOpen = false;
    if (!goal.winner && required.distribution.kind === 'any') this.firstWithoutPlan ??= group.representative;
    return goal.winner;
  }

  /** Plans all that is under a node, leaves first, so that the descent soon meets goals that have their winners. */
  private planFromBelow(node: Rel): void {
    for (const input of node.kind === 'Reference' ? [node.definition.plan] : node.inputs) {
      const group = this.memo.groupOf(input);
      if (group.goals.length > 0) continue;
      this.planFromBelow(group.representative);
      this.best(group, NO_TRAITS);
    }
  }

  private variantsOf({ pattern }: Rule | Implementation, member: Rel): Rel[] {
    return variantsMatching(pattern, member, (input) => this.explore(this.memo.groupOf(input)));
  }

  /** Adds to the group what the exploration rules make of its members, the new ones included. */
  private explore(group: Group): readonly Rel[] {
    if (group.isExplored) return group.members;
    group.isExplored = true;
    for (const member of group.members) {
      for (const rule of this.explorationsFor(member.kind)) {
        if (this.budget.isExhausted) return group.members;
        for (const variant of this.variantsOf(rule, member)) {
          const result = applyRule(rule, variant, this.context);
          this.budget.spend();
          if (!result) continue;
          this.observer?.ruleFired?.(rule.name, variant, result);
          this.memo.add(group, result);
        }
      }
    }
    return group.members;
  }

  private implement(goal: Goal): void {
    const { columns, options, estimator } = this.context;
    const context = { columns, options, estimator, required: goal.required };
    const size = this.sizeOf(goal.group);
    for (const member of goal.group.members) {
      for (const rule of this.implementationsFor(member.kind)) {
        for (const variant of this.variantsOf(rule, member)) {
          let candidates: readonly Candidate[];
          try {
            candidates = rule.apply(variant, context);
          } catch (error) {
            throw blame(`Rule ${rule.name}`, error);
          }
          for (const { operator, inputs, delivers } of candidates) {
            if (!meets(delivers, goal.required)) continue;
            this.consider(goal, rule.name, { operator, inputs, columns: variant.columns, notes: variant.notes, size });
          }
        }
      }
    }
  }

  private enforce(goal: Goal): void {
    for (const enforcer of this.program.enforcers) {
      const enforced = enforcer.enforce(goal.required);
      if (!enforced) continue;
      const inputs = [{ rel: goal.group.representative, traits: enforced.from }];
      const size = this.sizeOf(goal.group);
      this.consider(goal, enforcer.name, {
        operator: enforced.operator,
        inputs,
        columns: undefined,
        notes: NO_NOTES,
        size,
      });
    }
  }

  private consider(goal: Goal, rule: string, proposal: Proposal): void {
    // Out of budget, a goal settles for the first plan it has.
    if (goal.winner && this.budget.isExhausted) return;
    this.budget.spend();
    const bound = goal.winner && this.prunes ? goal.winner.weight : undefined;
    const { group, required } = goal;
    const choice = this.cost(proposal, bound, group.representative);
    if (choice && (!goal.winner || choice.weight < goal.winner.weight)) goal.winner = choice;
    this.observer?.considered?.({ rule, rel: group.representative, required, choice });
  }

  /** The proposal with the best plan for each input. Undefined if an input has none, or the cost reaches `bound`. */
  private cost(
    { operator, inputs: needed, columns, notes, size }: Proposal,
    bound?: number,
    logical?: Rel,
  ): Choice | undefined {
    const ownCost = this.costModel.costOf(
      operator,
      size,
      needed.map((need) => this.sizeOfInput(need)),
      this.context.options,
    );
    const inputs: Input[] = [];
    let weight = this.costModel.weigh(ownCost);
    for (const need of needed) {
      if (bound !== undefined && weight >= bound) return undefined;
      const input = this.planInput(need, notes, bound === undefined ? bound : bound - weight);
      if (!input) return undefined;
      inputs.push(input);
      if (!input.isShared) weight += input.choice.weight;
    }
    return { operator, inputs, columns, notes, size, ownCost, weight, logical };
  }

  private planInput(need: Requirement | Step, notes: Notes, bound?: number): Input | undefined {
    if ('rel' in need) {
      const choice = this.best(this.memo.groupOf(need.rel), need.traits);
      return choice && { choice, columns: need.columns, isShared: need.isShared };
    }
    const { operator, inputs, columns } = need;
    const choice = this.cost({ operator, inputs, columns, notes, size: this.sizeOfInput(need) }, bound);
    return choice && { choice, columns: undefined, isShared: undefined };
  }

  private sizeOfInput(need: Requirement | Step): Size {
    if ('rel' in need) return this.sizeOf(this.memo.groupOf(need.rel));
    return {
      rowCount: need.rowCount,
      rowWidth: sum(need.columns, (column) => this.context.estimator.columnWidth(column)),
    };
  }

  private sizeOf(group: Group): Size {
    const { estimator } = this.context;
    const { representative } = group;
    group.size ??= { rowCount: estimator.rowCount(representative), rowWidth: estimator.rowWidth(representative) };
    return group.size;
  }
}
