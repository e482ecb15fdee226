import { conjunctsOf } from '../../rel/expr/build.ts';
import { type Column, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { AND, comparisonOf, OR } from '../../rel/functions/core.ts';
import { comparePoints, countBelow, valueAt } from '../../stats/point.ts';
import { type Draw, MAX_SAMPLE_ROWS, type SampledColumn, sizeOf } from '../../stats/sample.ts';
import { getOrAdd, TupleCache } from '../../support/cache.ts';
import { sum } from '../../support/lists.ts';
import { columnsIn, pointTest, type Test, testOf, withGuesses } from '../conditions/evaluation.ts';
import { bareColumn, conditionsOf, prefixRestrictionOf, restrictionOf } from '../conditions/restrictions.ts';
import { rangesOf, type ValueSet } from '../conditions/value-set.ts';

/** Some rows of a sample, by number, ascending. */
export type SampleRows = Uint16Array;

export type SampleLookup = (column: Column) => SampledColumn;

/** Scratch space, since allocating typed arrays takes longer than filtering them. */
const flags = new Uint8Array(MAX_SAMPLE_ROWS + 1);
const gathered = new Uint16Array(MAX_SAMPLE_ROWS);
let [block, used] = [new Uint16Array(0), 0];

/** The first rows in the scratch space, copied to a block that many lists share. */
function take(count: number): SampleRows {
  if (used + count > block.length) [block, used] = [new Uint16Array(MAX_SAMPLE_ROWS), 0];
  block.set(gathered.subarray(0, count), used);
  used += count;
  return block.subarray(used - count, used);
}

const everyRow = new WeakMap<Draw, SampleRows>();

export const allRowsOf = (draw: Draw): SampleRows =>
  getOrAdd(everyRow, draw, () => new Uint16Array(sizeOf(draw)).map((_, row) => row));

/** How many of the rows are extreme ones. They come first. */
export const extremeIn = (rows: SampleRows, draw: Draw): number => countBelow(rows, draw.extreme);

export function rowsAllowedBy(values: ValueSet, rows: SampleRows, { points, codes }: SampledColumn): SampleRows {
  const isAllowed = flags.fill(0, 0, points.length + 1);
  isAllowed[0] = values.onNull ? 1 : 0;
  for (const [from, to] of rangesOf(values)) {
    const start = from ? countBelow(points, from.point, from.isAfter) : 0;
    isAllowed.fill(1, 1 + start, 1 + (to ? countBelow(points, to.point, to.isAfter) : points.length));
  }
  const passed = gathered;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    passed[count] = row;
    count += isAllowed[codes[row]];
  }
  return take(count);
}

/** The rows for which an evaluable condition is TRUE. */
export function rowsPassing(condition: Expr, rows: SampleRows, lookup: SampleLookup): SampleRows {
  if (rows.length === 0) return rows;
  if (isCallOf(condition, OR)) return rowsPassingAny(condition.args, rows, lookup);
  const prefixed = prefixRestrictionOf(condition);
  if (prefixed) return rowsAllowedBy(prefixed.values, rows, lookup(prefixed.column));
  const compared = comparedColumnsOf(condition);
  return compared
    ? rowsComparing(compared, rows, lookup)
    : keep(rows, withGuesses(condition, generalTest(condition, lookup)));
}

/** How often `rowsPassing` may have to run compiled SQL for a whole sample, which is what takes time. */
export function evaluationsOf(condition: Expr, lookup: SampleLookup): number {
  if (isCallOf(condition, OR) || isCallOf(condition, AND))
    return sum(condition.args, (arg) => evaluationsOf(arg, lookup));
  if (restrictionOf(condition) || prefixRestrictionOf(condition) || comparedColumnsOf(condition)) return 0;
  const samples = columnsIn(condition).map(lookup);
  return samples.length === 1 ? samples[0].points.length : (samples[0]?.codes.length ?? 0);
}

function rowsPassingAny(alternatives: readonly Expr[], rows: SampleRows, lookup: SampleLookup): SampleRows {
  const hasPassed = new Uint8Array(rows[rows.length - 1] + 1);
  for (const alternative of alternatives) {
    const { restrictions, others } = conditionsOf(conjunctsOf(alternative));
    let passed = rows;
    for (const { column, values } of restrictions) passed = rowsAllowedBy(values, passed, lookup(column));
    for (const other of others) passed = rowsPassing(other, passed, lookup);
    for (let i = 0; i < passed.length; i++) hasPassed[passed[i]] = 1;
  }
  return keep(rows, (row) => hasPassed[row] === 1);
}

type RowTest = (row: number) => boolean;

function keep(rows: SampleRows, test: RowTest): SampleRows {
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (test(rows[i])) gathered[count++] = rows[i];
  return take(count);
}

interface ComparedColumns {
  readonly left: Column;
  readonly right: Column;
  holds(order: number): boolean;
}

function comparedColumnsOf(condition: Expr): ComparedColumns | undefined {
  const comparison = condition.kind === 'Call' ? comparisonOf(condition.fn) : undefined;
  const [left, right] = comparison ? condition.args.map(bareColumn) : [];
  return comparison && left && right && { left, right, holds: comparison.holds };
}

const ordersOfRows = new TupleCache<SampledColumn, Uint8Array>();

/** Two columns compare by their points. For each row, 0 stands for NULL, and 1, 2 and 3 for less, equal and greater. */
function rowsComparing({ left, right, holds }: ComparedColumns, rows: SampleRows, lookup: SampleLookup): SampleRows {
  const [a, b] = [lookup(left), lookup(right)];
  const orders = ordersOfRows.get([a, b], () =>
    Uint8Array.from(a.codes, (code, row) =>
      code && b.codes[row] ? 2 + comparePoints(a.points[code - 1], b.points[b.codes[row] - 1]) : 0,
    ),
  );
  const passes = [0, +holds(-1), +holds(0), +holds(1)];
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    gathered[count] = rows[i];
    count += passes[orders[rows[i]]];
  }
  return take(count);
}

/** By the codes that are kept for them. Code 0 is for a value not yet tried. */
const OUTCOMES = [null, false, true, undefined] as const;

function generalTest(condition: Expr, lookup: SampleLookup): Test<number> {
  const columns = columnsIn(condition);
  if (columns.length === 1) {
    const { points, codes } = lookup(columns[0]);
    const passes = pointTest(condition, columns[0]);
    const outcomes = new Uint8Array(points.length + 1);
    return (row) => {
      const code = codes[row];
      outcomes[code] ||= OUTCOMES.indexOf(passes(code === 0 ? null : points[code - 1]));
      return OUTCOMES[outcomes[code]] ?? undefined;
    };
  }
  return testOf<number>(condition, (column) => {
    const { points, codes } = lookup(column);
    return (row) => (codes[row] === 0 ? null : valueAt(points[codes[row] - 1], column.type));
  });
}
