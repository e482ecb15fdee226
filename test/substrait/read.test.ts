// Plans as another front end would write them.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runPlan } from '../../src/framework/index.ts';
import { ScoriaError } from '../../src/index.ts';
import { planSubstrait } from '../../src/substrait/index.ts';
import { env, QUERIES } from './queries.ts';

const NAMES = ['equal:any_any', 'gt:any_any', 'sum:i32', 'concat:str', 'frobnicate:i32', 'bitwise_and', 'shift_right'];
const i32 = { i32: { nullability: 'NULLABILITY_NULLABLE' } };
const int = (i32: number) => ({ literal: { i32 } });
const field = (field: number, root: object = { rootReference: {} }) => ({
  selection: { directReference: { structField: { field } }, ...root },
});
const invoke = (name: string, ...args: object[]) => ({
  functionReference: NAMES.findIndex((each) => each.startsWith(name)),
  arguments: args.map((value) => ({ value })),
});
const call = (name: string, ...args: object[]) => ({ scalarFunction: invoke(name, ...args) });
const read = (table: string, names: string[], more = {}) => ({
  read: { baseSchema: { names, struct: { types: names.map(() => i32) } }, namedTable: { names: [table] }, ...more },
});
const filter = (input: object, condition: object) => ({ filter: { input, condition } });
const project = (input: object, outputMapping: number[], ...expressions: object[]) => ({
  project: { input, expressions, common: { emit: { outputMapping } } },
});
const planOf = (input: object, names: string[], more = {}) => ({
  extensions: NAMES.map((name, functionAnchor) => ({ extensionFunction: { name, functionAnchor } })),
  relations: [{ root: { input, names } }],
  ...more,
});
const rowsOf = async (plan: object) =>
  (await runPlan(planSubstrait(env, plan))).rows.map((row) => row.map(String).join(' '));
const [ks, is] = [read('t', ['k']), read('t', ['i'])];
const DATAFUSION = { version: { producer: 'datafusion' } };

test('columns are found by name, and an order outlasts its column', async () => {
  const sort = {
    input: read('t', ['i', 'k']),
    sorts: [{ expr: field(0), direction: 'SORT_DIRECTION_DESC_NULLS_FIRST' }],
  };
  const fetch = { input: project({ sort }, [1]), offset: '1', count: '-1' };
  assert.equal(await rowsOf(planOf({ fetch }, ['k'])), ['1', '3', '2', '4']);
});

test("fields may have protobuf's own spelling", async () => {
  const text = JSON.stringify(planOf(filter(ks, call('gt', field(0), int(4))), ['k']));
  assert.equal(await rowsOf(JSON.parse(text.replace(/[A-Z](?=[a-z])/g, (letter) => `_${letter.toLowerCase()}`))), [
    '5',
  ]);
});

test('subqueries become joins', async () => {
  const tuples = filter(is, call('equal', field(0), field(0, { outerReference: { stepsOut: 1 } })));
  const known = filter(is, call('gt', field(0), int(-100)));
  for (const [subquery, expected] of [
    [{ setPredicate: { predicateOp: 'PREDICATE_OP_EXISTS', tuples } }, ['2']],
    [{ inPredicate: { needles: [field(0)], haystack: is } }, ['2']],
    [
      {
        setComparison: {
          reductionOp: 'REDUCTION_OP_ALL',
          comparisonOp: 'COMPARISON_OP_GT',
          left: field(0),
          right: known,
        },
      },
      ['3', '4', '5'],
    ],
  ] as const) {
    const plan = planOf(filter(ks, { subquery }), ['k']);
    assert.equal((await rowsOf(plan)).sort(), expected);
    assert.match(JSON.stringify(planSubstrait(env, plan).toSubstrait()), '"join"');
  }
});

test('mirrored and mark joins', async () => {
  const join = (type: string) => ({
    join: {
      left: is,
      right: filter(ks, call('gt', int(3), field(0))),
      expression: call('equal', field(0), field(1)),
      type,
    },
  });
  assert.equal(await rowsOf(planOf(join('JOIN_TYPE_RIGHT_ANTI'), ['k'])), ['1']);
  assert.equal((await rowsOf(planOf(join('JOIN_TYPE_RIGHT_MARK'), ['k', 'mark']))).sort(), ['1 null', '2 true']);
  assert.equal((await rowsOf(planOf(join('JOIN_TYPE_RIGHT_MARK'), ['k', 'mark'], DATAFUSION))).sort(), [
    '1 false',
    '2 true',
  ]);
});

test("grouping sets, in the standard's layout and in DataFusion's", async () => {
  const aggregate = {
    input: filter(ks, call('gt', field(0), int(4))),
    groupingExpressions: [field(0)],
    groupings: [{}, { expressionReferences: [0] }],
    measures: [{ measure: invoke('sum', field(0)) }],
  };
  assert.equal((await rowsOf(planOf({ aggregate }, ['k', 'sum', 'set']))).sort(), ['5 5 1', 'null 5 0']);
  assert.equal((await rowsOf(planOf({ aggregate }, ['k', 'mask', 'sum'], DATAFUSION))).sort(), ['5 0 5', 'null 1 5']);
});

test('one bit, and a shift, of negative numbers too', async () => {
  const bits = project(
    filter(is, call('gt', field(0), int(-100))),
    [0, 1, 2],
    call('bitwise_and', field(0), int(2)),
    call('shift_right', field(0), int(1)),
  );
  assert.equal(
    (await rowsOf(planOf(bits, ['i', 'a', 'b']))).sort(),
    [-3, -9, 0, 2].map((i) => `${i} ${i & 2} ${i >> 1}`),
  );
});

test("sizes come from the catalog or else from the plan's hints, and the environment is left alone", async () => {
  const other = env.fork();
  other.setStatistics('t', { rowCount: 777 });
  const elsewhere = planOf(read('far', ['x'], { common: { hint: { stats: { rowCount: 42 } } } }), ['x']);
  assert.equal(
    [planOf(ks, ['k']), elsewhere].map((plan) => planSubstrait(other, plan).rowCount),
    [777, 42],
  );
  assert.equal((await other.executeSql('SHOW TABLES')).rows, [['nested'], ['t']]);
  assert.match(await rowsOf(elsewhere).catch((error) => error.message), 'no engine');
});

const ROOT = '$.relations[0].root';
const withOption = {
  scalarFunction: { ...invoke('gt', field(0), int(1)), options: [{ name: 'overflow', preference: ['SATURATE'] }] },
};

for (const [plan, code, message] of [
  ['{', 'SYNTAX', 'not JSON'],
  [new Uint8Array(2), 'USAGE', 'not as bytes'],
  [[], 'INVALID', 'expected an object, found an array, at $ '],
  [{}, 'INVALID', "'relations' is missing"],
  [planOf(ks, ['a', 'b']), 'INVALID', `2 names for 1 fields, at ${ROOT}.names`],
  [planOf(filter(ks, field(3)), ['k']), 'INVALID', `no field 3 among 1, at ${ROOT}.input.filter.condition.selection`],
  [planOf(filter(ks, field(0)), ['k']), 'TYPE_MISMATCH', 'must be a boolean'],
  [
    planOf(filter(ks, call('frob', field(0))), ['k']),
    'UNSUPPORTED',
    `frobnicate is not supported, at ${ROOT}.input.filter`,
  ],
  [planOf(filter(ks, withOption), ['k']), 'UNSUPPORTED', 'gt with overflow SATURATE'],
  [
    planOf(filter(ks, call('gt', field(0), int(1))), ['k'], { extensionUrns: [{ urn: 'extension:mine:odd' }] }),
    'UNSUPPORTED',
    'gt of extension:mine:odd',
  ],
  [planOf(read('t', ['kk']), ['k']), 'NOT_FOUND', "has no column 'kk'"],
  [planOf(read('t', ['s']), ['s']), 'TYPE_MISMATCH', 't.s is STRING, not INT'],
  [planOf({ reference: {} }, ['k']), 'INVALID', 'refers to itself'],
  [planOf({ extensionLeaf: {} }, []), 'UNSUPPORTED', 'the relation extensionLeaf'],
  [
    planOf(
      Array.from({ length: 50_000 }).reduce<object>((input) => ({ sort: { input } }), ks),
      ['k'],
    ),
    'LIMIT_EXCEEDED',
    'too deeply',
  ],
] as const) {
  test(`${code}: ${message}`, () => {
    assert.throws(
      () => planSubstrait(env, plan),
      (error) => error instanceof ScoriaError && error.code === code && error.message.includes(message),
    );
  });
}

test('a damaged plan is planned or refused, and never crashes', () => {
  const texts = QUERIES.map((sql) => JSON.stringify(env.planSql(sql).toSubstrait({ portable: false })));
  const damage = fc.constantFrom<unknown>(
    undefined,
    null,
    -1,
    0,
    1,
    2,
    1e10,
    0.5,
    'x',
    true,
    [],
    {},
    [{}],
    i32,
    int(1),
    field(0),
  );
  const property = fc.property(fc.constantFrom(...texts), fc.nat(), damage, (text, place, value) => {
    let parts = 0;
    JSON.parse(text, () => parts++);
    let left = place % parts;
    const damaged = JSON.parse(text, (_, part) => (left-- === 0 ? value : part));
    try {
      planSubstrait(env, damaged).toSubstrait();
    } catch (error) {
      if (!(error instanceof ScoriaError) || error.code === 'EXTENSION') throw error;
    }
  });
  fc.assert(property, {
    seed: 1,
    numRuns: 400 * Number(process.env.SCALE ?? 1),
    endOnFailure: true,
    includeErrorInReport: true,
  });
});

test.run();
