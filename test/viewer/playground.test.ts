import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { EXAMPLES } from '../../src/browser/playground/examples.ts';
import { reportOn } from '../../src/browser/playground/report.ts';
import { STATISTICS, TABLES } from './scripts.ts';

async function report(sql: string, statistics = '') {
  const { plans, problems } = await reportOn({ sql, statistics, mode: 'batch' });
  const errors = problems.filter(({ severity }) => severity === 'error');
  return {
    rows: plans.map(({ picture }) => picture.graph[0].figures.rows),
    errors: errors.map(({ code, document, from, to }) => `${code} ${{ sql, statistics }[document].slice(from, to)}`),
  };
}

for (const [name, draft] of EXAMPLES) {
  test(`the example "${name}" has a plan and no error`, async () => {
    const { plans, problems } = await reportOn(draft);
    assert.equal([plans.length > 0, problems.filter(({ severity }) => severity === 'error')], [true, []]);
  });
}

test('goes on after an error, and finds its place past characters of any width', async () => {
  const { rows, errors } = await report(
    `${TABLES} SELECT '🌋'; SELECT '🌋', amuont FROM orders;\nSELECT 1 FROM nowhere; VALUES (1), (2)`,
  );
  assert.equal({ rows, errors }, { rows: [1, 2], errors: ['NOT_FOUND amuont', 'NOT_FOUND nowhere'] });
});

test('statistics reach tables that are made late, and their faults are theirs', async () => {
  const sql = `SELECT 1; ${TABLES} SELECT * FROM orders`;
  assert.equal(await report(sql, '{ "orders": { "rowCount": 77 } }'), { rows: [1, 77], errors: [] });
  assert.equal((await report(sql, '{ "ordres": {}, "orders": { "rowCount": -1 } }')).errors, [
    'NOT_FOUND "ordres"',
    'BAD_DATA "orders"',
  ]);
  assert.equal((await report(sql, '[]')).errors, ['BAD_DATA [']);
  assert.match((await report(sql, '{ "orders" 1 }')).errors[0], 'BAD_DATA');
});

test('all analyzers are on, and a comment silences one', async () => {
  const codesOf = async (comment: string) => {
    const sql = `${TABLES}\n${comment}\nSELECT * FROM orders, customers`;
    const statistics = JSON.stringify(STATISTICS);
    const { plans, problems } = await reportOn({ sql, statistics, mode: 'batch' });
    return [problems, plans[0].picture.advice].map((all) => all.some(({ code }) => code === 'cross-product'));
  };
  assert.equal(await codesOf(''), [true, true]);
  assert.equal(await codesOf('-- scoria-ignore cross-product'), [false, false]);
});

test('an INSERT fills an in-memory table for ANALYZE', async () => {
  const fill =
    'INSERT INTO orders VALUES (1, 1), (1, 2), (2, 3); ANALYZE TABLE orders COMPUTE STATISTICS FOR ALL COLUMNS';
  assert.equal(await report(`${TABLES} ${fill}; SELECT DISTINCT customer FROM orders`), { rows: [2], errors: [] });
});

test('nothing is run that would fill the memory', async () => {
  const fill = `${TABLES} INSERT INTO orders VALUES ${Array.from({ length: 200 }, (_, i) => `(${i}, ${i})`)};`;
  const cube = 'SELECT a.amount, b.amount + c.amount AS total FROM orders a, orders b, orders c';
  for (const prefix of ['INSERT INTO orders', 'EXPLAIN ANALYZE', 'CREATE TABLE cubes AS']) {
    assert.equal((await report(`${fill} ${prefix} ${cube}`)).errors, [`LIMIT_EXCEEDED ${prefix} ${cube}`]);
  }
});

test.run();
