import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { aggregateFunction, type SqlFunction, scalarFunction } from '../../src/index.ts';
import { environment, errorOf, rowsOf } from '../helpers/environment.ts';

async function environmentWith(fn: SqlFunction) {
  const env = await environment('CREATE TABLE t (i INT); INSERT INTO t VALUES (2), (3), (NULL)');
  env.registerFunction(fn);
  return env;
}

test('a scalar function gets its arguments converted, NULL included', async () => {
  const env = await environmentWith(
    scalarFunction({
      name: 'price',
      arguments: ['DECIMAL(5, 2)'],
      returns: 'STRING NOT NULL',
      evaluate: (amount: string | null) => `€${amount ?? '-'}`,
    }),
  );
  const { columns, rows } = await env.executeSql('SELECT PRICE(i) FROM t ORDER BY i');
  assert.equal([columns[0].type, rows.flat()], ['STRING NOT NULL', ['€-', '€2.00', '€3.00']]);
  assert.is((await errorOf(() => env.planSql("SELECT price('x')"))).code, 'TYPE_MISMATCH');
});

test('a strict function is not called for NULL', async () => {
  const env = await environmentWith(
    scalarFunction({ name: 'unit', arguments: ['INT'], returns: 'INT', strict: true, evaluate: () => 1 }),
  );
  assert.equal(await rowsOf(env, 'SELECT unit(i) FROM t ORDER BY i'), [[null], [1], [1]]);
});

test('a function that is not deterministic is called for each row', async () => {
  let calls = 0;
  const env = await environmentWith(
    scalarFunction({ name: 'tick', arguments: [], returns: 'INT', deterministic: false, evaluate: () => ++calls }),
  );
  assert.equal(await rowsOf(env, 'SELECT COUNT(DISTINCT tick()) FROM t'), [[3n]]);
});

test('a function without an implementation can be planned, but not run', async () => {
  const env = await environmentWith(scalarFunction({ name: 'remote', arguments: ['INT'], returns: 'INT' }));
  assert.match(env.explainSql('SELECT remote(1) FROM t'), 'remote(1)');
  assert.is((await errorOf(() => env.executeSql('SELECT remote(1) FROM t'))).code, 'UNSUPPORTED');
});

test('a function that throws, or breaks its declaration, fails at its call', async () => {
  for (const evaluate of [() => assert.unreachable('no'), () => 'text', () => 0.5, () => null]) {
    const env = await environmentWith(
      scalarFunction({ name: 'bad', arguments: [], returns: 'INT NOT NULL', evaluate }),
    );
    const { code, column } = await errorOf(() => env.executeSql('SELECT bad() FROM t'));
    assert.equal([code, column], ['RUNTIME', 8]);
  }
});

test('an aggregate gets the rows of its group', async () => {
  const evaluate = (rows: [bigint | null][]) => rows.reduce((product, [factor]) => product * (factor ?? 1n), 1n);
  const env = await environmentWith(
    aggregateFunction({ name: 'product', arguments: ['BIGINT'], returns: 'BIGINT', evaluate }),
  );
  assert.equal(await rowsOf(env, 'SELECT product(i), product(i) FILTER (WHERE i > 5) FROM t'), [[6n, null]]);
});

test('a malformed declaration is refused', async () => {
  assert.is((await errorOf(() => scalarFunction({ name: 'f' } as never))).code, 'USAGE');
  assert.is((await errorOf(() => scalarFunction({ name: 'f', arguments: ['ARRAY<'], returns: 'INT' }))).code, 'SYNTAX');
});

test.run();
