import { sameExpr } from '../../rel/equality.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import {
  type AggregateCall,
  aggregate,
  type Notes,
  type Rel,
  WindowAggregate,
  WindowTableFunction,
} from '../../rel/logical/index.ts';
import { type TimeWindow, timeAttributeOf, type WindowProperty } from '../../rel/time.ts';
import { fail } from '../../support/error.ts';
import { partition, sameItems } from '../../support/lists.ts';
import type { Bound } from '../binder/bound.ts';
import type { Scope } from '../binder/scope.ts';
import type { Call, GroupItem, Select } from '../syntax/index.ts';
import { BOUND_TYPE, bindLength, checkWindowTime } from './time-windows.ts';

type Kind = Exclude<TimeWindow['kind'], 'CUMULATE'>;

const FUNCTION_NAME = /^(TUMBLE|HOP|SESSION)(?:_(START|END|ROWTIME|PROCTIME))?$/;

const LENGTHS: Readonly<Record<Kind, readonly string[]>> = {
  TUMBLE: ['size'],
  HOP: ['slide', 'size'],
  SESSION: ['gap'],
};

export const isGroupWindowFunction = (name: string): boolean => FUNCTION_NAME.test(name);

function partsOfName({ name }: Call): { readonly kind?: Kind; readonly role?: WindowProperty['role'] } {
  const [, kind, role] = (name.parts.length === 1 && FUNCTION_NAME.exec(name.parts[0].name.toUpperCase())) || [];
  return { kind: kind as Kind | undefined, role: role?.toLowerCase() as WindowProperty['role'] | undefined };
}

/** `GROUP BY TUMBLE(ts, size)`, HOP or SESSION, and the calls such as TUMBLE_START that ask about it. */
export class GroupWindow {
  readonly time: Expr;
  private readonly lengths: readonly number[];
  private readonly properties: readonly WindowProperty[];
  private readonly isTimeNullable: boolean;
  private isAskedAbout = false;

  private constructor(
    private readonly kind: Kind,
    readonly call: Call,
    input: Rel,
    private readonly rows: Scope,
  ) {
    [{ expr: this.time, nullable: this.isTimeNullable }, this.lengths] = this.bindArguments(call);
    checkWindowTime(kind, this.time, input, rows, call.args[0].span);
    const times: WindowProperty['role'][] = rows.binder.isBatch ? ['rowtime'] : ['rowtime', 'proctime'];
    const roles = ['start' as const, 'end' as const, ...(this.isProctime ? times.slice(1) : times)];
    this.properties = roles.map((role, i) => ({
      role,
      column: rows.newColumn(`w$${role}`, i < 2 ? BOUND_TYPE : this.time.type),
    }));
  }

  /** The group window of a SELECT, if it has one, and the SELECT with the other keys alone. */
  static takeFrom(select: Select, input: Rel, rows: Scope): [GroupWindow | undefined, Select] {
    const found: { kind: Kind; call: Call }[] = [];
    const withoutWindows = (item: GroupItem): GroupItem => {
      if (item.kind !== 'GroupKeys') return item;
      const [, keys] = partition(item.keys, (key) => {
        const { kind, role } = key.kind === 'Call' ? partsOfName(key) : {};
        return key.kind === 'Call' && kind !== undefined && !role && found.push({ kind, call: key }) > 0;
      });
      return { ...item, keys };
    };
    const groupBy = select.groupBy?.map(withoutWindows);
    if (found.length === 0) return [undefined, select];
    if (found.length > 1) fail('INVALID', 'a GROUP BY can have only one window', found[1].call.span);
    return [new GroupWindow(found[0].kind, found[0].call, input, rows), { ...select, groupBy }];
  }

  /** TUMBLE_START and the like. Undefined unless the call repeats this window's arguments. */
  property(call: Call): Bound | undefined {
    const { kind, role } = partsOfName(call);
    if (kind !== this.kind || !role) return undefined;
    const [time, lengths] = this.bindArguments(call);
    if (!sameExpr(time.expr, this.time) || !sameItems(lengths, this.lengths)) return undefined;
    const found = this.properties.find((property) => property.role === role);
    if (!found) fail('INVALID', `this window has no ${role === 'rowtime' ? 'event' : 'processing'} time`, call.span);
    this.isAskedAbout = true;
    return { expr: found.column, nullable: found.column.type !== BOUND_TYPE && this.isTimeNullable };
  }

  /** `time` is the column of `input` that holds the window's time. */
  build(input: Rel, time: Column, keys: readonly Column[], calls: readonly AggregateCall[], notes: Notes): Rel {
    const { kind, isProctime, properties } = this;
    const [step, size = step] = this.lengths;
    const window = { kind, size, step, offset: 0, isProctime };
    const windowing = { window, time, partition: kind === 'SESSION' ? keys : [] };
    if (!this.rows.binder.isBatch) {
      const spec = { windowing, keys, calls, properties: this.isAskedAbout ? properties : [], isGroupWindow: true };
      return new WindowAggregate(input, spec, notes);
    }
    const windowed = new WindowTableFunction(input, windowing, properties, { span: this.call.span });
    return aggregate(windowed, keys.concat(properties.map(({ column }) => column)), calls, notes);
  }

  private get isProctime(): boolean {
    return timeAttributeOf(this.time) === 'PROCTIME';
  }

  private bindArguments({ args, span }: Call): [time: Bound, lengths: number[]] {
    const names = LENGTHS[this.kind];
    if (args.length !== names.length + 1) {
      const hint = args.length > names.length ? 'for an offset, use the window table function' : undefined;
      fail('INVALID', `the group window ${this.kind} takes (time, ${names.join(', ')})`, span, hint);
    }
    const scope = this.rows.in('GROUP BY');
    const lengths = names.map((name, i) => bindLength(args[i + 1], `the ${name} of ${this.kind}`, scope));
    return [scope.bind(args[0]), lengths];
  }
}

export function bindGroupWindowCall(name: string, call: Call, { clause }: Scope): Bound {
  const { kind, role } = partsOfName(call);
  if (!role) fail('INVALID', `${name} can only be a key of GROUP BY`, call.span, `select ${name}_START(...) instead`);
  return (
    clause.grouping?.window?.property(call) ??
    fail('INVALID', `${name} needs a ${kind} with the same arguments in GROUP BY`, call.span)
  );
}
