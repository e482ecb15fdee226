// Small physical plans, and what memory and DuckDB make of them.
import fc from 'fast-check';
import { evaluatePhysical } from '../../../src/eval/index.ts';
import { duckdbQuery } from '../../../src/export/duckdb/query.ts';
import { Column, type Expr, literal } from '../../../src/rel/expr/expr.ts';
import { NO_NOTES } from '../../../src/rel/logical/index.ts';
import { type PhysicalNode, ZERO_COST } from '../../../src/rel/physical/index.ts';
import { INT, type SqlType } from '../../../src/rel/types/type.ts';
import { formatValue } from '../../../src/rel/values/text.ts';
import { compareValues, type Row, type Value } from '../../../src/rel/values/value.ts';
import { ScoriaError } from '../../../src/support/error.ts';
import { hashText } from '../../../src/support/hash.ts';

/** A longer run: `SCALE=20 SEED=7 node scripts/test.js export agreement`. */
export const SCALE = Number(process.env.SCALE ?? 1);
const SEED = Number(process.env.SEED ?? 1);

/** Random choices that depend on the seed and the subject alone. */
export function diceFor(subject: string) {
  const [numbers] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: hashText(subject) + SEED, numRuns: 1 });
  const below = (count: number) => numbers.next().value % count;
  const one = <T>(items: readonly T[]) => items[below(items.length)];
  function some<T>(items: readonly T[], count: number) {
    const left = [...items];
    return Array.from({ length: Math.min(count, items.length) }, () => left.splice(below(left.length), 1)[0]);
  }
  /** Every way to take an item from each list or, if there are more than `count`, that many. */
  const combinations = <T>(lists: readonly (readonly T[])[], count: number): T[][] =>
    lists.reduce((total, items) => total * items.length, 1) > count
      ? Array.from({ length: count }, () => lists.map(one))
      : lists.reduce<T[][]>((rows, items) => rows.flatMap((row) => items.map((item) => [...row, item])), [[]]);
  const settings = () => ({
    now: 1_700_000_000_123,
    random: () => 0.5,
    timeZone: one(['America/New_York', 'America/New_York', 'Australia/Lord_Howe', 'GMT+05:30', 'UTC']),
    isOptimistic: below(2) === 0,
  });
  return { below, one, some, combinations, settings };
}

export type Dice = ReturnType<typeof diceFor>;
export type Settings = ReturnType<Dice['settings']>;

let columns = 0;
export const columnOf = (type: SqlType) => new Column(columns++, `c${columns % 1000}`, type);
export const ID = columnOf(INT);

export const place = (operator: object, inputs: PhysicalNode[], outputs: readonly Column[]) =>
  ({ ...operator, inputs, columns: outputs, rowCount: 1, cost: ZERO_COST, notes: NO_NOTES }) as PhysicalNode;

export const valuesOf = (outputs: readonly Column[], rows: readonly Row[]) =>
  place({ kind: 'Values', rows: rows.map((row) => outputs.map(({ type }, i) => literal(row[i], type))) }, [], outputs);

export function calc(input: PhysicalNode, exprs: readonly Expr[], conjuncts: readonly Expr[] = []) {
  const items = exprs.map((expr) => ({ column: expr.kind === 'Column' ? expr : columnOf(expr.type), expr }));
  const outputs = items.map(({ column }) => column);
  return place({ kind: 'Calc', conjuncts, items }, [input], outputs);
}

/** What an action gives, unless it is refused or fails. */
export function unlessFailing<T>(action: () => T) {
  try {
    return action();
  } catch (error) {
    if (error instanceof ScoriaError) return undefined;
    throw error;
  }
}

export const inMemory = (plan: PhysicalNode, runtime: Settings) =>
  unlessFailing(() => evaluatePhysical([plan], { rowsOf: () => [], runtime }, 1)[0]);

export type Equality = (a: number, b: number) => boolean;

/** For results whose last digits depend on the maths library, or on the order in which a sum is taken. */
export const isClose: Equality = (a, b) =>
  Object.is(a, b) || (Number.isFinite(a - b) && Math.abs(a - b) <= 1e-6 * Math.max(Math.abs(a), Math.abs(b), 1e-9));

/** A key stands for all that equal it, so 0 and -0 are one. */
export const isEqualKey: Equality = (a, b) => compareValues(a, b) === 0;

function isSame(a: Value, b: Value, equality: Equality): boolean {
  if (typeof a === 'number' && typeof b === 'number') return equality(a, b);
  if (!Array.isArray(a) || !Array.isArray(b)) return typeof a === typeof b && compareValues(a, b) === 0;
  return a.length === b.length && a.every((item, i) => isSame(item, b[i], equality));
}

export const shown = (value: Value, type: SqlType) =>
  typeof value === 'string' ? JSON.stringify(value) : formatValue(value, type);

type Query = (sql: string, types: readonly SqlType[]) => Promise<Row[]>;

/** How DuckDB's answer differs from memory's, if it does. Rows are compared as bags. */
export const comparing =
  (query: Query) =>
  async (plan: PhysicalNode, settings: Settings, equality: Equality = Object.is): Promise<string | undefined> => {
    const types = plan.columns.map(({ type }) => type);
    const text = (rows: Row[]) => rows.map((row) => row.map((value, i) => shown(value, types[i])).join(' ')).join('; ');
    const expected = inMemory(plan, settings)?.sort(compareValues);
    const run = (isOptimistic: boolean) =>
      query(duckdbQuery(plan, { ...settings, isOptimistic }), types).catch((error: Error) => error);
    // As the engine does, which also converts what the optimistic text gives in a narrower type.
    const first = await run(settings.isOptimistic);
    const actual = first instanceof Error && settings.isOptimistic ? await run(false) : first;
    if (actual instanceof Error) {
      const isRuntime = /^(Invalid Input|Conversion|Out of Range) Error/.test(actual.message);
      return !expected && isRuntime ? undefined : `fails: ${actual.message.split('\n')[0]}`;
    }
    actual.sort(compareValues);
    if (!expected) return `gives ${text(actual)}, not an error`;
    if (isSame(actual, expected, equality)) return undefined;
    const lacking = (rows: Row[], others: Row[]) =>
      rows.filter((row) => !others.some((it) => isSame(row, it, equality)));
    return `gives ${text(lacking(actual, expected))}, not ${text(lacking(expected, actual))}`;
  };
