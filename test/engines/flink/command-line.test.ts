import { EventEmitter } from 'node:events';
import * as assert from 'uvu/assert';
import { scoria } from '../../helpers/command.ts';
import { gatewaySuite, TABLES, thrown } from './mock-gateway.ts';

const { test, gateway } = gatewaySuite('--engine flink');

test('it prepares sessions, imports tables and runs a query', async () => {
  const { url, statements } = await gateway(
    [/^SHOW TABLES/, [['t'], ['v']]],
    [/^SHOW CREATE.*`t`/, [["CREATE TABLE t (n INT) WITH ('connector' = 'lake')"]]],
    [/^SHOW CREATE/, thrown('it is a view')],
    [/^SELECT/, [[7]]],
  );
  const flags = ['--engine', 'flink', '--gateway', url, '--gateway-init', '-', '--import-tables', 'c.d', '--json'];
  assert.equal(await scoria([...flags, '-e', 'SELECT n FROM c.d.t'], { input: 'LOAD MODULE hive' }), {
    status: 0,
    out: '{"columns":[{"name":"n","type":"INT"}],"rows":[[7]]}\n',
    err: 'scoria: v is not imported: Flink reports: it is a view\n',
  });
  assert.is(statements.at(-2), 'LOAD MODULE hive');
});

test('Ctrl-C cancels the job and closes the session', async () => {
  const mock = await gateway([/^INSERT/, 'never ready']);
  const signals = new EventEmitter();
  mock.intercept = (line) => void (line.includes('o2/result') && signals.emit('SIGINT'));
  const script = `${TABLES} INSERT INTO copies SELECT id FROM orders`;
  const { status, err } = await scoria(['--engine', 'flink', '--gateway', mock.url, '-e', script], { signals });
  assert.equal([status, mock.sessions.size, mock.requests.at(-3).endsWith('/cancel')], [130, 0, true]);
  assert.match(err, 'may have written rows');
});

test('wrong flags are wrong usage', async () => {
  const { url, requests } = await gateway();
  const connected = ['--engine', 'flink', '--gateway', url];
  for (const [args, message] of [
    [['--engine', 'flink'], 'needs --gateway'],
    [['--gateway', url], 'needs --engine flink'],
    [['--engine', 'spark'], 'duckdb or flink'],
    [['--engine', 'flink', '--gateway', 'nowhere'], 'http or https URL'],
    [[...connected, '--gateway-timeout', 'soon'], 'number of seconds'],
    [[...connected, '--import-tables', 'sales'], 'CATALOG.DATABASE'],
  ] as const) {
    const { status, err } = await scoria([...args, '-e', 'SELECT 1']);
    assert.is(status, 2);
    assert.match(err, message);
  }
  assert.equal(requests, []);
});

test.run();
