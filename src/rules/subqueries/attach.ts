import { isNull, predicate } from '../../rel/expr/build.ts';
import {
  type Call,
  call,
  canFail,
  type Expr,
  hasSubquery,
  isDeterministic,
  type Subquery,
} from '../../rel/expr/expr.ts';
import { AND, CASE, COALESCE, IS_NOT_FALSE, IS_NOT_TRUE, OR } from '../../rel/functions/core.ts';
import type { ScalarFunction } from '../../rel/functions/function.ts';
import { dependentJoin, filter, oneRow, project, type Rel } from '../../rel/logical/index.ts';
import { pairUp } from '../../rel/substitute.ts';
import type { RuleContext } from '../../search/rule.ts';
import type { Answer, Place } from './answer.ts';
import { columnsReadFrom, hasExactlyOneRow, rebind } from './correlation.ts';
import { answerOfExists } from './exists.ts';
import { answerOfAny } from './quantifiers.ts';
import { answerOfScalar } from './scalar.ts';

/** What must be TRUE of a row for an expression to be evaluated at all. Few subqueries ask, so it is lazy. */
type Guard = () => readonly Expr[];

/** Takes the subqueries out of expressions, by joining their answers to the rows that the expressions read. */
export class Attacher {
  constructor(
    /** The rows so far: as many as at the start, with more columns. */
    public rows: Rel,
    private readonly context: RuleContext,
  ) {}

  value(expr: Expr): Expr {
    return this.replace(expr, false, undefined);
  }

  condition(expr: Expr): Expr {
    return this.replace(expr, true, undefined);
  }

  private replace(expr: Expr, isCondition: boolean, guard: Guard | undefined): Expr {
    if (expr.kind === 'Subquery') return this.attach(expr, isCondition, guard);
    if (expr.kind !== 'Call' || !hasSubquery(expr)) return expr;
    const args: Expr[] = [];
    for (const [i, arg] of expr.args.entries()) {
      const isSkippable = maySkip(expr, i);
      const argGuard = isSkippable ? (): Expr[] => [...(guard?.() ?? []), ...whenReached(expr, args)] : guard;
      args.push(this.replace(arg, isWhen(expr, i) || (isCondition && (expr.fn === AND || expr.fn === OR)), argGuard));
    }
    return call(expr.fn, args, expr.type, expr.span);
  }

  private attach(subquery: Subquery, isCondition: boolean, guard: Guard | undefined): Expr {
    const { plans, expr } = answerOf(subquery, {
      rows: this.rows,
      isCondition,
      isSkippable: !!guard,
      context: this.context,
    });
    for (const plan of plans) {
      const conditions = guard && canFail(plan) && !plan.outerColumns.isEmpty ? repeatablePrefix(guard()) : [];
      const guarded = conditions.length > 0 ? this.onlyWhen(conditions, plan) : plan;
      // Where an inner join would do as well as a left one, this is Flink's choice.
      const type = subquery.test.kind === 'any' && hasExactlyOneRow(guarded) ? 'inner' : 'left';
      this.rows = dependentJoin(type, this.rows, guarded, [], { span: subquery.span });
    }
    return expr;
  }

  /** The plan, made to depend on a row that exists only if the conditions hold: without it, it is not evaluated. */
  private onlyWhen(conditions: readonly Expr[], plan: Rel): Rel {
    const outer = columnsReadFrom(plan, plan.outerColumns);
    const copies = outer.map((column) => this.context.columns.copy(column));
    const gate = project(
      filter(oneRow(), conditions),
      copies.map((column, i) => ({ column, expr: outer[i] })),
    );
    return dependentJoin('inner', gate, rebind(plan, pairUp(outer, copies)), []);
  }
}

function answerOf(subquery: Subquery, place: Place): Answer {
  const { plan, test } = subquery;
  if (test.kind === 'scalar') return answerOfScalar(subquery, test.value, place);
  return test.kind === 'exists'
    ? answerOfExists(plan, place.context.columns)
    : answerOfAny(plan, test.condition, place);
}

/** IF is evaluated as CASE is, and IFNULL as COALESCE. */
const worksLike = ({ fn }: Call, other: ScalarFunction): boolean => fn.compile === other.compile;

/** Whether a call can have its value without evaluating that argument. */
export const maySkip = (expr: Expr, index: number): boolean =>
  index > 0 && expr.kind === 'Call' && [AND, OR, CASE, COALESCE].some((lazy) => worksLike(expr, lazy));

const isWhen = ({ fn, args }: Call, index: number): boolean =>
  fn === CASE && index % 2 === 0 && index < args.length - 1;

/** What the earlier arguments of a lazy function must be for it to go on to the next. */
function whenReached(lazy: Call, earlier: readonly Expr[]): Expr[] {
  if (worksLike(lazy, COALESCE)) return earlier.map((arg) => isNull(arg));
  const goesOn = (arg: Expr): Expr => predicate(lazy.fn === AND ? IS_NOT_FALSE : IS_NOT_TRUE, arg);
  if (!worksLike(lazy, CASE)) return earlier.map(goesOn);
  return earlier.flatMap((arg, i) => (i % 2 === 1 ? [] : i === earlier.length - 1 ? [arg] : [goesOn(arg)]));
}

/** A guard is evaluated a second time, so it has to stop at the first condition that might then come out otherwise. */
function repeatablePrefix(conditions: readonly Expr[]): readonly Expr[] {
  const end = conditions.findIndex((condition) => !isDeterministic(condition));
  return end < 0 ? conditions : conditions.slice(0, end);
}
