import { type Expr, isDeterministic } from '../rel/expr/expr.ts';
import { oneRow, project, type Rel, select } from '../rel/logical/index.ts';
import { expressionsOf, visitExpr, visitPlans } from '../rel/transform.ts';
import { checkPlan } from '../rel/validate.ts';
import type { Row } from '../rel/values/value.ts';
import type { ScoriaError } from '../support/error.ts';
import { sameItems } from '../support/lists.ts';
import { type Answer, fits, type Outcomes, outcomesOf, type Setting } from './outcomes.ts';
import { printColumn, printRows, printType } from './print.ts';
import type { Verdict } from './property.ts';

const isRoot = ({ kind }: Rel): boolean => kind === 'Result' || kind === 'Sink';

/** What is wrong with `after` as a replacement for `before`, as far as that shows without running them. */
export function faultOfShape(before: Rel, after: Rel): string | undefined {
  try {
    checkPlan(after, before.outerColumns);
  } catch (error) {
    return `The new plan is not valid: ${(error as Error).message}.`;
  }
  const signature = (plan: Rel): string[] =>
    isRoot(before)
      ? plan.columns.map(({ name, type }) => `${name} ${printType(type)}`)
      : plan.columns.toSorted((a, b) => a.id - b.id).map(({ id, type }) => `#${id} ${printType(type)}`);
  const [was, is] = [signature(before), signature(after)];
  return sameItems(was, is) ? undefined : `The columns were (${was.join(', ')}) and are now (${is.join(', ')}).`;
}

/** Whether every answer of `after` is one of `before` and, where only chance tells answers apart, the other way too. */
export function compareRows(
  before: Rel,
  after: Rel,
  setting: Setting,
  expected: Outcomes = outcomesOf(before, setting),
): Verdict {
  if (expected.error || leavesDrawsOpen(before)) return 'undecided';
  const actual = outcomesOf(isRoot(before) ? after : select(after, before.columns), setting);
  if (actual.error) return judgeError(before, actual.error, setting);
  const added = expected.isComplete && actual.answers.find((answer) => !isAmong(answer.flat(), expected));
  if (added) return { fault: mismatch(before, expected, added.flat()) };
  const isReached = (answer: Answer): boolean => actual.answers.some((other) => fits(other.flat(), answer));
  const lost =
    actual.isComplete &&
    expected.isComplete &&
    !expected.hasTies &&
    expected.answers.find((answer) => !isReached(answer));
  if (lost)
    return { fault: `Chance could give this before, and no longer can: ${printRows(before.columns, lost.flat())}` };
  return expected.isComplete ? 'holds' : 'undecided';
}

/** A random part of a correlated plan that reads no outer column may be computed once, or for each outer row. */
function leavesDrawsOpen(plan: Rel): boolean {
  if (isDeterministic(plan)) return false;
  let isOpen = false;
  visitPlans([plan], (node) => {
    const repeated = !node.outerColumns.isEmpty ? node.inputs : node.kind === 'DependentJoin' ? [node.right] : [];
    isOpen ||= repeated.some((input) => !isDeterministic(input) && input.outerColumns.isEmpty);
  });
  return isOpen;
}

export const isAmong = (rows: readonly Row[], { answers }: Outcomes): boolean =>
  answers.some((answer) => fits(rows, answer));

export function mismatch({ columns }: Rel, { answers }: Outcomes, actual: readonly Row[]): string {
  const expected = [...new Set(answers.map((answer) => printRows(columns, answer.flat())))];
  return [
    `Rows of (${columns.map(printColumn).join(', ')})`,
    `  expected: ${expected.join('\n        or: ')}`,
    `  actual:   ${printRows(columns, actual)}`,
  ].join('\n');
}

/** The part of a subquery that reads nothing outside it may be computed although no row asks for it, as engines do. */
export function judgeError(before: Rel, error: ScoriaError, setting: Setting): Verdict {
  const parts: Rel[] = [];
  const noteSubquery = (expr: Expr): void => {
    if (expr.kind === 'Subquery' && expr.columns.isEmpty)
      parts.push(project(oneRow(), [{ column: before.columns[0], expr }]));
  };
  visitPlans([before], (node) => {
    if (node.outerColumns.isEmpty) parts.push(node);
    for (const expr of expressionsOf(node)) visitExpr(expr, noteSubquery);
  });
  if (parts.some((part) => outcomesOf(part, setting).error)) return 'undecided';
  return { fault: `The new plan fails where the old one did not: ${error.reason}` };
}
