// The value of `a op ANY (SELECT b ...)`. IN is `= ANY`, and ALL is the negation of an ANY.
import { RUNTIME_MODE } from '../../options/planner.ts';
import {
  and,
  bigintLiteral,
  caseWhen,
  conjunctsOf,
  equals,
  isNull,
  isTrue,
  or,
  predicate,
} from '../../rel/expr/build.ts';
import {
  type Column,
  type ColumnFactory,
  type Expr,
  FALSE,
  isCallOf,
  nullOf,
  type Subquery,
  TRUE,
} from '../../rel/expr/expr.ts';
import { COUNT, MAX, MIN } from '../../rel/functions/aggregate/aggregates.ts';
import { comparisonOf, EQUALS, GREATER, IS_NOT_FALSE } from '../../rel/functions/core.ts';
import type { AggregateFunction } from '../../rel/functions/function.ts';
import { type AggregateCall, aggregate, aggregateCall, filter, project, type Rel } from '../../rel/logical/index.ts';
import { isNullable, notNullColumns } from '../../rel/properties/index.ts';
import { mapArgs } from '../../rel/transform.ts';
import { BIGINT, BOOLEAN } from '../../rel/types/type.ts';
import { share } from '../reuse/share.ts';
import type { Answer, Place } from './answer.ts';
import { asEquation, type Operands, operandsOf } from './equation.ts';
import { answerOfExists, summarize } from './exists.ts';

export const isNotFalse = (condition: Expr): Expr => predicate(IS_NOT_FALSE, condition);

export function answerOfAny(plan: Rel, condition: Expr, { rows, isCondition, context }: Place): Answer {
  const factory = context.columns;
  const isTwoValued = !isNullable(condition, notNullColumns(rows).union(notNullColumns(plan)));
  const extreme = extremeFor(plan, condition);
  if (extreme) return byExtreme(plan, condition, extreme, isCondition, factory);

  // Flink counts the members of an IN even in a condition, and a stream is to have the state that it has there.
  const needsCounts = !isTwoValued && (!isCondition || context.options.get(RUNTIME_MODE) === 'streaming');
  const equation = plan.outerColumns.isEmpty && isCallOf(condition, EQUALS) && asEquation(condition, plan.columnSet);
  if (equation && needsCounts) return byMembership(plan, equation, factory);
  if (isCondition || isTwoValued) return answerOfExists(filter(plan, conjunctsOf(condition)), factory);
  return byEveryRow(plan, condition, factory);
}

interface Extreme extends Operands {
  readonly fn: AggregateFunction;
}

/** For an uncorrelated <, <=, > or >=: the one value that satisfies it if any does. */
function extremeFor(plan: Rel, condition: Expr): Extreme | undefined {
  const comparison = plan.outerColumns.isEmpty && condition.kind === 'Call' && comparisonOf(condition.fn);
  const operands = comparison && comparison.holds(-1) !== comparison.holds(1) && operandsOf(condition, plan.columnSet);
  if (!operands) return undefined;
  const wantsSmall = comparison.holds(operands.inner === condition.args[0] ? -1 : 1);
  return { ...operands, fn: wantsSmall ? MIN : MAX };
}

export const comparesWithExtreme = ({ plan, test }: Subquery): boolean =>
  test.kind === 'any' && extremeFor(plan, test.condition) !== undefined;

/** `a > ANY (SELECT b ...)` is `a > MIN(b)`, but for what NULLs make of a FALSE. */
function byExtreme(
  plan: Rel,
  condition: Expr,
  { inner, outer, fn }: Extreme,
  isCondition: boolean,
  factory: ColumnFactory,
): Answer {
  const [member, best] = [factory.create('$f0', inner.type), factory.create('m', inner.type)];
  const nulls = countNulls(outer, member, factory);
  const summary = aggregate(
    project(plan, [{ column: member, expr: inner }]),
    [],
    [aggregateCall(best, fn, [member]), ...nulls.calls],
  );
  const holds = mapArgs(condition, (arg) => (arg === inner ? best : arg));
  return { plans: [summary], expr: isCondition ? holds : threeValued(holds, nulls.isUnknown) };
}

/** `a IN (SELECT b ...)`, by a join that can hash and a count of the NULLs. */
function byMembership(plan: Rel, { inner, outer }: Operands, factory: ColumnFactory): Answer {
  const member = factory.create(inner.kind === 'Column' ? inner.name : '$f0', inner.type);
  const members = share(project(plan, [{ column: member, expr: inner }]), factory);
  const match = answerOfExists(filter(members.original, [equals(outer, member)]), factory);
  const again = members.another();
  const nulls = countNulls(outer, again.own(member), factory);
  return {
    plans: [aggregate(again.plan, [], nulls.calls), ...match.plans],
    expr: threeValued(match.expr, nulls.isUnknown),
  };
}

/** Over the rows where the condition is not FALSE, MAX(it IS TRUE) is NULL for none, and FALSE if all are NULL. */
function byEveryRow(plan: Rel, condition: Expr, factory: ColumnFactory): Answer {
  const holds = factory.create('$holds', BOOLEAN);
  const candidates = filter(project(plan, [{ column: holds, expr: condition }]), [isNotFalse(holds)]);
  const [summary, best] = summarize(candidates, MAX, isTrue(holds), factory);
  return { plans: [summary], expr: caseWhen(isNull(best), FALSE, caseWhen(best, TRUE)) };
}

const threeValued = (holds: Expr, isUnknown: Expr): Expr =>
  caseWhen(holds, TRUE, caseWhen(isUnknown, nullOf(BOOLEAN), FALSE));

/** Calls over a subquery's rows, and a test of their results: whether `value` against some `member` is NULL. */
export function countNulls(
  value: Expr,
  member: Column,
  factory: ColumnFactory,
): { readonly calls: AggregateCall[]; readonly isUnknown: Expr } {
  const [rows, known] = [factory.create('c', BIGINT), factory.create('ck', BIGINT)];
  return {
    calls: [aggregateCall(rows, COUNT, []), aggregateCall(known, COUNT, [member])],
    isUnknown: or([predicate(GREATER, rows, known), and([predicate(GREATER, rows, bigintLiteral(0)), isNull(value)])]),
  };
}
