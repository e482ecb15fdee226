import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { duckdb } from '../../src/engines/duckdb/index.ts';
import { TableEnvironment } from '../../src/index.ts';
import { errorOf } from '../helpers/environment.ts';

test('mistakes in plain JavaScript are errors of usage that say what is wanted', async () => {
  const create = (settings) => TableEnvironment.create(settings);
  const env: { [K in keyof TableEnvironment]: (...args: unknown[]) => unknown } = create({ engine: duckdb() });
  await env.executeSql("CREATE TABLE t (a INT) WITH ('connector' = 'filesystem', 'path' = 't', 'format' = 'csv')");
  for (const [mistake, says] of [
    [() => create({ mod: 'batch' }), "did you mean 'mode'"],
    [() => create('batch'), 'must be an object'],
    [() => create(null), 'must be an object'],
    [() => create({ engine: duckdb }), 'duckdb()'],
    [() => create({ catalog: 'warehouse' }), 'catalogFolder'],
    [() => env.executeSql('SELECT 1 + ?', [1]), 'parameters'],
    [() => env.planSql('SELECT 1 + ?', { parameter: [1] }), "did you mean 'parameters'"],
    [() => env.executeSql('SELECT * FROM t WHERE a = ?'), 'parameter 1 has no value'],
    [() => env.executeScript('SELECT 1', 'job.sql'), 'file'],
    [() => env.explainSql('SELECT 1', ['PLAN_ADVICE']), 'argument of its own'],
    [() => env.registerFunction({ name: 'f', arguments: [], returns: 'INT' }), 'scalarFunction'],
    [() => env.registerConnector({}), "'name'"],
  ] as const) {
    const { code, message } = await errorOf(mistake);
    assert.is(code, 'USAGE');
    assert.match(message, says);
  }
});

test.run();
