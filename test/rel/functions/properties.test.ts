// Rules trust what each function declares, so every declaration is checked against the function's own results.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compileExpr } from '../../../src/rel/expr/compile.ts';
import { type Call, Column, canFail, type Expr, literal } from '../../../src/rel/expr/expr.ts';
import { SUM0 } from '../../../src/rel/functions/aggregate/aggregates.ts';
import { TOPICS } from '../../../src/rel/functions/built-in.ts';
import { operandOf } from '../../../src/rel/functions/define.ts';
import {
  type AggregateFunction,
  isAggregateFunction,
  isScalarFunction,
  nullsOf,
  type Resolution,
  type ScalarFunction,
  type SqlFunction,
} from '../../../src/rel/functions/function.ts';
import { resolveArguments, resolveCall, resolveCast } from '../../../src/rel/functions/resolve.ts';
import { CURRENT_WATERMARK } from '../../../src/rel/functions/time/temporal.ts';
import { canCast } from '../../../src/rel/types/coercion.ts';
import { typeName } from '../../../src/rel/types/format.ts';
import { isLosslessCast } from '../../../src/rel/values/cast.ts';
import { compareValues, countValues, type Row } from '../../../src/rel/values/value.ts';
import { ScoriaError } from '../../../src/support/error.ts';
import { COMMON_SAMPLES, hasType, KEYWORD_SAMPLES, type Sample, VALUE_SAMPLES } from './samples.ts';

const RUNTIME = { now: 1_700_000_000_123, timeZone: 'America/New_York', random: () => 0.5 };
const FUNCTIONS = Object.values(TOPICS).flat();
const SAMPLES = [...VALUE_SAMPLES, ...KEYWORD_SAMPLES];

const evaluate = (expr: Expr, row: Row) =>
  compileExpr<Row>(
    expr,
    ({ id }) =>
      (values) =>
        values[id],
    RUNTIME,
  )(row);

/** Undefined for a fault. Any other exception fails the test. */
function attempt<T>(action: () => T) {
  try {
    return action();
  } catch (error) {
    if (error instanceof ScoriaError && ['RUNTIME', 'UNSUPPORTED'].includes(error.code)) return undefined;
    throw error;
  }
}

const pairsOf = (samples: Sample[]) => samples.flatMap((a) => samples.map((b) => [a, b]));
const COMMON_PAIRS = pairsOf(COMMON_SAMPLES);
const CANDIDATES = [
  [],
  ...SAMPLES.map((a) => [a]),
  ...pairsOf(SAMPLES),
  ...SAMPLES.flatMap((a) => COMMON_PAIRS.map((pair) => [a, ...pair])),
  ...COMMON_PAIRS.flatMap(([a, b]) => [
    [a, a, b, b],
    [a, b, a, b],
  ]),
].map((samples) => ({
  samples,
  operands: samples.map(({ type, values }) => ({ type, nullable: true, value: values[1] ?? values[0] })),
}));

const givesValue = (resolution?: Resolution) => resolution && resolution.type.kind !== 'SYMBOL';

/** The lists of arguments that a function takes, grouped by their length so that the short ones get their turn. */
function signaturesOf(fn: SqlFunction) {
  const fitting = CANDIDATES.filter(({ operands }) => givesValue(fn.resolve(operands))).map(({ samples }) => samples);
  const groups = [0, 1, 2, 3, 4]
    .map((count) => fitting.filter((samples) => samples.length === count))
    .filter((group) => group.length > 0);
  assert.ok(groups.length > 0, `no sample fits ${fn.name}`);
  return fc.constantFrom(...groups).chain((group) => fc.nat(group.length - 1).map((i) => group[i]));
}

const valueFrom = ({ type, values }: Sample) => fc.constantFrom(...values, ...(type.kind === 'SYMBOL' ? [] : [null]));

/** A row, and expressions that each read a column of it or are that column's value. */
const argumentsOf = (samples: readonly Sample[]) =>
  fc.tuple(...samples.map((sample) => fc.tuple(valueFrom(sample), fc.boolean()))).map((picks) => ({
    row: picks.map(([value]) => value),
    args: picks.map(([value, isLiteral], i) =>
      isLiteral || samples[i].type.kind === 'SYMBOL'
        ? literal(value, samples[i].type)
        : new Column(i, `c${i}`, samples[i].type),
    ),
  }));

function checkDeclarations(call: Call, row: Row) {
  const shown = `${call.fn.name}(${call.args.map((arg, i) => `${row[i]}: ${typeName(arg.type)}`)}): ${typeName(call.type)}`;
  const result = attempt(() => evaluate(call, row));
  if (result === undefined) return assert.ok(canFail(call), `${shown} failed`);
  assert.ok(hasType(result, call.type), `${shown} gave ${result}`);
  const given = call.args.map((arg) => attempt(() => evaluate(arg, row)) === null);
  const nulls = nullsOf(call);
  if (nulls === 'strict') assert.is(result === null, given.includes(true), `${shown} is not strict`);
  else if (nulls === 'propagating') assert.ok(result === null || !given.includes(true), `${shown} hid a NULL`);
  else assert.ok(result !== null || (nulls !== 'never' && nulls(given)), `${shown} gave NULL`);
}

function checkScalar(fn: ScalarFunction) {
  const check = ({ row, args }: { row: Row; args: Expr[] }) => {
    fc.pre(fn.resolve(args.map((arg) => operandOf(arg))) !== undefined);
    checkDeclarations(
      resolveCall(
        fn,
        args,
        args.map(() => true),
      ).expr as Call,
      row,
    );
  };
  fc.assert(fc.property(signaturesOf(fn).chain(argumentsOf), check), { seed: 1, numRuns: 200, endOnFailure: true });
}

// No sample is a time attribute.
for (const fn of FUNCTIONS.filter(isScalarFunction).filter((fn) => fn !== CURRENT_WATERMARK)) {
  test(`${fn.name} keeps to its type, its null behaviour and canFail`, () => checkScalar(fn));
}

test('every cast keeps to its declarations', () => {
  for (const { type, values } of VALUE_SAMPLES) {
    for (const target of VALUE_SAMPLES.filter((other) => canCast(type, other.type))) {
      for (const safe of [false, true]) {
        const call = resolveCast({ expr: new Column(0, 'c', type), nullable: true }, target.type, safe).expr as Call;
        for (const value of [...values, null]) checkDeclarations(call, [value]);
        if (!call.fn.isInjective?.(call)) continue;
        const results = values.map((value) => evaluate(call, [value]));
        assert.is(countValues(results).length, countValues(values).length);
        if (!isLosslessCast(type, target.type)) continue;
        const orderOf = (row: Row) => row.flatMap((a) => row.map((b) => Math.sign(compareValues(a, b))));
        assert.equal(orderOf(results), orderOf(values));
      }
    }
  }
});

function checkAggregate(fn: AggregateFunction, samples: readonly Sample[], rows: Row[]) {
  const args = samples.map(({ type, values }) => literal(values[1] ?? values[0], type));
  const [types, { type }] = [args.map((arg) => arg.type), resolveArguments(fn, args, [true, true])];
  const run = (some: Row[]) => attempt(() => fn.evaluate(some, types, type));
  const result = run(rows);
  if (result === undefined) return assert.ok(fn.canFail, 'it failed');
  const counted = rows.filter(([first]) => first !== null);
  if (rows.length === 0) assert.equal(result, fn.onEmpty(type));
  if (result === null)
    assert.ok(fn.nullResult === 'any-time' || (fn.nullResult === 'on-empty' && counted.length === 0), 'it gave NULL');
  const assertSame = (other: unknown, why: string) =>
    assert.is(compareValues(other as Row, result), 0, `${why}: ${other} and ${result}`);
  if (fn.ignoresNulls) assertSame(run(counted), 'NULLs matter');
  if (fn.ignoresDuplicates) assertSame(run([...rows, ...rows]), 'duplicates matter');
  if (fn.ofOneRow && rows.length === 1)
    assertSame(
      evaluate(
        fn.ofOneRow(
          types.map((of, i) => new Column(i, 'c', of)),
          type,
        ),
        rows[0],
      ),
      'ofOneRow',
    );
  // Rounding makes a sum of floats depend on its order, in any engine.
  if (['FLOAT', 'DOUBLE'].includes(type.kind) && /SUM|AVG/.test(fn.name)) return;
  if (!fn.orderSensitive) assertSame(run(rows.toReversed()), 'order matters');
  const parts = [rows.slice(0, 2), rows.slice(2)].map((part) => [run(part) ?? null]);
  if (fn.rollup) assertSame(fn.rollup().evaluate(parts, [type], type), 'rollup');
}

for (const fn of [...FUNCTIONS.filter(isAggregateFunction), SUM0]) {
  test(`${fn.name} has the properties that it declares`, () => {
    const groups = signaturesOf(fn).chain((samples) => {
      const row = fc.tuple(
        ...samples.map((sample, i) =>
          i === 0 ? valueFrom(sample) : fc.constant(sample.values[1] ?? sample.values[0]),
        ),
      );
      return fc.tuple(fc.constant(samples), fc.array(row, { maxLength: 4 }));
    });
    fc.assert(
      fc.property(groups, ([samples, rows]) => void checkAggregate(fn, samples, rows)),
      { seed: 1, numRuns: 200, endOnFailure: true },
    );
  });
}

test.run();
