import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { visitPlans } from '../../src/rel/transform.ts';
import { printPlan } from '../../src/verify/print.ts';
import { environment, physicalSection } from '../helpers/environment.ts';

async function shop(products: number) {
  const env = await environment(`
    CREATE TABLE sales (product INT, amount INT);
    CREATE TABLE products (id INT, brand INT, label STRING)`);
  env.setStatistics('sales', { rowCount: 1e8, columns: { product: { ndv: products }, amount: { ndv: 1000 } } });
  env.setStatistics('products', { rowCount: products, columns: { id: { ndv: products }, brand: { ndv: 500 } } });
  return env;
}

test('a correlated aggregate is computed for the keys that are asked about, when they are few', async () => {
  const env = await shop(1e6);
  const isReduced = (condition: string) => {
    const sql = `SELECT id, (SELECT AVG(amount) FROM sales WHERE product = id) FROM products WHERE ${condition}`;
    return /Aggregate.*\n.*Join semi/.test(printPlan(env.planSql(sql).normalized[0]));
  };
  assert.equal([isReduced('brand = 7'), isReduced('brand <> 7')], [true, false]);
});

test('sales are summed before the join only when that leaves few rows', async () => {
  const isEarly = async (products: number) => {
    const sql = 'SELECT label, SUM(amount) FROM sales JOIN products ON product = id GROUP BY label';
    return /Aggregate\(.*groupBy=\[product\]/.test(physicalSection((await shop(products)).explainSql(sql)));
  };
  assert.equal([await isEarly(1000), await isEarly(1e8)], [true, false]);
});

test('views that each use the one before twice stay small', async () => {
  const views = Array.from(
    { length: 40 },
    (_, i) => `v${i + 1} AS (SELECT * FROM v${i} UNION ALL SELECT * FROM v${i})`,
  );
  for (const mode of ['batch', 'streaming'] as const) {
    const env = await environment('CREATE TABLE v0 (a INT)', mode);
    let operators = 0;
    visitPlans(env.planSql(`WITH ${views.join(', ')} SELECT * FROM v40`).normalized, () => operators++);
    assert.ok(operators < 3000, `${operators} operators in ${mode} mode`);
  }
});

test.run();
