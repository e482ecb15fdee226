// How much worse do plans get as estimates go wrong? Run it with: node --import tsx examples/experiment.ts
import { TableEnvironment } from 'scoria';
import { costUnder, SINGLE_NODE, trueRowCounts } from 'scoria/framework';

let seed = 1;
function random(): number {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

/** Small numbers come up most often. */
const skewed = (limit: number): number => Math.floor(limit * random() ** 3);

const rows = (count: number, row: (id: number) => number[]): string =>
  Array.from({ length: count }, (_, id) => `(${row(id)})`).join();

const env = TableEnvironment.create({ mode: 'batch' }).extend(SINGLE_NODE);
await env.executeScript(`
  CREATE TABLE shops (id INT, region INT);
  CREATE TABLE items (id INT, kind INT);
  CREATE TABLE sales (id INT, shop INT, item INT);
  CREATE TABLE reviews (item INT, stars INT);
  CREATE TABLE refunds (sale INT, reason INT);
  INSERT INTO shops VALUES ${rows(20, (id) => [id, id % 5])};
  INSERT INTO items VALUES ${rows(100, (id) => [id, id % 2])};
  INSERT INTO sales VALUES ${rows(600, (id) => [id, skewed(20), skewed(100)])};
  INSERT INTO reviews VALUES ${rows(150, () => [skewed(100), 5 - skewed(5)])};
  INSERT INTO refunds VALUES ${rows(60, () => [skewed(600), skewed(4)])}`);
for (const table of ['shops', 'items', 'sales', 'reviews', 'refunds'])
  await env.executeSql(`ANALYZE TABLE ${table} COMPUTE STATISTICS FOR ALL COLUMNS`);

const sql = `
  SELECT COUNT(*) FROM sales
  JOIN shops ON shops.id = sales.shop
  JOIN items ON items.id = sales.item
  JOIN reviews ON reviews.item = items.id
  JOIN refunds ON refunds.sale = sales.id
  WHERE region = 3 AND kind = 0 AND stars >= 4`;

// The engine counts the rows of every set of tables that a plan could join. That is the perfect estimator.
const truth = await trueRowCounts(env, sql);
const informed = env.fork().extend({ rowCounts: truth });
const best = informed.planSql(sql).cost;

/** Plans with each count wrong by up to `factor`, either way, and then pays the true price of that plan. */
function regret(factor: number): number {
  const rowCounts = truth.map(({ tables, rowCount }) => ({
    tables,
    rowCount: rowCount * factor ** (2 * random() - 1),
  }));
  const plan = env.fork().extend({ rowCounts }).planSql(sql);
  return costUnder(informed, plan) / best;
}

console.log(`${truth.length} true counts. A plan's true cost, as a multiple of that of the plan made from them:\n`);
console.log('error up to   median    worst');
for (const factor of [1, 2, 10, 100, 1000]) {
  const trials = Array.from({ length: 21 }, () => regret(factor)).sort((a, b) => a - b);
  console.log(`${factor}x`.padStart(11) + [trials[10], trials[20]].map((each) => each.toFixed(2).padStart(9)).join(''));
}
