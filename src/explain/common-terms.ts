// Parts of terms that logical, batch and streaming operators have in common.
import { Column, type Expr } from '../rel/expr/expr.ts';
import { accumulatorsOf, SUM } from '../rel/functions/aggregate/aggregates.ts';
import type { AggregateCall, Frame, FrameBound, Hint, JoinType, RankRange, SinkTarget } from '../rel/logical/index.ts';
import { Scan } from '../rel/logical/sources.ts';
import { qualifiedName } from '../rel/table.ts';
import type { ExprPrinter } from './expressions.ts';
import { bareValue } from './literals.ts';
import { type Label, label, type Terms } from './tree.ts';

export const JOIN_TYPES: Readonly<Record<JoinType, string>> = {
  inner: 'InnerJoin',
  left: 'LeftOuterJoin',
  right: 'RightOuterJoin',
  full: 'FullOuterJoin',
  semi: 'LeftSemiJoin',
  anti: 'LeftAntiJoin',
};

export const rankRangeText = ({ start, end }: RankRange): string => `rankStart=${start}, rankEnd=${end}`;

export function frameText({ unit, start, end }: Frame): string {
  const bound = (each: FrameBound, far: string): string => {
    if ('distance' in each) return `${bareValue(each.distance.value, each.distance.type)} ${each.kind.toUpperCase()}`;
    return each.kind === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${far}`;
  };
  return `${unit} BETWEEN ${bound(start, 'PRECEDING')} AND ${bound(end, 'FOLLOWING')}`;
}

/** For each call, the names of the fields that carry its partial result between two phases: `sum$0`, `count$1`. */
export function accumulatorNames(calls: readonly AggregateCall[], retracts = false): string[][] {
  let position = 0;
  return calls.map(({ fn, args }) =>
    // A sum that loses its last value is NULL again, so it must count them.
    (retracts && fn === SUM ? ['sum', 'count'] : (accumulatorsOf(fn, args) ?? [fn.name.toLowerCase()])).map(
      (name) => `${name}$${position++}`,
    ),
  );
}

/** One name as it is; several in parentheses. */
export const grouped = (names: readonly string[]): string => (names.length === 1 ? names[0] : `(${names.join(', ')})`);

export function hintsText(hints: readonly Hint[] = []): string | undefined {
  const hintText = ({ name, side, options }: Hint): string => {
    if (side) return `[${name} options:[${side.toUpperCase()}]]`;
    return `[${name} options:{${options.map(([key, value]) => (value ? `${key}=${value}` : key)).join(', ')}}]`;
  };
  return hints.length > 0 ? `[${hints.map(hintText).join('')}]` : undefined;
}

export function stateTtlText(hints: readonly Hint[] = []): string | undefined {
  const given = hints.filter(({ name }) => name === 'STATE_TTL');
  if (given.length === 0) return undefined;
  const times = given.map(({ side, options: [[, time]] }) => (side ? `${side.toUpperCase()}=${time}` : time));
  return `[[STATE_TTL options:${given[0].side ? `{${times.sort().join(', ')}}` : `[${times[0]}]`}]]`;
}

export function sinkTerms({ table, listedFields, overwrite }: SinkTarget, fields: string): Terms {
  const targetColumns = listedFields?.map((field) => `[${field}]`).join(',');
  return { table: qualifiedName(table.path), targetColumns, fields, overwrite: overwrite || undefined };
}

const NOT_ARGUMENTS = new Set([
  'kind',
  'input',
  'inputs',
  'left',
  'right',
  'columns',
  'notes',
  'logical',
  'known',
  'rowCount',
  'cost',
  'changelogMode',
]);

/** A label for an operator that has no entry in any table: its own fields, as far as they can be shown. */
export function labelFromFields(name: string, node: object, print: ExprPrinter): Label {
  const show = (value: unknown, depth: number): string | undefined => {
    if (typeof value === 'function' || value === undefined) return undefined;
    if (typeof value !== 'object' || value === null) return String(value);
    if (value instanceof Column || ('flags' in value && 'args' in value)) return print.expr(value as Expr);
    if ('path' in value && Array.isArray(value.path)) return value.path.join('.');
    if (value instanceof Scan) return qualifiedName(value.table.path);
    if ('name' in value) return String(value.name);
    if (depth > 2 || 'inputs' in value) return undefined;
    const parts = Object.values(value).flatMap((part) => show(part, depth + 1) ?? []);
    return depth === 0 ? parts.join(', ') : `(${parts.join(', ')})`;
  };
  const fields = Object.entries(node).filter(([key]) => !NOT_ARGUMENTS.has(key));
  return label(name, Object.fromEntries(fields.map(([key, value]) => [key, show(value, 0)])));
}
