import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  callOf,
  col,
  fixpoint,
  from,
  implementation,
  joinEnumerator,
  literalOf,
  type Mapper,
  NO_TRAITS,
  needs,
  nodesOf,
  printPlan,
  SINGLE_NODE,
  UnaryNode,
} from '../../src/framework/index.ts';
import {
  type Expr,
  type Extension,
  expressionRule,
  filter,
  on,
  pass,
  project,
  type Rel,
  rule,
  scalarFunction,
} from '../../src/index.ts';
import { errorOf } from '../helpers/environment.ts';
import { bagOf, planText, shop, THREE_TABLES } from './shop.ts';

const DISABLED = 'scoria.optimizer.disabled-rules';
const kindsOf = (plan) => nodesOf(plan.physical).map(({ kind }) => kind);

test('a rule and an expression rule join the built-in ones, in both modes, and can be switched off', async () => {
  const blank = scalarFunction({
    name: 'IS_BLANK',
    arguments: ['STRING'],
    returns: 'BOOLEAN',
    strict: true,
    canFail: false,
  });
  const inline = expressionRule('InlineBlank', [blank], ({ args: [text] }) =>
    callOf('=', text, literalOf('', text.type)),
  );
  const unlimit = rule('DropHugeLimit', on('Limit'), ({ input, offset, fetch }) =>
    offset === 0 && fetch > 1e9 ? input : undefined,
  );
  const sql = 'SELECT id FROM customers WHERE IS_BLANK(name) LIMIT 2000000000';
  for (const mode of ['batch', 'streaming']) {
    const env = shop().extend({ rules: [inline, unlimit], options: { 'execution.runtime-mode': mode } });
    env.registerFunction(blank);
    assert.not.match(planText(env, sql), /IS_BLANK|Limit/);
    assert.equal(await bagOf(env, sql), []);
    await env.executeSql(`SET '${DISABLED}' = 'InlineBlank, DropHugeLimit'`);
    assert.match(planText(env, sql), /Limit[\s\S]*IS_BLANK/);
  }
});

test('a disabled rule must exist and be optional', async () => {
  const disabling = (name: string) =>
    errorOf(() =>
      shop()
        .extend({ options: { [DISABLED]: name } })
        .planSql('SELECT 1'),
    );
  assert.is((await disabling('PruneColumn')).hint, "did you mean 'PruneColumns'?");
  assert.match((await disabling('JoinSubqueriesOfValues')).message, 'which some queries need');
});

class Sample extends UnaryNode {
  readonly kind = 'Sample';

  constructor(
    input: Rel,
    readonly weight: Expr,
  ) {
    super(input, input.columns);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Sample {
    return new Sample(input, map.expr(this.weight));
  }

  override get keepsInputRows() {
    return true;
  }
}

const sampled = from('orders')
  .apply((input, { bind }) => new Sample(input, bind(col('amount').plus(1))))
  .select('id');

test('a logical operator of its own is rewritten around, estimated, implemented, costed and printed', async () => {
  assert.match((await errorOf(() => shop().plan(sampled))).message, 'Running a Sample');
  const plan = shop()
    .extend({
      implementations: [
        implementation('Reservoir', on('Sample'), ({ input, weight }) => [
          { operator: { kind: 'Reservoir', weight }, delivers: NO_TRAITS, inputs: [needs(input, NO_TRAITS)] },
        ]),
      ],
      estimator: (base) => ({
        rowCount: (node) => (node.kind === 'Sample' ? base.rowCount(node.input) / 10 : base.rowCount(node)),
      }),
      costModel: () => ({ costOf: ({ kind }) => (kind === 'Reservoir' ? { network: 123 } : undefined) }),
    })
    .plan(sampled);
  const reservoir = nodesOf(plan.physical).find(({ kind }) => kind === 'Reservoir');
  assert.equal([reservoir.rowCount, reservoir.cost.network], [6, 123]);
  assert.match(plan.explain(), /LogicalSample\(weight=[\s\S]*Reservoir\(weight=\[\+\(amount, 1\)/);
});

test('cost decides where a converter moves rows from one convention to another', () => {
  const REMOTE = { ...NO_TRAITS, convention: 'remote' };
  const remote = (filterCpu: number): Extension => ({
    implementations: [
      implementation('RemoteScan', on('Scan'), ({ table }) => [
        { operator: { kind: 'RemoteScan', table }, delivers: REMOTE, inputs: [] },
      ]),
      implementation('RemoteFilter', on('Filter'), ({ input, conjuncts }) => [
        { operator: { kind: 'RemoteFilter', conjuncts }, delivers: REMOTE, inputs: [needs(input, REMOTE)] },
      ]),
    ],
    enforcers: [
      {
        name: 'Fetch',
        enforce: ({ convention, distribution, order }) =>
          convention === NO_TRAITS.convention && distribution.kind === 'any' && order.length === 0
            ? { operator: { kind: 'Fetch' }, from: REMOTE }
            : undefined,
      },
    ],
    program: (base) => ({ ...base, implementations: base.implementations.filter(({ name }) => name !== 'Scan') }),
    costModel: () => ({
      costOf: ({ kind }, { rowCount }) =>
        ({ Fetch: { network: 100 * rowCount }, RemoteFilter: { cpu: filterCpu } })[kind],
    }),
  });
  const plan = (filterCpu: number) =>
    shop().extend(remote(filterCpu)).planSql('SELECT id + 1 FROM orders WHERE item = 1');
  assert.equal(kindsOf(plan(1)), ['Result', 'Calc', 'Fetch', 'RemoteFilter', 'RemoteScan']);
  assert.equal(kindsOf(plan(1e6)), ['Result', 'Calc', 'Fetch', 'RemoteScan']);
});

test('a trait of its own is met by an operator that has it, or else by an enforcer', () => {
  const PACKED = { ...NO_TRAITS, custom: { layout: 'packed' } };
  const env = shop().extend({
    implementations: [
      implementation('PackedScan', on('Scan'), ({ table }, { required }) =>
        required.custom && table.path[2] === 'items'
          ? [{ operator: { kind: 'PackedScan', table }, delivers: PACKED, inputs: [] }]
          : [],
      ),
      implementation('Ship', on('Result'), ({ input, columns }) => [
        { operator: { kind: 'Ship' }, delivers: PACKED, inputs: [needs(input, PACKED, columns)] },
      ]),
    ],
    enforcers: [
      { name: 'Pack', enforce: ({ custom, ...from }) => (custom ? { operator: { kind: 'Pack' }, from } : undefined) },
    ],
    program: (base) => ({ ...base, rootTraits: PACKED }),
    costModel: () => ({ costOf: ({ kind }) => (kind === 'Ship' ? { rows: 0 } : undefined) }),
  });
  assert.equal(kindsOf(env.planSql('SELECT * FROM items')), ['Ship', 'PackedScan']);
  assert.ok(kindsOf(env.planSql('SELECT * FROM orders')).includes('Pack'));
  assert.match(
    planText(env.fork().extend({ options: { [DISABLED]: 'PackedScan' } }), 'SELECT * FROM items'),
    'TableSourceScan',
  );
});

test('an exploration is taken only when it is cheaper', () => {
  const split = rule('SplitFilter', on('Filter'), ({ input, conjuncts }) =>
    conjuncts.length === 2 ? filter(filter(input, [conjuncts[0]]), [conjuncts[1]]) : undefined,
  );
  const env = shop().extend({ explorations: [split] });
  const calcs = (env) =>
    kindsOf(env.planSql('SELECT * FROM orders WHERE amount > 1 AND id > 1')).filter((kind) => kind === 'Calc').length;
  assert.is(calcs(env), 1);
  env.extend({
    costModel: () => ({ costOf: (it) => (it.kind === 'Calc' && it.conjuncts.length > 1 ? { cpu: 1e9 } : undefined) }),
  });
  assert.is(calcs(env), 2);
});

test('a program can have other phases, and extensions build on each other', async () => {
  const seen = [];
  const watch = pass('Watch', (roots) => {
    seen.push(printPlan(roots));
    return roots;
  });
  const env = shop()
    .extend({ program: (base) => ({ ...base, phases: [fixpoint('Nothing', [])] }) })
    .extend({ program: (base) => ({ ...base, phases: [...base.phases, watch] }) });
  const sql = 'SELECT id FROM items WHERE id > 1 + 2';
  assert.match(planText(env, sql), '+(1, 2)');
  assert.is(seen.length, 1);
  assert.equal(await bagOf(env, sql), ['4', '5']);
});

test('an analyzer adds advice, to plans, EXPLAIN and checks', () => {
  const analyze = (roots) =>
    nodesOf(roots)
      .filter(({ kind }) => kind === 'Sort')
      .map((node) => ({
        kind: 'ADVICE',
        scope: 'NODE_LEVEL',
        node,
        message: 'Sorting is slow here.',
        fix: 'Add a LIMIT.',
      }));
  const env = shop().extend({ analyzers: [{ code: 'FULL_SORT', analyze }] });
  const sql = 'SELECT * FROM orders ORDER BY amount';
  assert.equal(
    env.planSql(sql).advice.map(({ code }) => code),
    ['FULL_SORT'],
  );
  assert.match(env.explainSql(sql, 'PLAN_ADVICE'), /Sort\(advice=\[1\][\s\S]*advice\[1\]: \[ADVICE\] Sorting is slow/);
  assert.equal(
    env.checkScript(sql).map(({ code }) => code),
    ['FULL_SORT'],
  );
});

const ordering = (choose): Extension => ({
  program: (base) => ({ ...base, joinEnumerator: joinEnumerator('Mine', choose) }),
});

test('every join order that an enumerator gives has the right rows', async () => {
  const expected = await bagOf(shop(), THREE_TABLES);
  const plans = new Set();
  for (const order of [
    [[0, 1], 2],
    [[0, 2], 1],
    [0, [1, 2]],
  ]) {
    const env = shop().extend(ordering(() => order));
    plans.add(planText(env, THREE_TABLES));
    assert.equal(await bagOf(env, THREE_TABLES), expected);
  }
  assert.is(plans.size, 3);
  assert.is(planText(shop().extend(ordering(() => undefined)), THREE_TABLES), planText(shop(), THREE_TABLES));
});

test('a single node needs no exchange and no local phase', async () => {
  const env = shop().extend(SINGLE_NODE);
  for (const sql of [
    THREE_TABLES,
    'SELECT item, SUM(amount), COUNT(DISTINCT customer) FROM orders GROUP BY item ORDER BY item LIMIT 3',
    'SELECT o.id, RANK() OVER (PARTITION BY city ORDER BY amount) FROM orders o FULL JOIN customers c ON c.id < o.item',
  ]) {
    assert.not.match(planText(env, sql), /Exchange|Local|global=\[false\]|isBroadcast/);
    assert.equal(await bagOf(env, sql), await bagOf(shop(), sql));
  }
});

test('whatever breaks its contract is reported by name', async () => {
  const boom = () => {
    throw new Error('boom');
  };
  const wrap = rule('Wraps', on('Scan'), (scan) => filter(scan, [literalOf(true, 'BOOLEAN')]));
  const grow = rule('Grows', on('Filter'), ({ input, conjuncts }) =>
    filter(input, [callOf('IS TRUE', callOf('AND', ...conjuncts, conjuncts[0]))]),
  );
  const outer = 'SELECT * FROM orders o JOIN items i ON i.id = o.item LEFT JOIN customers c ON c.id = o.customer';
  const faults: [Extension, RegExp, string?][] = [
    [{ rules: [rule('Throws', on('Scan'), boom)] }, /Rule Throws threw Error: boom/],
    [
      { rules: [rule('Loops', on('Filter'), ({ input, conjuncts }) => filter(input, [...conjuncts]))] },
      /Rule Loops keeps firing/,
    ],
    [{ rules: [wrap] }, /Rule Wraps keeps firing/],
    [{ rules: [rule('Drops', on('Scan'), (scan) => project(scan, []))] }, /Rule Drops changed the columns/],
    [
      {
        rules: [
          expressionRule(
            'Retypes',
            (fn) => fn.name === '>',
            () => literalOf(1, 'INT'),
          ),
        ],
      },
      /Rule Retypes changed the type/,
    ],
    [
      {
        rules: [
          rule('Strays', on('Filter'), ({ input }, { columns }) =>
            filter(input, [columns.create('ghost', { kind: 'BOOLEAN' })]),
          ),
        ],
      },
      /Rule Strays reads a column/,
    ],
    [{ rules: [rule('Junk', on('Scan'), () => 'yes')] }, /Rule Junk/],
    [{ explorations: [rule('Throws', on('Scan'), boom)] }, /Rule Throws threw/],
    [{ explorations: [grow] }, /Rule Grows keeps firing/],
    [{ implementations: [implementation('Throws', on('Scan'), boom)] }, /Rule Throws threw/],
    [{ implementations: [implementation('Silent', on('Scan'), () => undefined)] }, /Rule Silent/],
    [{ enforcers: [{ name: 'Pack', enforce: boom }] }, /Pack threw/],
    [{ analyzers: [{ code: 'MINE', analyze: boom }] }, /Analyzer MINE threw/],
    [{ program: boom }, /program threw/],
    [{ program: (base) => ({ ...base, phases: [pass('Loses', () => [])] }) }, /Loses changed/],
    [{ costModel: () => ({ costOf: () => ({ cpu: Number.NaN }) }) }, /cost model.* gave NaN/],
    [{ estimator: () => ({ rowCount: () => -1 }) }, /estimator gave -1/],
    [ordering(() => [0, 1]), /Mine left out relation 2/],
    [ordering(() => [[0, 1], 1]), /Mine gave 1/],
    [ordering(() => [0, [1, 2]]), /Mine joined \[1\] with \[2\]/, outer],
  ];
  for (const [extension, words, sql = THREE_TABLES] of faults) {
    const error = await errorOf(() => shop().extend(extension).planSql(sql).advice);
    assert.is(error.code, 'EXTENSION', `${words}: ${error.message}`);
    assert.match(error.message, words);
  }
});

test('a malformed extension is refused, and changes nothing', async () => {
  const env = shop();
  const before = planText(env, THREE_TABLES);
  assert.is((await errorOf(() => env.extend({ rule: [] }))).hint, "did you mean 'rules'?");
  for (const extension of [
    null,
    { rules: [{}] },
    { rules: SINGLE_NODE },
    { costModel: {} },
    { rowCounts: [{ tables: 'orders', rowCount: 1 }] },
  ])
    assert.is((await errorOf(() => env.extend(extension))).code, 'USAGE');
  await errorOf(() => env.extend({ ...SINGLE_NODE, options: { 'scoria.optimizer.parallelism': 'many' } }));
  assert.is(planText(env, THREE_TABLES), before);
});

test.run();
