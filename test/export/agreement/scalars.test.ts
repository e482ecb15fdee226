// Every scalar function, cast and comparison gives on DuckDB what it gives in memory, wherever in a query it stands.
import * as assert from 'uvu/assert';
import { duckdbQuery } from '../../../src/export/duckdb/query.ts';
import { equals, isNull, not } from '../../../src/rel/expr/build.ts';
import { call, type Expr, literal } from '../../../src/rel/expr/expr.ts';
import { COUNT } from '../../../src/rel/functions/aggregate/aggregates.ts';
import { TOPICS } from '../../../src/rel/functions/built-in.ts';
import { CAST, comparisonOf, IN, TRY_CAST } from '../../../src/rel/functions/core.ts';
import { operandOf } from '../../../src/rel/functions/define.ts';
import { isScalarFunction, type ScalarFunction } from '../../../src/rel/functions/function.ts';
import { resolveCall } from '../../../src/rel/functions/resolve.ts';
import type { PhysicalNode } from '../../../src/rel/physical/index.ts';
import { canCast } from '../../../src/rel/types/coercion.ts';
import { isNumeric } from '../../../src/rel/types/families.ts';
import { typeName } from '../../../src/rel/types/format.ts';
import { BIGINT, INT } from '../../../src/rel/types/type.ts';
import type { Row } from '../../../src/rel/values/value.ts';
import { duckdbSuite } from '../duckdb.ts';
import { EDGES, type Sample } from './edges.ts';
import { isListed, report, UNTRANSLATED } from './listed.ts';
import {
  calc,
  columnOf,
  comparing,
  type Dice,
  diceFor,
  ID,
  inMemory,
  isClose,
  isEqualKey,
  place,
  SCALE,
  shown,
  unlessFailing,
  valuesOf,
} from './plans.ts';
import { signaturesOf, untilTranslated, withTextsFor } from './signatures.ts';

const { test, typedRows } = duckdbSuite('scalar functions in memory and on DuckDB');
const differenceIn = comparing(typedRows);

const ROWS = 40 * Math.min(SCALE, 5);
const INEXACT = /^(POWER|EXP|LN|LOG.*|A?(SIN|COS|TAN|COT)[H2]?|DEGREES|RADIANS)$/;
const COMPARISONS = TOPICS.Comparison.filter(isScalarFunction).filter((fn) => fn === IN || comparisonOf(fn));

const applying = (fn: ScalarFunction) => (args: Expr[]) => resolveCall(fn, args, args.map(Boolean)).expr;

/** A test of the expression, such as DuckDB's optimizer likes to rewrite. */
function conditionOn(expr: Expr, results: Row, dice: Dice): Expr {
  const result = () => literal(dice.one(results), expr.type);
  const fn = dice.one(COMPARISONS);
  const other = isNumeric(expr.type) && dice.below(3) === 0 ? literal(dice.one([0, 1, -1]), INT) : result();
  const args = fn === IN ? [expr, other, result()] : [expr, other];
  if (expr.type.kind === 'BOOLEAN') return dice.one([expr, not(expr), isNull(expr)]);
  return dice.below(8) > 0 && fn.resolve(args.map((arg) => operandOf(arg))) ? applying(fn)(args) : isNull(expr);
}

/** The plans that have the expression elsewhere than alone in the select list. */
function positionsOf(expr: Expr, input: PhysicalNode, results: Row, dice: Dice): Record<string, PhysicalNode> {
  const keyed = calc(input, [ID, expr]);
  const [key, wanted, count] = [keyed.columns[1], columnOf(expr.type), columnOf(BIGINT)];
  const partners = valuesOf(
    [wanted],
    dice.some(results, 8).map((result) => [result]),
  );
  const join = { kind: 'NestedLoopJoin', joinType: 'inner', conjuncts: [equals(key, wanted)], keys: [] };
  const calls = [{ column: count, fn: COUNT, args: [], distinct: false }];
  return {
    'a comparison': calc(input, [ID, conditionOn(expr, results, dice)]),
    WHERE: calc(input, [ID], [conditionOn(expr, results, dice)]),
    'a join key': place(join, [keyed, partners], [...keyed.columns, wanted]),
    'a grouping key': place({ kind: 'HashAggregate', phase: 'complete', keys: [key], calls }, [keyed], [key, count]),
  };
}

/** The unlisted differences of one call over many rows. Undefined if it is refused. `constants` has holes for columns. */
async function differencesOf(
  name: string,
  samples: Sample[],
  make: (args: Expr[]) => Expr,
  constants: Row,
  dice: Dice,
) {
  const settings = dice.settings();
  const fixed = samples.map(({ type, values }, i) => (type.kind === 'SYMBOL' ? values[0] : constants[i]));
  const columns = samples.map(({ type }, i) => columnOf(fixed[i] === undefined ? type : INT));
  const expr = unlessFailing(() =>
    make(samples.map(({ type }, i) => (fixed[i] === undefined ? columns[i] : literal(fixed[i], type)))),
  );
  const inputOf = (rows: Row[]) => valuesOf([...columns, ID], rows);
  const selecting = (rows: Row[]) => calc(inputOf(rows), [ID, expr]);
  if (!expr || !unlessFailing(() => duckdbQuery(selecting([]), settings))) return undefined;

  const found: string[] = [];
  /** Gives the rows that agree. */
  async function check(position: string, planOf: (rows: Row[]) => PhysicalNode, rows: Row[], equality = Object.is) {
    const fault = rows.length > 0 && (await differenceIn(planOf(rows), settings, equality));
    if (!fault) return rows;
    if (rows.length > 1) {
      const halves = [rows.slice(0, rows.length >> 1), rows.slice(rows.length >> 1)];
      const agreeing = [
        ...(await check(position, planOf, halves[0], equality)),
        ...(await check(position, planOf, halves[1], equality)),
      ];
      if (agreeing.length === rows.length) found.push(`${name} as ${position}, only of rows together, ${fault}`);
      return agreeing;
    }
    const args = samples.map(({ type }, i) => literal(fixed[i] === undefined ? rows[0][i] : fixed[i], type));
    const texts = args.map(({ value, type }) => `${shown(value, type)} ${typeName(type)}`);
    if (!isListed({ name, args, types: [...args, expr].map(({ type }) => type), fault }))
      found.push(`${name}(${texts.join(', ')}) ${typeName(expr.type)} as ${position} in ${settings.timeZone} ${fault}`);
    return [];
  }

  const lists = samples.map(({ values }, i) => (fixed[i] === undefined ? [...values, null] : [null]));
  const rows = dice.combinations(lists, lists.length > 1 ? ROWS : Infinity).map((row, id) => [...row, id]);
  const results = rows.map((row) => inMemory(selecting([row]), settings)?.[0][1]);
  for (const row of dice.some(
    rows.filter((_, i) => results[i] === undefined),
    2 * SCALE,
  ))
    await check('an item', selecting, [row]);
  const isInexact = INEXACT.test(name);
  const valid = rows.filter((_, i) => results[i] !== undefined);
  const agreeing = await check('an item', selecting, valid, isInexact ? isClose : Object.is);
  // Which doubles are equal is the maths library's to say.
  const exact = isInexact ? agreeing.filter((row) => !Number.isFinite(results[row.at(-1)])) : agreeing;
  if (exact.length === 0) return found;
  const input = inputOf(exact);
  const positions = positionsOf(
    expr,
    input,
    exact.map((row) => results[row.at(-1)]),
    dice,
  );
  for (const [position, plan] of dice.some(Object.entries(positions), 2 * SCALE)) {
    const over = (node: PhysicalNode, some: Row[]): PhysicalNode =>
      node === input ? inputOf(some) : { ...node, inputs: node.inputs.map((each) => over(each, some)) };
    await check(position, (some) => over(plan, some), exact, isEqualKey);
  }
  return found;
}

for (const fn of Object.values(TOPICS).flat().filter(isScalarFunction)) {
  if (['RAND', 'RAND_INTEGER', 'UUID', 'CURRENT_WATERMARK'].includes(fn.name)) continue;
  test(fn.name, async () => {
    const dice = diceFor(fn.signature);
    const results = [];
    for (const samples of untilTranslated(results, () => signaturesOf(fn, SCALE, dice))) {
      const general = await differencesOf(fn.name, samples, applying(fn), [], dice);
      // What is refused of columns, such as a pattern, is tried with more constants.
      const lists = samples.map(({ values }, i) => (i > 0 ? values : [undefined]));
      results.push(general);
      for (const constants of samples.length > 1
        ? dice.combinations(lists, (general ? 1 : 8) * Math.min(SCALE, 4))
        : [])
        results.push(await differencesOf(fn.name, samples, applying(fn), constants, dice));
    }
    report(results);
    assert.is(results.some(Boolean), !UNTRANSLATED.includes(fn.name), 'whether it has a translation');
  });
}

for (const from of EDGES.map((each) => withTextsFor('CAST', each, 0))) {
  test(`casts from ${typeName(from.type)}`, async () => {
    const dice = diceFor(typeName(from.type));
    const results = [];
    for (const { type } of EDGES.filter((to) => canCast(from.type, to.type))) {
      for (const fn of dice.some([CAST, TRY_CAST], SCALE))
        results.push(await differencesOf(fn.name, [from], (args) => call(fn, args, type), [], dice));
    }
    report(results);
    assert.ok(results.some(Boolean));
  });
}

test.run();
