import { type Call, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { isJsonAggregate } from '../../rel/functions/aggregate/json-aggregates.ts';
import { CAST, comparisonOf, IN } from '../../rel/functions/core.ts';
import type { SqlFunction } from '../../rel/functions/function.ts';
import { NAVIGATIONS, PATTERN_FIELD } from '../../rel/functions/time/row-patterns.ts';
import { CURRENT_WATERMARK } from '../../rel/functions/time/temporal.ts';
import { PROCTIME_MATERIALIZE } from '../../rel/functions/time/time-attributes.ts';
import { timeAttributeOf } from '../../rel/time.ts';
import { MAX_PRECISION } from '../../rel/types/decimal.ts';
import { isConstructed } from '../../rel/types/families.ts';
import { sameType } from '../../rel/types/type.ts';
import { quoteIfNeeded } from '../../sql/parse.ts';
import { unsupported } from '../../support/error.ts';
import { quoteName } from '../../support/text.ts';
import { bare, caseOf, invoke, list, type Sql } from '../sql/block.ts';
import { isBuiltIn } from '../sql/built-in.ts';
import type { Dialect } from '../sql/dialect.ts';
import { JSON_FORMS, jsonAggregateCall } from './json.ts';
import { cast, constant, quoteText } from './literals.ts';

export type Form = (call: Call, ...args: Sql[]) => Sql;

const rounding: Form = ({ fn }, value, unit) => invoke(fn.name, unit ? `${value} TO ${unit}` : value);

const matching: Form = ({ fn }, text, pattern, escapeWith) =>
  `(${text} ${fn.name} ${pattern}${escapeWith ? ` ESCAPE ${escapeWith}` : ''})`;

/** The calls that are not written as `NAME(a, b)` or as operators. */
const FORMS: Readonly<Record<string, Form>> = {
  CASE: (_, ...args) => caseOf(...args),
  IN: (_, value, ...items) => `(${value} IN (${list(items)}))`,
  LIKE: matching,
  'SIMILAR TO': matching,
  CAST: ({ type }, value) => cast(value, type),
  TRY_CAST: ({ type }, value) => cast(value, type, 'TRY_CAST'),
  COERCE: ({ type }, value) => (type.kind === 'DECIMAL' && type.precision > MAX_PRECISION ? value : cast(value, type)),
  // Flink computes the key of every row, and raises its error.
  TRY: (_, value) => value,
  FIELD: ({ args: [{ type }] }, row, index) =>
    `${/[`\]]$/.test(row) ? row : `(${bare(row)})`}.${quoteName(type.kind === 'ROW' ? type.fields[Number(index)].name : '')}`,
  ITEM: (_, collection, key) => `${collection}[${bare(key)}]`,
  ARRAY: (_, ...items) => `ARRAY[${list(items)}]`,
  MAP: (_, ...items) => `MAP[${list(items)}]`,
  // A chain of them would nest too deeply as calls.
  MOD: ({ fn, args: [left] }, a, b) => (isCallOf(left, fn) ? `(${bare(a)} % ${b})` : invoke('MOD', a, b)),
  EXTRACT: (_, field, value) => `EXTRACT(${field} FROM ${value})`,
  FLOOR: rounding,
  CEIL: rounding,
  TRIM: (_, side, unwanted, text) => `TRIM(${side} ${unwanted} FROM ${text})`,
  POSITION: (_, sought, text, from) => `POSITION(${sought} IN ${text}${from ? ` FROM ${from}` : ''})`,
  OVERLAY: (_, text, replacement, from, length) =>
    `OVERLAY(${text} PLACING ${replacement} FROM ${from}${length ? ` FOR ${length}` : ''})`,
  OVERLAPS: (_, ...args) => `((${list(args.slice(0, 2))}) OVERLAPS (${list(args.slice(2))}))`,
  // Flink has no function that fails, but this cast does, and quotes its text.
  $ONLY_VALUE: ({ type }, value, count) =>
    caseOf(
      `${count} > 1 AND CAST('rows of a scalar subquery: ' || CAST(${count} AS STRING) AS BOOLEAN)`,
      constant(null, type),
      value,
    ),
  ...JSON_FORMS,
};

const nameOf = (fn: SqlFunction): string =>
  isBuiltIn(fn) || /^[A-Z_\d]+$/.test(fn.name) ? fn.name : quoteIfNeeded(fn.name);

/** Operators that bind equally tightly and from the left. A long chain of them in parentheses would nest too deeply. */
const CHAINS: readonly (readonly string[])[] = [['+', '-'], ['*', '/'], ['||']];

const continuesChain = ({ fn, args: [left] }: Call): boolean =>
  left.kind === 'Call' &&
  left.fn.syntax === 'infix' &&
  CHAINS.some((names) => names.includes(fn.name) && names.includes(left.fn.name));

function usualForm(call: Call, ...args: Sql[]): Sql {
  const { fn } = call;
  if (fn === PROCTIME_MATERIALIZE) return args[0];
  if (fn === PATTERN_FIELD) return args[1] === '*' ? args[0] : `${quoteName(args[1])}.${args[0]}`;
  switch (fn.syntax) {
    case 'infix':
      return `(${(continuesChain(call) ? args.with(0, bare(args[0])) : args).join(` ${fn.name} `)})`;
    case 'prefix':
      return `(${fn.name} ${args[0]})`;
    case 'postfix':
      return `(${args[0]} ${fn.name})`;
    case 'niladic':
      return fn.name;
    default:
      return invoke(nameOf(fn), ...args);
  }
}

export const flinkCall: Dialect['call'] = (call, write) => {
  const { fn } = call;
  // A comparison does not care how long a string's type is.
  const isCompared = fn === IN || comparisonOf(fn) !== undefined;
  const takesAttribute = fn === CURRENT_WATERMARK || NAVIGATIONS.includes(fn);
  const argument = (arg: Expr): Sql => {
    if (isCompared && arg.kind === 'Literal' && typeof arg.value === 'string') return quoteText(arg.value);
    return write(
      takesAttribute && isCallOf(arg, CAST) && timeAttributeOf(arg.args[0]) && sameType(arg.type, arg.args[0].type)
        ? arg.args[0]
        : arg,
    );
  };
  return ((isBuiltIn(fn) && FORMS[fn.name]) || usualForm)(call, ...call.args.map(argument));
};

export const groupCall: Dialect['groupCall'] = (call, args, { filter, over }) => {
  const { fn, column, distinct } = call;
  const clauses = (filter ? ` FILTER (WHERE ${filter})` : '') + (over === undefined ? '' : ` OVER (${over})`);
  const apply = (name: string, values = list(args)): Sql =>
    `${name}(${distinct ? 'DISTINCT ' : ''}${values})${clauses}`;
  if ('directions' in fn || fn.name.endsWith('_IGNORE_NULLS')) {
    if (fn.name === 'ARRAY_AGG_IGNORE_NULLS') return apply('ARRAY_AGG', `${args[0]} IGNORE NULLS`);
    unsupported(`${'directions' in fn ? 'ARRAY_AGG with ORDER BY' : fn.name.replaceAll('_', ' ')} in SQL for Flink`);
  }
  if (isJsonAggregate(fn)) return jsonAggregateCall(fn.json, args, !clauses && !distinct, apply);
  switch (isBuiltIn(fn) && fn.name) {
    case 'COUNT':
      return apply('COUNT', list(args) || '*');
    case '$SUM0':
      return invoke('COALESCE', apply('SUM'), constant(0, column.type));
    case 'ANY_VALUE':
      return apply(isConstructed(column.type) ? 'FIRST_VALUE' : 'MAX');
    default:
      return apply(nameOf(fn));
  }
};
