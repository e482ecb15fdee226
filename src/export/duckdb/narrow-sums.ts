// A sum of decimal products in two parts: rows with small operands take 64 bits, and only the others take 128.

import { ColumnSet } from '../../rel/column-set.ts';
import { and, caseWhen, coerce, not, predicate } from '../../rel/expr/build.ts';
import { columnOf } from '../../rel/expr/columns.ts';
import { Column, call, type Expr, literal } from '../../rel/expr/expr.ts';
import { SUM } from '../../rel/functions/aggregate/aggregates.ts';
import { GREATER, LESS } from '../../rel/functions/core.ts';
import { TIMES } from '../../rel/functions/scalar/arithmetic.ts';
import { type AggregateCall, columnsOfCall, type ProjectItem } from '../../rel/logical/index.ts';
import type { PhysicalNodeOf } from '../../rel/physical/index.ts';
import { asDecimal, scaleOf, wholeDigits } from '../../rel/types/decimal.ts';
import { BIGINT, decimal } from '../../rel/types/type.ts';
import { doubleOf, powerOfTen } from '../../rel/values/numbers.ts';
import { type Block, extend, invoke, narrowed, read, type Sql } from '../sql/block.ts';
import { aggregateBlock } from '../sql/operators.ts';
import { spareColumn } from '../sql/ordered.ts';
import type { Writer } from '../sql/writer.ts';
import { keepsAllPlaces, NARROW_DIGITS } from './arithmetic.ts';

/** How many whole digits a column's values are thought to have. It decides only which rows are fast. */
export type UsualDigits = (column: Column) => number;

/** Short of 18 digits by more than the rounding of a double. */
const NARROW_LIMIT = 9e17;

/** `calc` is the aggregate's input. Undefined when no sum gains. */
export function narrowSumsBlock(
  node: PhysicalNodeOf<'HashAggregate' | 'SortAggregate'>,
  calc: PhysicalNodeOf<'Calc'>,
  usualDigits: UsualDigits,
  writer: Writer,
): Block | undefined {
  const definitions = new Map(calc.items.map(({ column, expr }) => [column.id, expr]));
  let freeId = spareColumn([...node.columns, ...calc.columns], '').id;
  const items: ProjectItem[] = [...calc.items];
  const partsOf = new Map<Column, Column[]>();
  const calls = node.calls.flatMap((whole): AggregateCall[] => {
    const summed = whole.fn === SUM && !whole.distinct ? definitions.get(whole.args[0].id) : undefined;
    const parts = (summed && inTwoWidths(summed, usualDigits))?.map((expr) => {
      const arg = new Column(freeId++, 'part', expr.type);
      items.push({ column: arg, expr });
      return { ...whole, column: new Column(freeId++, 'part', whole.column.type), args: [arg] };
    });
    if (!parts) return [whole];
    partsOf.set(whole.column, parts.map(columnOf));
    return parts;
  });
  if (partsOf.size === 0) return undefined;
  const used = ColumnSet.unionOf(calls, columnsOfCall).union(ColumnSet.of(node.keys));
  const kept = items.filter(({ column }) => used.has(column));
  const input = { ...calc, items: kept, columns: kept.map(columnOf) };
  const block = aggregateBlock(writer.open(input), { ...node, calls }, writer);
  const totals = [...partsOf].map(([{ id }, parts]): [number, Sql] => {
    const sums = parts.map((part) => read(block.scope, part));
    return [id, invoke('coalesce', sums.join(' + '), ...sums)];
  });
  return narrowed(extend(block, new Map(totals)), node.columns);
}

/** The value where its columns are small enough, and the value where they are not. Each is NULL in the other's rows. */
function inTwoWidths(expr: Expr, usualDigits: UsualDigits): Expr[] | undefined {
  if (expr.kind !== 'Call' || !keepsAllPlaces(expr) || asDecimal(expr.type).precision <= NARROW_DIGITS)
    return undefined;
  for (let spare = NARROW_DIGITS; spare >= 0; spare--) {
    const limited = new Map<Column, number>();
    const narrow = bounded(expr, (column) => {
      const [declared, digits] = [wholeDigits(asDecimal(column.type)), usualDigits(column) + spare];
      if (digits < declared) limited.set(column, digits);
      return Math.min(declared, digits);
    });
    if (!narrow) continue;
    const isSmall = and([...limited].flatMap(([column, digits]) => within(column, digits)));
    return [caseWhen(isSmall, narrow.expr), caseWhen(not(isSmall), expr)];
  }
  return undefined;
}

function within(column: Column, digits: number): Expr[] {
  const edge = (sign: bigint): Expr => coerce(literal(sign * powerOfTen(digits), BIGINT), column.type);
  return [predicate(GREATER, column, edge(-1n)), predicate(LESS, column, edge(1n))];
}

interface Bounded {
  readonly expr: Expr;
  readonly magnitude: number;
}

/** The same arithmetic in 64 bits, if every step fits when columns have no more than these whole digits. */
function bounded(expr: Expr, digitsOf: UsualDigits): Bounded | undefined {
  const scale = scaleOf(expr.type);
  const type = decimal(NARROW_DIGITS, scale);
  const fitting = (narrow: Expr, magnitude: number): Bounded | undefined =>
    scale < NARROW_DIGITS && magnitude * 10 ** scale < NARROW_LIMIT
      ? { expr: asDecimal(narrow.type).precision > NARROW_DIGITS ? coerce(narrow, type) : narrow, magnitude }
      : undefined;
  if (expr.kind === 'Column') return fitting(expr, 10 ** digitsOf(expr));
  if (expr.kind === 'Literal') return fitting(expr, Math.abs(doubleOf((expr.value ?? 0) as bigint, expr.type)));
  if (expr.kind !== 'Call' || !keepsAllPlaces(expr)) return undefined;
  const [a, b] = expr.args.map((arg) => bounded(arg, digitsOf));
  if (!a || !b) return undefined;
  const magnitude = expr.fn === TIMES ? a.magnitude * b.magnitude : a.magnitude + b.magnitude;
  return fitting(call(expr.fn, [a.expr, b.expr], type), magnitude);
}
