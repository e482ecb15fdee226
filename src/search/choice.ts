import type { CostModel, Size } from '../cost/cost-model.ts';
import type { Options } from '../options/option.ts';
import { sameColumn } from '../rel/expr/columns.ts';
import type { Column } from '../rel/expr/expr.ts';
import { NO_NOTES, type Notes, passThrough, type Rel } from '../rel/logical/index.ts';
import { addCosts, type Cost, type PhysicalNode, type PhysicalOperator } from '../rel/physical/index.ts';
import { sameItems } from '../support/lists.ts';

/** A costed plan, in the light form that the search keeps. Only winners become physical nodes. */
export interface Choice {
  readonly operator: PhysicalOperator;
  readonly inputs: readonly Input[];
  /** Undefined for an enforcer, which has its input's. */
  readonly columns: readonly Column[] | undefined;
  readonly notes: Notes;
  readonly size: Size;
  readonly ownCost: Cost;
  /** The weighed cost of the whole plan. */
  readonly weight: number;
  readonly logical: Rel | undefined;
}

export interface Input {
  readonly choice: Choice;
  /** The columns that the consumer reads by position, if it does. */
  readonly columns?: readonly Column[];
  readonly isShared?: boolean;
}

/** Turns the winning choices for a statement's roots into physical plans. */
export function extractPlans(winners: readonly Choice[], costModel: CostModel, options: Options): PhysicalNode[] {
  const shared = new Map<Choice, PhysicalNode>();

  function extract({ operator, inputs: chosen, columns, notes, size, ownCost, logical }: Choice): PhysicalNode {
    let cost = ownCost;
    const inputs = chosen.map((input) => {
      const known = input.isShared ? shared.get(input.choice) : undefined;
      if (known) return known;
      const node = input.columns ? arrange(input.choice, input.columns) : extract(input.choice);
      if (input.isShared) shared.set(input.choice, node);
      cost = addCosts(cost, node.cost);
      return node;
    });
    // A spread that comes last is several times faster than one that comes first.
    return {
      inputs,
      columns: columns ?? inputs[0].columns,
      rowCount: size.rowCount,
      cost,
      notes,
      logical,
      ...operator,
    };
  }

  function arrange(choice: Choice, columns: readonly Column[]): PhysicalNode {
    const node = extract(choice);
    if (sameItems(node.columns, columns, sameColumn)) return node;
    if (node.kind === 'Calc') {
      const exprs = new Map(node.items.map(({ column, expr }) => [column.id, expr]));
      return { ...node, columns, items: columns.map((column) => ({ column, expr: exprs.get(column.id) ?? column })) };
    }
    const calc = { kind: 'Calc', conjuncts: [], items: columns.map(passThrough) } as const;
    const cost = addCosts(costModel.costOf(calc, choice.size, [choice.size], options), node.cost);
    return { ...calc, inputs: [node], columns, rowCount: node.rowCount, cost, notes: NO_NOTES };
  }

  return winners.map(extract);
}
