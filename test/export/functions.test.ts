// Every built-in function: DuckDB must compute from its translation what Scoria computes itself.
import * as assert from 'uvu/assert';
import { evaluatePhysical } from '../../src/eval/index.ts';
import { duckdbQuery } from '../../src/export/duckdb/query.ts';
import { Column, call, type Expr, literal } from '../../src/rel/expr/expr.ts';
import { SUM0 } from '../../src/rel/functions/aggregate/aggregates.ts';
import { TOPICS } from '../../src/rel/functions/built-in.ts';
import { CAST, TRY_CAST } from '../../src/rel/functions/core.ts';
import {
  type AggregateFunction,
  isAggregateFunction,
  isScalarFunction,
  type ScalarFunction,
} from '../../src/rel/functions/function.ts';
import { resolveArguments, resolveCall } from '../../src/rel/functions/resolve.ts';
import { NO_NOTES } from '../../src/rel/logical/index.ts';
import { type PhysicalNode, ZERO_COST } from '../../src/rel/physical/index.ts';
import { canCast } from '../../src/rel/types/coercion.ts';
import { typeName } from '../../src/rel/types/format.ts';
import { INT } from '../../src/rel/types/type.ts';
import { formatValue } from '../../src/rel/values/text.ts';
import type { Row, Value } from '../../src/rel/values/value.ts';
import { ScoriaError } from '../../src/support/error.ts';
import { duckdbSuite } from './duckdb.ts';
import { SAMPLES, type Sample, signaturesOf, spreadOver, UNTRANSLATED } from './samples.ts';

const { test, typedRows } = duckdbSuite('translated functions');
const RUNTIME = { now: 1_700_000_000_123, timeZone: 'America/New_York', random: () => 0.5 };
const FUNCTIONS = Object.values(TOPICS).flat();

/** How many lists of argument types to try for a function, and how many rows for each. */
const SIGNATURES = 2 * Number(process.env.SCALE ?? 1);
const ROWS = 40;

const place = (operator: object, inputs: PhysicalNode[], columns: Column[]) =>
  ({ ...operator, inputs, columns, rowCount: 1, cost: ZERO_COST, notes: NO_NOTES }) as PhysicalNode;

const valuesOf = (columns: Column[], rows: Row[]) =>
  place({ kind: 'Values', rows: rows.map((row) => columns.map(({ type }, i) => literal(row[i], type))) }, [], columns);

function ours(plan: PhysicalNode) {
  try {
    return evaluatePhysical([plan], { rowsOf: () => [], runtime: RUNTIME }, 1)[0];
  } catch (error) {
    if (error instanceof ScoriaError) return undefined;
    throw error;
  }
}

/** The last digits of a double depend on the maths library. */
const shown = (value: Value): string =>
  JSON.stringify(value, (_, part) =>
    typeof part === 'number'
      ? String(Number(part.toPrecision(Number.isInteger(part) ? 14 : 6)))
      : typeof part === 'bigint'
        ? `${part}`
        : part,
  );

/** What is wrong with DuckDB's answer, if anything. Undefined in `expected` means that it must fail. */
async function faultOf(plan: PhysicalNode, expected: Row[] | undefined) {
  const sql = duckdbQuery(plan, RUNTIME);
  const actual = await typedRows(
    sql,
    plan.columns.map(({ type }) => type),
  ).catch((error: Error) => error);
  if (actual instanceof Error) {
    const isRuntime = /^(Invalid Input|Conversion|Out of Range) Error/.test(actual.message);
    return !expected && isRuntime ? undefined : actual.message.split('\n')[0];
  }
  return shown(actual) === shown(expected) ? undefined : `${shown(actual)}, not ${shown(expected) ?? 'an error'}`;
}

/** What DuckDB cannot hold: it fails where Flink gives a value or NULL, and never gives half a character. */
const isKnownLimit = (fault: string, args: string) =>
  /Map keys can not be NULL|invalid UTF8|\\ud83d/.test(fault) ||
  (/Overflow|out of range|Could not (cast|convert)|can't be cast/i.test(fault) &&
    /\d{18}|9{15}|2147483|\dE\d|(9999|0001)-|MILLENNIUM/.test(args));

async function faultsOfCall(samples: Sample[], make: (args: Expr[]) => Expr, constants: Row = []) {
  const columns = samples.map(({ type }, i) => new Column(i, `c${i}`, type.kind === 'SYMBOL' ? INT : type));
  const isConstant = (i: number) => samples[i].type.kind === 'SYMBOL' || constants[i] !== undefined;
  const expr = make(
    samples.map(({ type, values }, i) => (isConstant(i) ? literal(constants[i] ?? values[0], type) : columns[i])),
  );
  const column = new Column(9, 'result', expr.type);
  const planFor = (rows: Row[], value = expr) =>
    place({ kind: 'Calc', conjuncts: [], items: [{ column, expr: value }] }, [valuesOf(columns, rows)], [column]);
  const rows = spreadOver(
    samples.map(({ values }, i) => (isConstant(i) ? [null] : [...values, null])),
    ROWS,
  );
  // DuckDB evaluates every argument, even after one has settled the result.
  const failsEarly = (row: Row) => expr.args.some((arg) => !ours(planFor([row], arg)));
  const valid = rows.filter((row) => ours(planFor([row])) && !failsEarly(row));
  const invalid = rows.filter((row) => !ours(planFor([row]))).slice(0, SIGNATURES / 2);
  const isRight = !(await faultOf(planFor(valid), ours(planFor(valid))));
  const faults: string[] = [];
  for (const row of isRight ? invalid : [...valid, ...invalid]) {
    const fault = await faultOf(planFor([row]), ours(planFor([row])));
    const args = samples.map(
      ({ type, values }, i) =>
        `${formatValue(isConstant(i) ? (constants[i] ?? values[0]) : row[i], type)} ${typeName(type)}`,
    );
    if (fault && !isKnownLimit(fault, args.join()))
      faults.push(`(${args.join(', ')}) AS ${typeName(expr.type)} gave ${fault}`);
  }
  return faults;
}

/** Undefined if the translation is refused. */
async function unlessRefused(check: () => Promise<string[]>) {
  try {
    return await check();
  } catch (error) {
    if (error instanceof ScoriaError) return undefined;
    throw error;
  }
}

/** Each signature with columns for arguments, and again with constants after the first. */
async function scalarFaults(fn: ScalarFunction) {
  const make = (args: Expr[]) =>
    resolveCall(
      fn,
      args,
      args.map(() => true),
    ).expr;
  const results = [];
  const signatures = signaturesOf(fn, SIGNATURES);
  for (const [n, samples] of signatures.entries()) {
    const general = await unlessRefused(() => faultsOfCall(samples, make));
    results.push(general);
    if (samples.length < 2) continue;
    const constants = spreadOver(
      samples.map(({ values }, i) => (i > 0 ? values : [undefined])),
      30,
    );
    for (const row of general || signatures[n - 1]?.length === samples.length
      ? [constants[n % constants.length]]
      : constants)
      results.push(await unlessRefused(() => faultsOfCall(samples, make, row)));
  }
  return results;
}

async function aggregateFaults(fn: AggregateFunction) {
  const results = [];
  for (const samples of signaturesOf(fn, SIGNATURES)) {
    const columns = samples.map(({ type }, i) => new Column(i, `c${i}`, type));
    const constants = samples.map(({ type, values }) => literal(values[1] ?? values[0], type));
    const column = new Column(
      9,
      'result',
      resolveArguments(
        fn,
        constants,
        columns.map(() => true),
      ).type,
    );
    const items = columns.map((each, i) => ({ column: each, expr: i > 0 ? constants[i] : each }));
    const operator = {
      kind: 'HashAggregate',
      phase: 'complete',
      keys: [],
      calls: [{ column, fn, args: columns, distinct: false }],
    };
    const values = samples[0]?.values.slice(0, 3) ?? [];
    for (const group of [[], [null], [null, ...values, values[1] ?? null, null], values.slice(-1)]) {
      const rows = group.map((value) => [value, ...constants.slice(1).map((constant) => constant.value)]);
      const plan = place(
        operator,
        [place({ kind: 'Calc', conjuncts: [], items }, [valuesOf(columns, rows)], columns)],
        [column],
      );
      const fault = async () =>
        [(await faultOf(plan, ours(plan))) ?? []].flat().map((text) => `(${shown(rows)}) gave ${text}`);
      results.push(await unlessRefused(fault));
    }
  }
  return results;
}

const report = (name: string, faults: string[]) =>
  assert.equal(
    faults.slice(0, 4).map((fault) => name + fault),
    [],
  );

for (const fn of [...FUNCTIONS, SUM0]) {
  const isRandom = ['RAND', 'RAND_INTEGER', 'UUID', 'CURRENT_WATERMARK'].includes(fn.name);
  if (isRandom || !(isScalarFunction(fn) || isAggregateFunction(fn))) continue;
  test(fn.name, async () => {
    const results = await (isScalarFunction(fn) ? scalarFaults(fn) : aggregateFaults(fn));
    report(
      fn.name,
      results.flatMap((faults) => faults ?? []),
    );
    assert.is(results.some(Boolean), !UNTRANSLATED.includes(fn.name), 'whether it has a translation');
  });
}

for (const fn of [CAST, TRY_CAST]) {
  for (const from of SAMPLES) {
    test(`${fn.name} from ${typeName(from.type)}`, async () => {
      const targets = SAMPLES.filter(({ type }) => canCast(from.type, type));
      const faults: string[] = [];
      for (const { type } of fn === CAST || from.type.kind === 'VARCHAR' ? targets : targets.slice(0, SIGNATURES / 2))
        faults.push(...((await unlessRefused(() => faultsOfCall([from], (args) => call(fn, args, type)))) ?? []));
      report(fn.name, faults);
    });
  }
}

test.run();
