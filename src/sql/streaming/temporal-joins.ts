import type { Column } from '../../rel/expr/expr.ts';
import { type Join, LookupJoin, type Rel, TimedJoin } from '../../rel/logical/index.ts';
import { timeAttributeOf } from '../../rel/time.ts';
import { fail, unsupported } from '../../support/error.ts';
import type { BoundFrom } from '../binder/queries/from.ts';
import type { Scope } from '../binder/scope.ts';
import type { Expression, TableRef } from '../syntax/index.ts';

/** The time in `FOR SYSTEM_TIME AS OF`, on the right of a join. */
interface AsOfTime {
  readonly column: Column;
  readonly syntax: Expression;
}

export const asOfClause = (table: TableRef): Expression | undefined => ('asOf' in table ? table.asOf : undefined);

export function refuseTimeTravel({ span }: Expression): never {
  unsupported('reading a table as it was at a given time', span, "FOR SYSTEM_TIME AS OF takes a joined table's time");
}

export function bindAsOf(syntax: Expression, left: BoundFrom, outer: Scope): AsOfTime {
  const { expr } = outer.enter(left.names).in('FOR SYSTEM_TIME AS OF').bind(syntax);
  if (expr.columns.isEmpty && expr.flags === 0) refuseTimeTravel(syntax);
  const attribute = expr.kind === 'Column' && left.plan.columnSet.has(expr) ? timeAttributeOf(expr) : undefined;
  if (outer.binder.isBatch && attribute !== 'PROCTIME') {
    const hint = 'use a regular join, or a column AS PROCTIME()';
    fail('INVALID', 'only a running stream has the versions of a table in event time', syntax.span, hint);
  }
  if (attribute && expr.kind === 'Column') return { column: expr, syntax };
  const hint = 'use a column that has a WATERMARK, or one declared AS PROCTIME()';
  fail('INVALID', "FOR SYSTEM_TIME AS OF takes a time attribute of the join's left side", syntax.span, hint);
}

/** Whether the right side, if it is a table, is asked for rows by key rather than read. */
export const isLookup = ({ column }: AsOfTime, { binder }: Scope): boolean =>
  timeAttributeOf(column) === 'PROCTIME' && !binder.isBatch;

/** What a join becomes under FOR SYSTEM_TIME AS OF. Tables do not change during a batch, so there it stays as it is. */
export function joinAsOf(join: Join, time: AsOfTime, scope: Scope): Rel {
  const { type, left, right, conjuncts, notes } = join;
  if (type !== 'inner' && type !== 'left') {
    fail('INVALID', 'FOR SYSTEM_TIME AS OF is only for an inner or a left join', notes.span);
  }
  if (scope.binder.isBatch) return join;
  if (isLookup(time, scope)) {
    const scan = right.kind === 'Project' ? right.input : right;
    if (scan.kind === 'Scan' && scan.table.source?.lookup) return new LookupJoin(type, left, right, conjuncts, notes);
    const reason = 'a join as of processing time looks rows up, and its right side is no table that allows lookups';
    fail('INVALID', reason, time.syntax.span, 'join as of event time, or use a connector such as jdbc');
  }
  const timing = { kind: 'TemporalJoin', leftTime: time.column, rightTime: versionTime(right, time) } as const;
  return new TimedJoin(type, left, right, conjuncts, timing, notes);
}

function versionTime({ columns }: Rel, { column: leftTime, syntax }: AsOfTime): Column {
  const rowtime = columns.find((column) => timeAttributeOf(column) === 'ROWTIME');
  if (!rowtime) {
    const hint = 'declare a WATERMARK for it, or look it up as of a column AS PROCTIME()';
    fail('INVALID', 'the right side of this join has no event time to tell its versions apart', syntax.span, hint);
  }
  if (rowtime.type.kind === leftTime.type.kind) return rowtime;
  const reason = `the left side's time is a ${leftTime.type.kind}, and the right side's a ${rowtime.type.kind}`;
  fail('TYPE_MISMATCH', reason, syntax.span, 'declare both with the same type');
}
