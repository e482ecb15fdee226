import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createEstimator } from '../../src/cost/statistical-estimator.ts';
import { Options } from '../../src/options/option.ts';
import type { ColumnSet } from '../../src/rel/column-set.ts';
import { conjunctsOf } from '../../src/rel/expr/build.ts';
import type { Expr } from '../../src/rel/expr/expr.ts';
import { filter, join, type Rel, select } from '../../src/rel/logical/index.ts';
import { visitPlans } from '../../src/rel/transform.ts';
import { statisticsFromJson } from '../../src/stats/json.ts';
import { partition } from '../../src/support/lists.ts';
import { assertWithin, tableOf } from '../helpers/statistics.ts';
import { shop } from './shop.ts';

const BATCH = Options.DEFAULTS.set('execution.runtime-mode', 'batch');
const NAMES = ['customers', 'orders', 'reviews', 'calendar', 'offers'];
const analyzed = new Map(
  NAMES.map((name) => [name, statisticsFromJson(shop.getStatistics(name), tableOf(shop, name))]),
);

const CONDITIONS = [
  'c.id = o.customer',
  'c.id = r.customer',
  'o.customer = r.customer',
  'o.sold = d.id',
  'o.part = f.part',
  'o.maker = f.maker',
  'r.id = f.part',
  'c.points > 50',
  'c.city < 30',
  'c.country IN (1, 2)',
  "c.email LIKE '%7%'",
  'd.yr = 51',
  'o.id < r.id',
  'o.id > r.id - 50',
  'c.points <= o.part',
  '(c.city = 1 OR d.dow = 2)',
];

function graphOf(conditions: readonly string[]) {
  const sql = `SELECT 1 FROM customers c, orders o, reviews r, calendar d, offers f WHERE ${conditions.join(' AND ')}`;
  const [relations, conjuncts]: [Rel[], Expr[]] = [[], []];
  visitPlans(shop.planSql(sql).logical, (node) => {
    if (node.kind === 'Scan') relations.push(node);
    if (node.kind === 'Filter') conjuncts.push(...node.conjuncts.flatMap(conjunctsOf));
  });
  assert.equal([relations.length, conjuncts.length], [5, conditions.length]);
  return { relations, conjuncts };
}

/** Joins the relations in the order that `choices` dictate. It places each conjunct anywhere that it can stand. */
function treeOf({ relations, conjuncts }: ReturnType<typeof graphOf>, choices: Iterator<number>) {
  const choose = (limit: number) => choices.next().value % limit;
  let waiting = conjuncts;
  const take = (columns: ColumnSet, all: boolean) => {
    const [taken, rest] = partition(
      waiting,
      (conjunct) => conjunct.columns.isSubsetOf(columns) && (all || choose(2) === 0),
    );
    waiting = rest;
    return choose(2) === 0 ? taken : taken.toReversed();
  };
  const trees = relations.map((relation) => filter(relation, take(relation.columnSet, false)));
  while (trees.length > 1) {
    const [left, right] = [0, 1].map(() => trees.splice(choose(trees.length), 1)[0]);
    const joined = join('inner', left, right, take(left.columnSet.union(right.columnSet), false));
    trees.push(choose(2) === 0 ? joined : select(joined, joined.columns.toReversed()));
  }
  return filter(trees[0], take(trees[0].columnSet, true));
}

test('a subset has the estimate of the join of its tables alone, through equalities with the others', () => {
  const estimator = createEstimator(({ path }) => analyzed.get(path[2]), BATCH);
  const sizeOf = estimator.joinSizes(
    graphOf(['c.id = o.customer', 'c.id = r.customer', 'c.points > 50', 'o.sold < 18300']),
  );
  const alone = shop.planSql('SELECT 1 FROM orders o, reviews r WHERE o.customer = r.customer AND o.sold < 18300');
  assertWithin(1 + 1e-9, sizeOf([1, 2]), alone.rowCount);
});

test('a set of tables has one estimate, in any order and by rowCount as by joinSizes', () => {
  const property = fc.property(
    fc.shuffledSubarray(CONDITIONS, { minLength: 1 }),
    fc.subarray(NAMES),
    fc.infiniteStream(fc.nat()),
    (conditions, known, choices) => {
      const estimator = () =>
        createEstimator(({ path }) => (known.includes(path[2]) ? analyzed.get(path[2]) : undefined), BATCH);
      const graph = graphOf(conditions);
      const size = estimator().joinSizes(graph)([4, 0, 3, 1, 2]);
      for (let i = 0; i < 3; i++) assertWithin(1 + 1e-9, estimator().rowCount(treeOf(graph, choices)), size);
    },
  );
  fc.assert(property, { seed: 5, numRuns: 80 });
});

test.run();
