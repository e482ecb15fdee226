// Every aggregate, window function, frame and sort gives on DuckDB what it gives in memory.
import * as assert from 'uvu/assert';
import { duckdbQuery } from '../../../src/export/duckdb/query.ts';
import { type Column, literal } from '../../../src/rel/expr/expr.ts';
import { COUNT, SUM, SUM0 } from '../../../src/rel/functions/aggregate/aggregates.ts';
import { DENSE_RANK } from '../../../src/rel/functions/aggregate/windows.ts';
import { TOPICS } from '../../../src/rel/functions/built-in.ts';
import { isAggregateFunction, isScalarFunction } from '../../../src/rel/functions/function.ts';
import { resolveArguments } from '../../../src/rel/functions/resolve.ts';
import { CURRENT_ROW, type Frame, type FrameBound, UNBOUNDED } from '../../../src/rel/logical/index.ts';
import { type Order, sortKey } from '../../../src/rel/order.ts';
import type { PhysicalNode } from '../../../src/rel/physical/index.ts';
import { isDatetime, isInterval, isNumeric } from '../../../src/rel/types/families.ts';
import { typeName } from '../../../src/rel/types/format.ts';
import { BIGINT, INT, sameType } from '../../../src/rel/types/type.ts';
import type { Row } from '../../../src/rel/values/value.ts';
import { sample } from '../../rel/functions/samples.ts';
import { duckdbSuite } from '../duckdb.ts';
import { EDGES } from './edges.ts';
import { isListed, report } from './listed.ts';
import {
  calc,
  columnOf,
  comparing,
  type Dice,
  diceFor,
  ID,
  isClose,
  isEqualKey,
  place,
  SCALE,
  shown,
  unlessFailing,
  valuesOf,
} from './plans.ts';
import { signaturesOf, untilTranslated } from './signatures.ts';

const { test, typedRows } = duckdbSuite('groups in memory and on DuckDB');
const differenceIn = comparing(typedRows);

/** Drops rows for as long as a difference stays. Undefined if the plan is refused. */
async function differencesOf(
  name: string,
  columns: Column[],
  planOf: (input: PhysicalNode) => PhysicalNode,
  all: Row[],
  dice: Dice,
) {
  const settings = dice.settings();
  const planFor = (rows: Row[]) => planOf(valuesOf([...columns, ID], rows));
  if (!unlessFailing(() => duckdbQuery(planFor([]), settings))) return undefined;
  const faultOf = (rows: Row[]) => differenceIn(planFor(rows), settings, (a, b) => isClose(a, b) || isEqualKey(a, b));
  let rows = all.map((row, id) => [...row, id]);
  if (!(await faultOf(rows))) return [];
  for (const row of rows) {
    const fewer = rows.filter((other) => other !== row);
    if (await faultOf(fewer)) rows = fewer;
  }
  const fault = await faultOf(rows);
  const args = rows.flatMap((row) => columns.map(({ type }, i) => literal(row[i], type)));
  const types = [...columns, ...planFor([]).columns].map(({ type }) => type);
  const texts = args.map(({ value, type }) => shown(value, type));
  return isListed({ name, args, types, fault }) ? [] : [`${name}(${texts.join(', ')}) ${types.map(typeName)} ${fault}`];
}

function over(input: PhysicalNode, order: Order, calls: object[]) {
  const results = calls.map(({ column }) => column);
  const sorted = place({ kind: 'Sort', order }, [input], input.columns);
  const window = place(
    { kind: 'OverAggregate', partition: [], order, calls },
    [sorted],
    [...input.columns, ...results],
  );
  return calc(window, [ID, ...results]);
}

/** Every frame with these distances. */
function framesOf(unit: Frame['unit'], distances: readonly FrameBound['distance'][]): Frame[] {
  const bounds = (kind: string) => distances.map((distance) => ({ kind, distance }) as FrameBound);
  const [before, after] = [bounds('preceding'), bounds('following')];
  const pairs = (starts: FrameBound[], ends: FrameBound[]) =>
    starts.flatMap((start) => ends.map((end) => ({ unit, start, end })));
  return [
    ...pairs([UNBOUNDED, ...before], before),
    ...pairs([UNBOUNDED, ...before, CURRENT_ROW], [CURRENT_ROW]),
    ...pairs([UNBOUNDED, ...before, CURRENT_ROW, ...after], [...after, UNBOUNDED]),
  ];
}

const ROW_FRAMES = framesOf('ROWS', [
  ...[0, 1, 2, 2 ** 31 - 1].map((n) => literal(n, INT)),
  literal(2n ** 63n - 1n, BIGINT),
]);

for (const fn of [...Object.values(TOPICS).flat(), SUM0].filter((each) => !isScalarFunction(each))) {
  test(fn.name, async () => {
    const dice = diceFor(fn.name);
    const results = [];
    for (const samples of untilTranslated(results, () => signaturesOf(fn, 2 * SCALE, dice))) {
      // Only an aggregate's first argument changes from row to row.
      const constants = samples.map(({ type, values }) => literal(dice.one(values), type));
      const columns = samples.map(({ type }) => columnOf(type));
      const resolved = unlessFailing(() => resolveArguments(fn, constants, columns.map(Boolean)));
      if (!resolved?.args.every(({ type }, i) => sameType(type, columns[i].type))) continue;
      const [column, first] = [columnOf(resolved.type), fn.name === 'NTILE' ? 0 : 1];
      const args = columns.map((each, i) => (i < first ? each : constants[i]));
      const values = [...(samples[0]?.values ?? []), null];
      const rowsOf = (count: number) =>
        Array.from({ length: count }, () => constants.map(({ value }, i) => (i < first ? dice.one(values) : value)));
      const windowed = (frame: Frame) => (input: PhysicalNode) =>
        over(input, [sortKey(ID)], [{ column, fn, args, distinct: false, frame }]);
      results.push(await differencesOf(`${fn.name} OVER`, columns, windowed(dice.one(ROW_FRAMES)), rowsOf(6), dice));
      if (!isAggregateFunction(fn)) continue;
      const grouped = (distinct: boolean) => (input: PhysicalNode) => {
        const items = columns.map((each, i) => ({ column: each, expr: args[i] }));
        const operator = {
          kind: 'HashAggregate',
          phase: 'complete',
          keys: [],
          calls: [{ column, fn, args: columns, distinct }],
        };
        return place(operator, [place({ kind: 'Calc', conjuncts: [], items }, [input], columns)], [column]);
      };
      for (const count of [dice.below(3), 5]) {
        const distinct = samples.length > 0 && !fn.orderSensitive && dice.below(3) === 0;
        results.push(
          await differencesOf(
            `${fn.name}${distinct ? ' DISTINCT' : ''}`,
            columns,
            grouped(distinct),
            rowsOf(count),
            dice,
          ),
        );
      }
    }
    report(results);
    assert.ok(results.some(Boolean), 'it has a translation');
  });
}

const DISTANCES = [
  sample('INT', 0, 1, 200, 2 ** 31 - 1),
  sample('BIGINT', 2n ** 63n - 1n),
  sample('DECIMAL(2, 1)', '0.5', '1.5'),
  sample('DOUBLE', 0.1, 1e300),
  sample('INTERVAL SECOND', 0, 1, 3_600_000, 86_400_000, 36 * 3_600_000),
  sample('INTERVAL MONTH', 1, 12),
].flatMap(({ type, values }) => values.map((value) => literal(value, type)));

const boundText = (bound: FrameBound) =>
  'distance' in bound ? `${shown(bound.distance.value, bound.distance.type)} ${bound.kind}` : bound.kind;

for (const { type, values } of EDGES) {
  test(`sorts and ranges of ${typeName(type)}`, async () => {
    const dice = diceFor(typeName(type));
    const key = columnOf(type);
    const rows = [...values, values[0], null, null].map((value) => [value]);
    const distances = DISTANCES.filter((each) =>
      isNumeric(type) ? isNumeric(each.type) : isDatetime(type) && isInterval(each.type),
    );
    const results = [];
    for (const frame of dice.some(framesOf('RANGE', distances), 5 * SCALE)) {
      const direction = { descending: dice.below(2) === 0, nullsFirst: dice.below(2) === 0 };
      const calls = [
        { column: columnOf(BIGINT), fn: DENSE_RANK, args: [] },
        { column: columnOf(BIGINT), fn: COUNT, args: [] },
        { column: columnOf(INT), fn: SUM, args: [ID] },
      ].map((call) => ({ ...call, distinct: false, frame }));
      const name = `RANGE ${boundText(frame.start)} to ${boundText(frame.end)}${direction.descending ? ' DESC' : ''}`;
      const planOf = (input: PhysicalNode) => over(input, [{ column: key, ...direction }], calls);
      results.push(await differencesOf(name, [key], planOf, rows, dice));
    }
    report(results);
    assert.ok(results.some(Boolean));
  });
}

test.run();
