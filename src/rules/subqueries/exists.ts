import { isNotNull } from '../../rel/expr/build.ts';
import { type Column, type ColumnFactory, type Expr, TRUE } from '../../rel/expr/expr.ts';
import { MIN } from '../../rel/functions/aggregate/aggregates.ts';
import type { AggregateFunction } from '../../rel/functions/function.ts';
import { aggregate, aggregateCall, filter, project, type Rel } from '../../rel/logical/index.ts';
import type { Answer } from './answer.ts';

export function answerOfExists(plan: Rel, factory: ColumnFactory): Answer {
  const [summary, found] = summarize(forExistence(plan), MIN, TRUE, factory);
  return { plans: [summary], expr: isNotNull(found) };
}

/** The right input of the semi join for EXISTS. An uncorrelated one is boiled down to one row, or none. */
export function witnessesOf(plan: Rel, factory: ColumnFactory): Rel {
  if (!plan.outerColumns.isEmpty) return forExistence(plan);
  const { plans, expr } = answerOfExists(plan, factory);
  return filter(plans[0], [expr]);
}

/** A plan that is empty exactly when this one is. */
function forExistence(plan: Rel): Rel {
  const keepsARow =
    plan.kind === 'Project' ||
    (plan.kind === 'Aggregate' && !plan.isGlobal) ||
    (plan.kind === 'Limit' && plan.offset === 0 && plan.fetch > 0);
  return keepsARow ? forExistence(plan.inputs[0]) : plan;
}

/** One row, with an aggregate of `expr` over the plan's rows in the column given beside it. */
export function summarize(plan: Rel, fn: AggregateFunction, expr: Expr, factory: ColumnFactory): [Rel, Column] {
  const [column, result] = [factory.create('i', expr.type), factory.create('m', expr.type)];
  return [aggregate(project(plan, [{ column, expr }]), [], [aggregateCall(result, fn, [column])]), result];
}
