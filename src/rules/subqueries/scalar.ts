import { type Column, call, canFail, type Subquery } from '../../rel/expr/expr.ts';
import { ANY_VALUE, COUNT, SINGLE_VALUE } from '../../rel/functions/aggregate/aggregates.ts';
import { ONLY_VALUE } from '../../rel/functions/aggregate/only-value.ts';
import { aggregate, aggregateCall, type Rel } from '../../rel/logical/index.ts';
import { hasAtMostOneRow } from '../../rel/properties/index.ts';
import { definitionsOf, substitute } from '../../rel/substitute.ts';
import { BIGINT } from '../../rel/types/type.ts';
import { isMovable } from '../filters/movable.ts';
import type { Answer, Place } from './answer.ts';
import { hasExactlyOneRow } from './correlation.ts';

/** A second row is an error only for an outer row that asks. An uncorrelated subquery that all ask is checked once. */
export function answerOfScalar({ plan, span }: Subquery, value: Column, { isSkippable, context }: Place): Answer {
  const factory = context.columns;
  if (hasAtMostOneRow(plan)) return isSkippable ? postponingErrors(plan, value) : { plans: [plan], expr: value };
  const one = factory.copy(value);
  if (!isSkippable && plan.outerColumns.isEmpty) {
    return { plans: [aggregate(plan, [], [aggregateCall(one, SINGLE_VALUE, [value])], { span })], expr: one };
  }
  const count = factory.create('$count', BIGINT);
  const calls = [aggregateCall(one, ANY_VALUE, [value]), aggregateCall(count, COUNT, [])];
  return { plans: [aggregate(plan, [], calls, { span })], expr: call(ONLY_VALUE, [one, count], one.type, span) };
}

/** In `CASE WHEN p THEN (SELECT 1 / COUNT(*) FROM s) END`, only the rows that reach the division may perform it. */
function postponingErrors(plan: Rel, value: Column): Answer {
  if (plan.kind === 'Project' && hasExactlyOneRow(plan)) {
    const expr = substitute(value, definitionsOf(plan.items));
    if (canFail(expr) && isMovable(expr)) return { plans: [plan.input], expr };
  }
  return { plans: [plan], expr: value };
}
