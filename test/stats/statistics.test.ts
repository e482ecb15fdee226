import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { arrayOf, BIGINT, BOOLEAN, DATE, DOUBLE, decimal, INT, STRING } from '../../src/rel/types/type.ts';
import { collectStatistics } from '../../src/stats/collect.ts';
import { MAX_STORED_BYTES } from '../../src/stats/fit.ts';
import { rowsBelow } from '../../src/stats/histogram.ts';
import { statisticsFromJson, statisticsToJson } from '../../src/stats/json.ts';
import { summaryOf } from '../../src/stats/merge.ts';
import { updateStatistics } from '../../src/stats/update.ts';
import { errorOf } from '../helpers/environment.ts';
import { allColumnsOf, assertWithin, luck, rowsFrom } from '../helpers/statistics.ts';

const schemaOf = (types, partitionKey: number[] = []) => ({
  fields: Object.entries(types).map(([name, type]) => ({ name, type, nullable: true })),
  partitionKey,
});
const collect = (rows, schema, more = {}) => collectStatistics(rows, { ...allColumnsOf(schema), ...more });
const stored = (statistics, schema) => JSON.stringify(statisticsToJson(statistics, schema));

const MIXED = schemaOf({ b: BOOLEAN, n: decimal(5, 2), s: STRING, a: arrayOf({ type: INT, nullable: true }) });

test("each type gets Flink's figures", () => {
  const rows = [
    [true, 150n, 'ab', [1]],
    [true, -5n, '😀', null],
    [false, 150n, null, null],
    [null, null, 'abc', []],
  ];
  const figures = collect(rows, MIXED).columns.map(({ common, histogram, sample, rowCount, ...rest }) =>
    Object.fromEntries(Object.entries(rest).filter(([, figure]) => figure !== undefined)),
  );
  assert.equal(figures.toObject(), {
    b: { nullCount: 1, trueCount: 2, falseCount: 1 },
    n: { nullCount: 1, ndv: 2, min: -5n, max: 150n },
    s: { nullCount: 1, ndv: 3, avgLen: 2, maxLen: 3 },
    a: { nullCount: 2 },
  });
});

test('samples follow the seed, hold the long tail, and can be left out', () => {
  const schema = schemaOf({ x: INT });
  const rows = rowsFrom(20_000, (i) => [Math.floor(1e6 / (i + 1))]);
  const sampleOf = (more) => collect(rows, schema, more).columns.get('x').sample;
  assert.equal(sampleOf({}), sampleOf({}));
  assert.not.equal(sampleOf({}).codes, sampleOf({ seed: 1 }).codes);
  assert.equal(sampleOf({}).draw, { extreme: 256, uniform: 4096 });
  assert.is(sampleOf({}).points.at(-1), 1e6);
  assert.is(sampleOf({ samples: false }), undefined);
});

test("partitions merge into the table's statistics, counting shared values once", () => {
  const schema = schemaOf({ shared: INT, own: INT, few: STRING, p: INT }, [3]);
  const rows = rowsFrom(30_000, (i) => [Math.floor(i / 3), i, i % 3 === 0 ? null : `v${i % 50}`, i % 3]);
  const { rowCount, columns } = summaryOf(collect(rows, schema));
  const { shared, own, few } = columns.toObject();
  assert.equal([rowCount, own.min, own.max, few.ndv, few.nullCount], [30_000, 0, 29_999, 50, 10_000]);
  assertWithin(1.05, shared.ndv, 10_000);
  assertWithin(1.05, own.ndv, 30_000);
  assertWithin(1.01, rowsBelow(own.histogram, 7000, false, 1), 7000);
  assert.is(shared.sample.draw, own.sample.draw);
  assertWithin(1.01, own.sample.draw.uniform, 4096);
});

test('analyzing some columns or partitions keeps the others', () => {
  const schema = schemaOf({ a: INT, b: INT, p: STRING }, [2]);
  const old = collect(
    [
      [1, 1, 'x'],
      [2, 2, null],
      [3, 3, 'null'],
    ],
    schema,
  );
  const fresh = collect(
    [
      [7, 7, 'x'],
      [8, 8, 'x'],
      [9, 9, 'y'],
    ],
    schema,
    { columns: [0] },
  );
  const { partitions } = updateStatistics(old, fresh, schema.fields);
  assert.equal(
    partitions.map(({ values, rowCount, columns }) => [
      values[0],
      rowCount,
      columns.get('a').max,
      columns.get('b')?.max,
    ]),
    [
      ['x', 2, 8, 1],
      [null, 1, 2, 2],
      ['null', 1, 3, 3],
      ['y', 1, 9, undefined],
    ],
  );
});

test('a wide table fits the limit, and keeps a sample', () => {
  const types = Object.fromEntries(rowsFrom(16, (i) => [`c${i}`, i % 4 === 0 ? STRING : DOUBLE]));
  const schema = schemaOf(types);
  const rows = rowsFrom(5000, (row) =>
    schema.fields.map(({ type }, i) => (type === STRING ? `é${luck(row, i)}`.repeat(3) : luck(row, i))),
  );
  const statistics = collect(rows, schema);
  assert.ok(Buffer.byteLength(stored(statistics, schema)) <= MAX_STORED_BYTES);
  assert.ok(statistics.columns.get('c1').sample.draw.uniform > 500);
});

test('JSON keeps everything', () => {
  const schema = schemaOf({ i: BIGINT, f: DOUBLE, d: DATE, n: decimal(9, 3), s: STRING, p: BOOLEAN }, [5]);
  const values = [
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.double(),
    fc.integer({ min: -9999, max: 99_999 }),
    fc.bigInt(-9999n, 9999n),
    fc.string(),
    fc.boolean(),
  ];
  const property = fc.property(
    fc.array(fc.tuple(...values.map((value) => fc.option(value))), { size: 'medium' }),
    (rows) => {
      const statistics = collect(rows, schema);
      const read = statisticsFromJson(JSON.parse(stored(statistics, schema)), schema);
      const details = ({ partitions }) =>
        partitions.map(({ values, columns }) => [
          values,
          columns.map((c) => [c.ndv, String(c.max), c.common, c.histogram, c.sketch, c.sample]).toObject(),
        ]);
      assert.equal(details(read), details(statistics));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

for (const [json, complaint] of [
  [[], 'statistics must be an object'],
  [{ rowCount: -1 }, 'statistics.rowCount must be zero or more'],
  [{ rowcount: 1 }, "did you mean 'rowCount'"],
  [{ columns: { z: {} } }, "statistics.columns has 'z'"],
  [{ columns: { n: { min: 'soon' } } }, 'columns.n.min must be a value of type DECIMAL(5, 2)'],
  [{ columns: { n: { min: 2, max: 1 } } }, 'at most the maximum'],
  [{ columns: { s: { common: { points: ['b', 'a'], counts: [1, 1] } } } }, 'ascending'],
  [{ columns: { s: { common: { points: ['a'], counts: '!' } } } }, 'a list of 1 counts'],
  [{ columns: { n: { histogram: { bounds: [1, 2], at: [1, 5], upTo: [1, 2] } } } }, 'running total'],
  [{ columns: { s: { sample: { draw: 0, points: [], codes: [] } } } }, 'index into the draws'],
  [
    { draws: [{ extreme: 0, uniform: 1 }], columns: { s: { sample: { draw: 0, points: [], codes: [1] } } } },
    'number of points',
  ],
  [{ partitions: [] }, 'not partitioned'],
] as const) {
  test(`JSON is refused: ${complaint}`, async () => {
    const error = await errorOf(() => statisticsFromJson(json, MIXED));
    assert.is(error.code, 'BAD_DATA');
    assert.match(error.message, complaint);
  });
}

test.run();
