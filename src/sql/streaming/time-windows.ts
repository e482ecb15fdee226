// What window table functions and group windows have in common.
import { requiredConstant } from '../../rel/expr/compile.ts';
import type { Expr } from '../../rel/expr/expr.ts';
import type { Rel } from '../../rel/logical/index.ts';
import { hasConnector } from '../../rel/table.ts';
import { type TimeWindow, timeAttributeOf } from '../../rel/time.ts';
import { visitPlans } from '../../rel/transform.ts';
import { isTimestamp } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { type SqlType, timestamp } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import type { Scope } from '../binder/scope.ts';
import type { Expression } from '../syntax/index.ts';

/** The type of a window's start and end, which are local times whatever the time column is. */
export const BOUND_TYPE: SqlType = timestamp(3);

/** A constant interval, in milliseconds. */
export function bindMillis(syntax: Expression, subject: string, scope: Scope): number {
  const { expr } = scope.in(subject).bind(syntax);
  if (expr.type.kind === 'INTERVAL_YEAR_MONTH') {
    fail('INVALID', `${subject} cannot be in months or years, whose lengths vary`, syntax.span, 'use days');
  }
  const value = expr.type.kind === 'INTERVAL_DAY_TIME' ? (requiredConstant(expr, syntax.span) ?? null) : null;
  if (value !== null) return Number(value);
  fail('TYPE_MISMATCH', `${subject} must be a constant interval`, syntax.span, "write it as INTERVAL '10' MINUTE");
}

/** The same, where it must be above zero. */
export function bindLength(syntax: Expression, subject: string, scope: Scope): number {
  const millis = bindMillis(syntax, subject, scope);
  return millis > 0 ? millis : fail('INVALID', `${subject} must be above zero`, syntax.span);
}

/** Refuses a time by which such windows cannot be made of `input`. */
export function checkWindowTime(kind: TimeWindow['kind'], time: Expr, input: Rel, scope: Scope, span: Span): void {
  if (!isTimestamp(time.type)) {
    fail('TYPE_MISMATCH', `${kind} goes by a timestamp, and this is ${typeName(time.type)}`, span);
  }
  const attribute = timeAttributeOf(time);
  if (scope.binder.isBatch && attribute === 'PROCTIME') {
    fail('INVALID', 'only a running stream has windows of processing time', span, 'use a timestamp column');
  }
  // Tables in memory are always run as a batch, and Flink will never see them.
  if (isInMemory(input)) return;
  if (scope.binder.isBatch && kind === 'SESSION') {
    fail('INVALID', 'Flink has no session windows in batch mode', span, "SET 'execution.runtime-mode' = 'streaming'");
  }
  if (!scope.binder.isBatch && !attribute) {
    const hint = 'declare a WATERMARK for the column, or add one AS PROCTIME()';
    fail('INVALID', `in a stream, ${kind} goes by a time attribute, and this is a plain timestamp`, span, hint);
  }
}

function isInMemory(plan: Rel): boolean {
  let readsConnector = false;
  visitPlans([plan], (node) => {
    readsConnector ||= node.kind === 'Scan' && hasConnector(node.table);
  });
  return !readsConnector;
}
