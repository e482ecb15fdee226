import { fail, ScoriaError } from '../../support/error.ts';
import type { FlinkSettings } from './settings.ts';

/** Version 2 has all that is needed, and later gateways still serve it. */
const API = '/v2';

/** The gateway has answered with an error. `report` may hold secrets, so no caller of the engine ever gets this. */
export class Refusal {
  constructor(readonly report: string) {}
}

/** No answer came from the gateway itself. It may or may not have acted on the request. */
export class NoAnswer extends ScoriaError {}

export interface Request {
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  readonly body?: object;
  readonly signal?: AbortSignal;
}

export type Answer = Readonly<Record<string, unknown>>;

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;

/** Numbers come as text, since a double cannot hold every BIGINT and DECIMAL. */
function parseAnswer(text: string): Answer | undefined {
  try {
    return Object(JSON.parse(text.replace(STRING_OR_NUMBER, (token, number) => (number ? `"${number}"` : token))));
  } catch {
    return undefined;
  }
}

/** Sends each request once, to the URL that was given and nowhere else. */
export class Gateway {
  /** Without user and password. */
  readonly url: string;
  readonly #headers: Headers;
  readonly #timeout: number;

  constructor({ gateway, headers, requestTimeout = 30_000 }: FlinkSettings) {
    const url = URL.canParse(gateway) ? new URL(gateway) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash)
      fail('USAGE', 'the gateway must be an http or https URL without a query', undefined, 'such as http://host:8083');
    this.url = url.origin + url.pathname.replace(/\/+$/, '');
    this.#headers = headersOf(url, headers);
    this.#timeout = requestTimeout;
  }

  async send(request: Request): Promise<Answer> {
    const [status, text] = await this.#exchange(request);
    const answer = parseAnswer(text);
    if (status === 200) return answer ?? this.misunderstood('its answer is not JSON');
    if (status >= 300 && status < 400)
      fail(
        'IO',
        `${this.url} redirects elsewhere, and redirects are not followed`,
        undefined,
        "give the gateway's own URL",
      );
    if (status === 401 || status === 403) fail('IO', `${this.url} denies access (HTTP ${status})`);
    if (status >= 502 && status <= 504) throw this.#noAnswer(`HTTP ${status}`);
    if (status !== 404 && Array.isArray(answer?.errors)) throw new Refusal(answer.errors.join('\n'));
    return this.misunderstood(`it answers HTTP ${status}`);
  }

  misunderstood(what: string): never {
    const hint = "the URL must be that of the SQL Gateway's REST endpoint (port 8083 by default), not the JobManager's";
    fail('IO', `${this.url} does not behave as Flink's SQL Gateway does: ${what}`, undefined, hint);
  }

  async #exchange({ method, path, body, signal }: Request): Promise<[status: number, text: string]> {
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, this.#timeout);
    signal?.addEventListener('abort', abort);
    try {
      const response = await fetch(this.url + API + path, {
        method,
        headers: this.#headers,
        body: body && JSON.stringify(body),
        redirect: 'manual',
        signal: controller.signal,
      });
      return [response.status, await response.text()];
    } catch (error) {
      const { code, message } = Object(Object(error).cause ?? error);
      throw this.#noAnswer(controller.signal.aborted ? `no answer in ${this.#timeout / 1000} s` : message || code);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  }

  #noAnswer(why: string): NoAnswer {
    return new NoAnswer('IO', `cannot reach the Flink gateway at ${this.url}: ${why}`);
  }
}

function headersOf({ username, password }: URL, given: FlinkSettings['headers']): Headers {
  try {
    const login = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString('base64');
    const headers = new Headers(given);
    if (username || password) headers.set('authorization', `Basic ${login}`);
    headers.set('content-type', 'application/json');
    return headers;
  } catch {
    // The runtime's message would quote the value.
    return fail('USAGE', "the gateway's user, password or headers cannot be sent over HTTP");
  }
}
