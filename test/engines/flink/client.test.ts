import { inspect } from 'node:util';
import * as assert from 'uvu/assert';
import { flink } from '../../../src/engines/flink/index.ts';
import { errorOf, rowsOf } from '../../helpers/environment.ts';
import { drop, gatewaySuite, hang, type MockGateway, reply, thrown } from './mock-gateway.ts';

const { test, gateway, connect } = gatewaySuite('the client of the SQL Gateway');

const QUERY = 'SELECT id FROM orders';
const INSERT = 'INSERT INTO copies SELECT id FROM orders';
const lastSteps = (mock: MockGateway, count: number) =>
  mock.requests.slice(-count).map((line) => line.replace(/ .*\/(?:s\d+|(\w+))$/, ' $1').trim());

test('it waits for a result, reads every page, and closes what it opened', async () => {
  const mock = await gateway([/^SELECT/, 'not ready', 'not ready', [], [[1], [2]], [], [[3]]]);
  const { env } = await connect(mock);
  assert.equal(await rowsOf(env, QUERY), [[1], [2], [3]]);
  const tokens = mock.requests.flatMap((line) => /o1\/result\/(\d+)/.exec(line)?.[1] ?? []);
  assert.equal(tokens.join(''), '0001234');
  assert.equal(lastSteps(mock, 2), ['DELETE close', 'DELETE']);
  assert.is(mock.sessions.size, 0);
});

test('a page that was lost is asked for again, but not for ever', async () => {
  const mock = await gateway([/`id`/, [[1]], drop, reply(503, 'busy'), [[2]]]);
  mock.results.unshift([/^CREATE/], [/`item`/, drop, drop, drop, [['x']]]);
  const { env } = await connect(mock);
  assert.equal(await rowsOf(env, QUERY), [[1], [2]]);
  assert.is((await errorOf(() => env.executeSql('SELECT item FROM orders'))).code, 'IO');
  assert.is(mock.sessions.size, 0);
});

test("a failed job gives Flink's innermost cause, and none of the rows", async () => {
  const mock = await gateway([/^SELECT/, [[1]], thrown('/ by zero')]);
  const error = await errorOf(async () => (await connect(mock)).env.executeSql(QUERY));
  assert.equal([error.code, error.reason, error.line], ['ENGINE', 'Flink reports: / by zero', 1]);
  assert.equal(lastSteps(mock, 2), ['DELETE close', 'DELETE']);
});

test('an expired handle fails the statement, and the next one starts afresh', async () => {
  const mock = await gateway([/^SELECT/, [[1]]]);
  const { env } = await connect(mock);
  for (const expire of [() => mock.sessions.clear(), () => thrown('Can not find the submitted operation in the x')]) {
    mock.intercept = (line) => line.includes('/result/') && expire();
    assert.match((await errorOf(() => env.executeSql(QUERY))).reason, 'no longer knows this statement');
  }
  mock.intercept = () => undefined;
  assert.equal(await rowsOf(env, QUERY), [[1]]);
});

test('cancelling and running out of time both stop the job', async () => {
  for (const step of ['never ready', hang] as const) {
    const mock = await gateway([/^SELECT/, step]);
    const controller = new AbortController();
    mock.intercept = (line) => void (line.includes('o1/result') && setImmediate(() => controller.abort()));
    const { env } = await connect(mock);
    assert.is((await errorOf(() => env.executeSql(QUERY, { signal: controller.signal }))).code, 'CANCELLED');
    assert.equal(lastSteps(mock, 3), ['POST cancel', 'DELETE close', 'DELETE']);
  }
  const mock = await gateway([/^/, 'never ready']);
  const { env } = await connect(mock, { timeout: 300 });
  assert.match((await errorOf(() => env.executeSql(QUERY))).reason, 'has not finished in 0.3 s');
  assert.is(mock.sessions.size, 0);
});

test('a session that opens after the statement was cancelled is closed unused', async () => {
  const mock = await gateway();
  const controller = new AbortController();
  mock.intercept = () => void controller.abort();
  const { env } = await connect(mock);
  assert.is((await errorOf(() => env.executeSql(INSERT, { signal: controller.signal }))).code, 'CANCELLED');
  assert.equal([lastSteps(mock, 9), mock.sessions.size], [['POST sessions', 'DELETE'], 0]);
});

test('a silent gateway runs out of time', async () => {
  const mock = await gateway();
  mock.intercept = () => hang;
  const { env } = await connect(mock, { requestTimeout: 50 });
  assert.is(
    (await errorOf(() => env.executeSql(QUERY))).reason,
    `cannot reach the Flink gateway at ${mock.url}: no answer in 0.05 s`,
  );
});

test('an INSERT is sent once, however its answer is lost', async () => {
  const losses = [drop, reply(504, ''), reply(200, {}), reply(307, '', { location: '/v2/sessions/s1/statements' })];
  for (const loss of [...losses, undefined]) {
    const mock = await gateway([/^INSERT/, 'not ready', thrown("Session 's1' does not exist.")]);
    mock.intercept = (_, statement) => statement?.startsWith('INSERT') && loss;
    const error = await errorOf(async () => (await connect(mock)).env.executeSql(INSERT));
    assert.match(error.hint, 'may have written rows');
    assert.is(mock.statements.filter((statement) => statement.startsWith('INSERT')).length, 1);
    assert.is(mock.sessions.size, 0);
  }
});

test('it follows no redirect, and no link that leads away from the result', async () => {
  const other = await gateway();
  const page = (nextResultUri: string) => reply(200, { resultType: 'PAYLOAD', results: { data: [] }, nextResultUri });
  const own = '/v2/sessions/s1/operations/o1/result';
  for (const [step, reason] of [
    [reply(302, '', { location: `${other.url}${own}/0` }), 'redirects are not followed'],
    [page(`${other.url}${own}/1`), 'leads elsewhere'],
    [page(`${other.url.replace('http:', '')}${own}/1`), 'leads elsewhere'],
    [page('/v2/sessions/s2/operations/o1/result/1'), 'leads elsewhere'],
    [page(undefined), 'leads elsewhere'],
    [page(`${own}/2`), 'out of order'],
    [reply(200, { resultType: 'EOS', results: { data: [{ kind: 'DELETE', fields: [1] }] } }), 'inserted rows'],
    [reply(200, '<html>'), 'not JSON'],
    [reply(404, { errors: ['Not found'] }), 'HTTP 404'],
    [reply(401, ''), 'denies access'],
    [[[1, 2]], '2 columns, not 1'],
    [[['one']], 'no INT'],
  ] as const) {
    const { env } = await connect(await gateway([/^SELECT/, step]));
    assert.match((await errorOf(() => env.executeSql(QUERY))).reason, reason);
  }
  assert.equal(other.requests, []);
});

test("a URL's path is kept, and its password is sent but never shown", async () => {
  const mock = await gateway([/^SELECT/, [[1]]]);
  const paths: string[] = [];
  mock.server.on('request', ({ url }) => paths.push(url));
  const { env } = await connect(mock, { gateway: `${mock.url.replace('//', '//me:open%20sesame@')}/prefix/` });
  assert.equal(await rowsOf(env, QUERY), [[1]]);
  assert.is(mock.authorization, `Basic ${btoa('me:open sesame')}`);
  assert.ok(paths.every((path) => path.startsWith('/prefix/v2/')));
  mock.intercept = () => drop;
  assert.not.match(inspect(await errorOf(() => env.executeSql(QUERY))), 'sesame');
});

test("Flink's errors do not repeat the secrets of tables, hints, settings or init statements", async () => {
  const said =
    "hunter2, it's-mine, from-init, from-set, in-url, 'other.secret'='unknown' and x://u:also-unknown@h were denied";
  const mock = await gateway([/^SELECT/, thrown(said)]);
  const { env } = await connect(mock, { init: "CREATE CATALOG c WITH ('s3.secret-key' = 'from-init');" });
  const error = await errorOf(() =>
    env.executeScript(`SET 's3.secret-key' = 'from-set';
      SELECT id FROM orders /*+ OPTIONS('token' = 'it''s-mine', 'url' = 'x://h?password=in-url') */`),
  );
  assert.match(error.reason, 'were denied');
  assert.not.match(inspect(error), /hunter2|mine|from-|in-url|unknown/);
});

test('wrong settings are refused before any request', async () => {
  const { url } = await gateway();
  const wrong = [
    undefined,
    { gateway: 'host:8083' },
    { gateway: `${url}?token=hunter2` },
    { gateway: url, timeout: 0 },
  ];
  for (const settings of [...wrong, { gateway: url, headers: { key: 'hunter2\n2' } }]) {
    const error = await errorOf(() => flink(settings));
    assert.is(error.code, 'USAGE');
    assert.not.match(inspect(error), 'hunter2');
  }
});

test.run();
