// A stand-in for Flink's SQL Gateway on the loopback interface. `npm run verify:flink` tries the real one.
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { suite } from 'uvu';
import { type FlinkSettings, flink } from '../../../src/engines/flink/index.ts';
import { type EnvironmentSettings, TableEnvironment } from '../../../src/index.ts';

/** What one fetch gets: rows (as JSON text where a number must be exact), or a reply of the test's own. */
export type Step = 'not ready' | 'never ready' | readonly (string | unknown[])[] | Reply;
type Reply = (response: ServerResponse) => void;

export const reply =
  (status: number, body: unknown, headers = {}): Reply =>
  (response) =>
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));

export const drop: Reply = (response) => response.destroy();
export const hang: Reply = () => {};

/** An error as the gateway reports it. */
export const thrown = (cause: string) =>
  reply(500, {
    errors: [
      'Internal server error.',
      `<Exception on server side:\na.b.SqlGatewayException: Failed to fetchResults.\n\tat a.b.C.d(C.java:1)\nCaused by: java.lang.RuntimeException: ${cause}\n\tat a.b.C.e(C.java:2)\n\t... 7 more\n\nEnd of exception on server side>`,
    ],
  });

export class MockGateway {
  url = '';
  /** Each as 'METHOD path'. */
  readonly requests: string[] = [];
  readonly statements: string[] = [];
  readonly sessions = new Set<string>();
  properties: Record<string, string> = {};
  authorization?: string;
  /** The steps of each statement that matches. Any other gives OK. */
  readonly results: [RegExp, ...Step[]][] = [];
  /** May answer a request in place of the gateway. */
  intercept: (request: string, statement?: string) => Reply | undefined | false = () => undefined;
  readonly #steps: Step[][] = [];

  readonly server = createServer(async (request, response) => {
    const body = request.headers['content-length'] > '0' ? await json(request) : {};
    const line = `${request.method} ${request.url.replace(/^\/prefix/, '')}`;
    this.requests.push(line);
    this.authorization = request.headers.authorization;
    if (body.statement) this.statements.push(body.statement);
    (this.intercept(line, body.statement) || this.#answer(line, body))(response);
  });

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  async stop() {
    this.server.closeAllConnections();
    await new Promise((resolve) => this.server.close(resolve));
  }

  #answer(line: string, { properties, statement }): Reply {
    if (line === 'POST /v2/sessions') {
      const sessionHandle = `s${this.requests.length}`;
      this.sessions.add(sessionHandle);
      this.properties = properties;
      return reply(200, { sessionHandle });
    }
    const [, session, rest] = /^\w+ \/v2\/sessions\/(\w+)(.*)/.exec(line);
    if (!this.sessions.has(session)) return thrown(`Session '${session}' does not exist.`);
    if (rest === '') return reply(200, { status: this.sessions.delete(session) && 'CLOSED' });
    if (rest === '/statements') {
      const [, ...steps] = this.results.find(([pattern]) => pattern.test(statement)) ?? [null, [['OK']]];
      return reply(200, { operationHandle: `o${this.#steps.push(steps) - 1}` });
    }
    const [, operation, token] = /^\/operations\/o(\d+)\/(?:result\/(\d+)\?rowFormat=JSON|cancel|close)$/.exec(rest);
    if (token === undefined) return reply(200, { status: 'CLOSED' });
    const link = (next: number) => `/v2/sessions/${session}/operations/o${operation}/result/${next}?rowFormat=JSON`;
    const steps = this.#steps[operation];
    const step = steps[0] === 'never ready' ? steps[0] : steps.shift();
    if (step === undefined) return reply(200, { resultType: 'EOS', results: { data: [] } });
    if (typeof step === 'function') return step;
    if (typeof step === 'string') return reply(200, { resultType: 'NOT_READY', nextResultUri: link(Number(token)) });
    const data = step.map((row) => `{"kind":"INSERT","fields":${typeof row === 'string' ? row : JSON.stringify(row)}}`);
    return reply(
      200,
      `{"resultType":"PAYLOAD","results":{"data":[${data}]},"nextResultUri":"${link(Number(token) + 1)}"}`,
    );
  }
}

export const TABLES = `
  CREATE TABLE orders (id INT NOT NULL, item STRING, twice AS id * 2) WITH ('connector' = 'lake', 'password' = 'hunter2');
  CREATE TABLE copies (id INT) WITH ('connector' = 'lake');`;

/** A suite whose tests get mock gateways, which it stops after each. */
export function gatewaySuite(name: string) {
  const test = suite(name);
  const started: MockGateway[] = [];
  test.after.each(() => Promise.all(started.splice(0).map((mock) => mock.stop())));

  async function gateway(...results: MockGateway['results']) {
    const mock = await new MockGateway().start();
    mock.results.push(...results);
    started.push(mock);
    return mock;
  }

  async function connect(mock: MockGateway, settings: Partial<FlinkSettings> = {}, more: EnvironmentSettings = {}) {
    const engine = flink({ gateway: mock.url, ...settings });
    const env = TableEnvironment.create({ mode: 'batch', engine, ...more });
    await env.executeScript(TABLES);
    return { env, engine };
  }
  return { test, gateway, connect };
}
