import type { Column } from '../../rel/expr/expr.ts';
import { WindowTableFunction } from '../../rel/logical/index.ts';
import { type TimeWindow, timeAttributeOf, type WindowProperty } from '../../rel/time.ts';
import { fail } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';
import { type BoundQuery, outputOf, relationOf } from '../binder/bound.ts';
import { applyColumnList } from '../binder/queries/common-tables.ts';
import type { Scope } from '../binder/scope.ts';
import type { Expression, Identifier, TableArgument, TableFunction, TableFunctionArgument } from '../syntax/index.ts';
import { BOUND_TYPE, bindLength, bindMillis, checkWindowTime } from './time-windows.ts';

type Kind = TimeWindow['kind'];
type Arguments = ReadonlyMap<string, TableFunctionArgument>;

/** The intervals that each function needs, after DATA and TIMECOL. All but SESSION may then have an OFFSET. */
const LENGTHS: Readonly<Record<Kind, readonly string[]>> = {
  TUMBLE: ['SIZE'],
  HOP: ['SLIDE', 'SIZE'],
  CUMULATE: ['STEP', 'SIZE'],
  SESSION: ['GAP'],
};

const PROPERTY_NAMES = ['window_start', 'window_end', 'window_time'];

export const isWindowTableFunction = (name: string): name is Kind => Object.hasOwn(LENGTHS, name);

export function bindWindowTableFunction(kind: Kind, syntax: TableFunction, outer: Scope): BoundQuery {
  const args = argumentsByName(kind, syntax);
  const data = tableArgument(kind, args.get('DATA'), syntax);
  const rows = outer.subquery(data.query);
  const taken = rows.outputs.find(({ name }) => PROPERTY_NAMES.includes(name));
  if (taken) fail('AMBIGUOUS', `${kind} adds a column '${taken.name}', and its table has one`, data.span, 'rename it');

  const descriptor = args.get('TIMECOL');
  if (descriptor?.kind !== 'Descriptor' || descriptor.columns.length !== 1) misuse(kind, descriptor ?? syntax);
  const time = columnNamed(descriptor.columns[0], rows);
  const input = relationOf(rows);
  checkWindowTime(kind, time, input, outer, descriptor.span);
  const isProctime = timeAttributeOf(time) === 'PROCTIME';
  const window = { kind, ...lengthsOf(kind, args, syntax, outer.enter()), isProctime };
  const partition = data.partitionBy.map((key) => partitionColumn(key, rows));

  const properties: WindowProperty[] = [
    { role: 'start', column: outer.newColumn(PROPERTY_NAMES[0], BOUND_TYPE) },
    { role: 'end', column: outer.newColumn(PROPERTY_NAMES[1], BOUND_TYPE) },
    { role: isProctime ? 'proctime' : 'rowtime', column: outer.newColumn(PROPERTY_NAMES[2], time.type) },
  ];
  const plan = new WindowTableFunction(input, { window, time, partition }, properties, { span: syntax.span });
  const outputs = rows.outputs.concat(properties.map(({ column }) => outputOf(column, false)));
  return applyColumnList({ plan, outputs, order: [] }, syntax.alias, outer);
}

function misuse(kind: Kind, { span }: Pick<TableFunction, 'span'>): never {
  const lengths = LENGTHS[kind].join(', ').toLowerCase();
  const [partition, offset] = kind === 'SESSION' ? [' [PARTITION BY keys]', ''] : ['', ' [, offset]'];
  const form = `${kind}(TABLE t${partition}, DESCRIPTOR(time column), ${lengths}${offset})`;
  fail('INVALID', `these are not the arguments that ${kind} takes`, span, `write ${form}`);
}

function argumentsByName(kind: Kind, syntax: TableFunction): Arguments {
  const known = ['DATA', 'TIMECOL', ...LENGTHS[kind], ...(kind === 'SESSION' ? [] : ['OFFSET'])];
  if (syntax.args.length > known.length) misuse(kind, syntax);
  const checked = ({ name, span }: Identifier): string =>
    known.find((each) => each === name.toUpperCase()) ??
    fail('NOT_FOUND', `${kind} has no parameter '${name}'`, span, `it has ${known.join(', ')}`);
  const names = syntax.argNames?.map(checked) ?? known;
  const args = new Map(syntax.args.map((arg, i) => [names[i], arg]));
  return args.size === syntax.args.length ? args : misuse(kind, syntax);
}

function tableArgument(kind: Kind, data: TableFunctionArgument | undefined, syntax: TableFunction): TableArgument {
  if (data?.kind === 'Subquery') return { ...data, kind: 'TableArgument', partitionBy: [], orderBy: [] };
  const fits =
    data?.kind === 'TableArgument' &&
    data.orderBy.length === 0 &&
    (kind === 'SESSION' || data.partitionBy.length === 0);
  return fits ? data : misuse(kind, data ?? syntax);
}

function lengthsOf(
  kind: Kind,
  args: Arguments,
  syntax: TableFunction,
  scope: Scope,
): Pick<TimeWindow, 'size' | 'step' | 'offset'> {
  const millisOf = (name: string, bind: typeof bindMillis): number => {
    const arg = args.get(name);
    if (!arg || arg.kind === 'TableArgument' || arg.kind === 'Descriptor') misuse(kind, arg ?? syntax);
    return bind(arg, `the ${name.toLowerCase()} of ${kind}`, scope);
  };
  const [step, size = step] = LENGTHS[kind].map((name) => millisOf(name, bindLength));
  const offset = args.has('OFFSET') ? millisOf('OFFSET', bindMillis) : 0;
  if (kind === 'CUMULATE' && size % step !== 0) {
    fail('INVALID', 'the size of CUMULATE must be a whole number of steps', args.get('SIZE')?.span);
  }
  if (kind === 'TUMBLE' && Math.abs(offset) >= size) {
    fail('INVALID', 'the offset of TUMBLE must be shorter than its size', args.get('OFFSET')?.span);
  }
  return { size, step, offset };
}

function columnNamed({ name, span }: Identifier, { outputs }: BoundQuery): Column {
  const found = outputs.find((output) => output.name === name);
  if (found) return found.expr;
  const known = outputs.map((output) => output.name);
  fail('NOT_FOUND', `the window function's table has no column '${name}'`, span, didYouMean(name, known));
}

function partitionColumn(key: Expression, rows: BoundQuery): Column {
  if (key.kind === 'Name') return columnNamed(key.parts[key.parts.length - 1], rows);
  fail('INVALID', 'SESSION is partitioned by columns, not by expressions', key.span, 'compute it in a view first');
}
