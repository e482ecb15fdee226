import { setTimeout } from 'node:timers/promises';
import { clamp } from '../../support/numbers.ts';
import { type Answer, type Gateway, NoAnswer, Refusal } from './gateway.ts';

/** A row as JSON, with its numbers as text. */
export type Fields = readonly unknown[];

/** Tries at one page. The gateway keeps the last page for a client that asks again. */
const TRIES = 3;

/** Milliseconds. A tenth of the wait so far adds little to a quick statement, and asks seldom about a slow one. */
const pauseAfter = (waited: number): number => clamp(waited / 10, 5, 1000);

/** A handle goes into paths, so it must be no more than a name. */
export const handleOf = (handle: unknown, gateway: Gateway): string =>
  typeof handle === 'string' && /^[\w-]+$/.test(handle) ? handle : gateway.misunderstood('it gives no handle');

/** A statement that the gateway has taken. */
export class Operation {
  constructor(
    private readonly gateway: Gateway,
    private readonly path: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Waits for the whole result. */
  async rows(onPage: () => void): Promise<Fields[]> {
    const rows: Fields[] = [];
    let idleSince = Date.now();
    for (let token = '0'; ; ) {
      const page = await this.page(token);
      const fresh = page.resultType === 'NOT_READY' ? [] : this.rowsIn(page);
      for (const row of fresh) rows.push(row);
      if (page.resultType === 'EOS') return rows;
      token = this.nextToken(page, token);
      onPage();
      if (fresh.length > 0) idleSince = Date.now();
      else await setTimeout(pauseAfter(Date.now() - idleSince), undefined, { signal: this.signal });
    }
  }

  private async page(token: string): Promise<Answer> {
    const { gateway, path, signal } = this;
    for (let tries = 1; ; tries++) {
      signal.throwIfAborted();
      try {
        return await gateway.send({ method: 'GET', path: `${path}/result/${token}?rowFormat=JSON`, signal });
      } catch (error) {
        if (!(error instanceof NoAnswer) || tries === TRIES) throw error;
        await setTimeout(50 * tries ** 3, undefined, { signal });
      }
    }
  }

  private rowsIn({ resultType, results }: Answer): Fields[] {
    const { data = resultType === 'EOS' ? [] : undefined } = Object(results);
    if (!Array.isArray(data)) this.gateway.misunderstood('a page of the result has no rows');
    return data.map((row) =>
      row?.kind === 'INSERT' && Array.isArray(row.fields)
        ? row.fields
        : this.gateway.misunderstood('a batch result holds something other than inserted rows'),
    );
  }

  /** The link is never followed. Only its page number is used, and only if it is a page of this result. */
  private nextToken({ resultType, nextResultUri, results }: Answer, current: string): string {
    const [, path, token] = /^\/v\d+(\/.*)\/result\/(\d+)(?:\?rowFormat=\w+)?$/.exec(String(nextResultUri)) ?? [];
    if (path !== this.path) this.gateway.misunderstood('its link to the next page leads elsewhere');
    const step = Number(token) - Number(current);
    const mayStay = resultType === 'NOT_READY' || Object(results).data.length === 0;
    return step === 1 || (step === 0 && mayStay) ? token : this.gateway.misunderstood('its pages are out of order');
  }

  /** Stops its job, if one is running, and frees its result. */
  async end(failure?: unknown): Promise<void> {
    const { gateway, path, signal } = this;
    if (signal.aborted) await tidy(gateway, 'POST', `${path}/cancel`);
    if (signal.aborted || failure === undefined || failure instanceof Refusal)
      await tidy(gateway, 'DELETE', `${path}/close`);
  }
}

/** How many milliseconds each step of tidying up may take. */
export const TIDY_MILLIS = 5000;

/** A failure here changes no outcome, and the gateway closes an idle session by itself. */
export const tidy = (gateway: Gateway, method: 'POST' | 'DELETE', path: string): Promise<unknown> =>
  gateway.send({ method, path, signal: AbortSignal.timeout(TIDY_MILLIS) }).catch(() => undefined);
